import { readFile } from 'node:fs/promises';
import { z } from 'zod';

export interface Credentials {
  accessKey: string;
  secretKey: string;
  sessionToken?: string;
}

/** The source of an AWS role's credentials: EKS web identity, ECS or EKS Pod Identity, or EC2 instance metadata. */
export type Role =
  | { source: 'web identity'; url: string; tokenFile: string; roleArn: string; sessionName: string }
  | { source: 'container'; url: string; token?: string; tokenFile?: string }
  | { source: 'instance'; url: string };

const TIMEOUT_MS = 5000;
const RENEW_AHEAD_MS = 300_000;
const PAUSE_AFTER_FAILURE_MS = 10_000;

const grantSchema = z.object({
  AccessKeyId: z.string(),
  SecretAccessKey: z.string(),
  Token: z.string(),
  Expiration: z.coerce.date(),
});

async function fetchText(url: string | URL, request: RequestInit): Promise<string> {
  const answer = await fetch(url, { ...request, redirect: 'error', signal: AbortSignal.timeout(TIMEOUT_MS) });
  const text = await answer.text();
  if (!answer.ok) throw new Error(`it answered ${answer.status} ${xmlField(text, 'Code') ?? answer.statusText}`);
  return text;
}

/** A regular expression is enough, because STS's fields hold no markup and no characters that XML escapes. */
const xmlField = (xml: string, name: string): string | undefined =>
  new RegExp(`<${name}>([^<]*)<`).exec(xml)?.[1].trim();

/** Token files are rotated, so each renewal reads them again. */
const readToken = async (path: string): Promise<string> => (await readFile(path, 'utf8')).trim();

async function requestGrant(role: Role): Promise<unknown> {
  if (role.source === 'web identity') {
    const body = new URLSearchParams({
      Action: 'AssumeRoleWithWebIdentity',
      Version: '2011-06-15',
      RoleArn: role.roleArn,
      RoleSessionName: role.sessionName,
      WebIdentityToken: await readToken(role.tokenFile),
    });
    const xml = await fetchText(role.url, { method: 'POST', body });
    const fields = ['AccessKeyId', 'SecretAccessKey', 'Expiration'].map((name) => [name, xmlField(xml, name)]);
    return { ...Object.fromEntries(fields), Token: xmlField(xml, 'SessionToken') };
  }
  if (role.source === 'container') {
    const token = role.tokenFile ? await readToken(role.tokenFile) : role.token;
    return JSON.parse(await fetchText(role.url, { headers: token ? { authorization: token } : {} }));
  }
  const token = await fetchText(new URL('/latest/api/token', role.url), {
    method: 'PUT',
    headers: { 'x-aws-ec2-metadata-token-ttl-seconds': '60' },
  });
  const headers = { 'x-aws-ec2-metadata-token': token };
  const roles = new URL('/latest/meta-data/iam/security-credentials/', role.url);
  const name = (await fetchText(roles, { headers })).trim();
  return JSON.parse(await fetchText(roles.href + name, { headers }));
}

/** Describes a failure without quoting the response, which may hold a secret. */
function describe(error: unknown): string {
  if (error instanceof z.ZodError || error instanceof SyntaxError) return 'its answer holds none';
  const { message, cause } = error as Error;
  return cause instanceof Error && cause.message ? cause.message : message;
}

/**
 * Holds a role's temporary credentials, and renews them before they expire. minio's own provider misreads the responses
 * of ECS and EC2, and has no timeout.
 */
export class RoleCredentials {
  private held?: Credentials & { expiresAt: number };
  private renewAt = 0;
  private renewal?: Promise<Credentials>;

  constructor(private readonly role: Role) {}

  async current(): Promise<Credentials> {
    if (this.held && Date.now() < this.renewAt) return this.held;
    return (this.renewal ??= this.renew().finally(() => (this.renewal = undefined)));
  }

  private async renew(): Promise<Credentials> {
    try {
      const grant = grantSchema.parse(await requestGrant(this.role));
      const expiresAt = grant.Expiration.getTime();
      this.renewAt = expiresAt - Math.min(RENEW_AHEAD_MS, (expiresAt - Date.now()) / 2);
      this.held = {
        accessKey: grant.AccessKeyId,
        secretKey: grant.SecretAccessKey,
        sessionToken: grant.Token,
        expiresAt,
      };
    } catch (error) {
      if (!this.held || this.held.expiresAt <= Date.now()) {
        const message = `The ${this.role.source} role got no credentials from ${new URL(this.role.url).origin}: ${describe(error)}.`;
        throw Object.assign(new Error(message), { code: 'ServiceUnavailable' });
      }
      this.renewAt = Math.min(Date.now() + PAUSE_AFTER_FAILURE_MS, this.held.expiresAt);
    }
    return this.held;
  }
}
