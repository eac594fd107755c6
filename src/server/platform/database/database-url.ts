import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { ConnectionOptions } from 'node:tls';
import pg from 'pg';
import { StartupError } from '../errors/startup-error.js';

/** node-postgres would send these settings in the start-up packet, where PgBouncer refuses them. */
const TIMEOUT_SETTINGS = ['statement_timeout', 'lock_timeout', 'idle_in_transaction_session_timeout'];
/** Matches `-c name=value` or `--name=value`, where a backslash escapes the next character. */
const SETTING_OPTION = /(?<=^|\s)(?:-c\s*|--)([\w.-]+)=((?:\\.|[^\s\\])*)/g;

export interface DatabaseUrl {
  /** The ways to connect, in the order in which to try them. */
  routes: pg.ClientConfig[];
  /** The session settings to apply to each connection. */
  settings: Record<string, string>;
  schema?: string;
}

type Take = (name: string) => string | undefined;

function readCertificate(path: string | undefined): string | undefined {
  try {
    return path && readFileSync(path, 'utf8');
  } catch (error) {
    throw new StartupError(`Cannot read a certificate or key that DATABASE_URL names: ${(error as Error).message}`);
  }
}

/**
 * Returns the TLS options to try for each `sslmode`, as libpq does. node-postgres alone treats nearly all modes as
 * `verify-full`.
 */
function tlsChoices(take: Take, host: string): (ConnectionOptions | false)[] {
  const [certificatePath, keyPath, ssl] = [take('sslcert'), take('sslkey'), take('ssl')];
  const usualRoot = join(homedir(), '.postgresql', 'root.crt');
  // In Prisma's URLs, `sslcert` without `sslkey` names the CA certificate.
  const namedRoot = take('sslrootcert') ?? (keyPath ? undefined : certificatePath) ?? process.env.PGSSLROOTCERT;
  const root = namedRoot ?? (existsSync(usualRoot) ? usualRoot : undefined);
  const isStrict = take('sslaccept') === 'strict' || root === 'system';
  const modeOfSsl = ssl && ({ '0': 'disable', false: 'disable', 'no-verify': 'no-verify' }[ssl] ?? 'verify-full');
  const defaultMode = (namedRoot ?? keyPath) ? 'verify-full' : 'prefer';
  const mode = take('sslmode') ?? modeOfSsl ?? (process.env.PGSSLMODE || defaultMode);
  if (mode === 'disable' || host.startsWith('/')) return [false];

  const ca = root === 'system' ? undefined : readCertificate(root);
  const own = keyPath ? { cert: readCertificate(certificatePath), key: readCertificate(keyPath) } : {};
  const unverified = { ...own, rejectUnauthorized: false };
  const full = { ...own, ca, host };
  // The host name check is skipped only with an explicit CA, because anyone can get a certificate from a public one.
  const byAuthority = ca && !isStrict ? { ...full, checkServerIdentity: () => undefined } : full;
  const encrypted = ca || isStrict ? byAuthority : unverified;
  const choices = new Map<string, (ConnectionOptions | false)[]>([
    ['allow', [false, encrypted]],
    ['prefer', isStrict ? [encrypted] : [encrypted, false]],
    ['require', [encrypted]],
    ['verify-ca', [byAuthority]],
    ['verify-full', [full]],
    ['no-verify', [unverified]],
  ]).get(mode);
  if (choices) return choices;
  throw new StartupError(
    `The sslmode "${mode}" in DATABASE_URL is unknown. Use disable, allow, prefer, require, verify-ca or verify-full.`,
  );
}

/** Reads the parameters that psql and Prisma understand, and leaves the rest of the URL to node-postgres. */
export function parseDatabaseUrl(url: string): DatabaseUrl {
  const [address, ...query] = url.split('?');
  const parameters = new URLSearchParams(query.join('?'));
  const take: Take = (name) => {
    const value = parameters.getAll(name).at(-1);
    parameters.delete(name);
    return value || undefined;
  };

  const settings: Record<string, string> = {};
  for (const name of TIMEOUT_SETTINGS) {
    const value = take(name);
    if (value) settings[name] = value;
  }
  const options = take('options') ?? '';
  for (const [, name, value] of options.matchAll(SETTING_OPTION))
    settings[name.replaceAll('-', '_').toLowerCase()] = value.replace(/\\(.)/g, '$1');
  // Hosted services route by other options, such as `endpoint=name`, which must come with the first packet.
  const otherOptions = options.replace(SETTING_OPTION, '').trim() || undefined;

  const schema = take('schema');
  const host = parameters.get('host') ?? hostOf(address);
  const routes = tlsChoices(take, host).map((ssl) => ({
    connectionString: `${address}?${parameters.toString()}`,
    options: otherOptions,
    ssl,
  }));
  return { routes, settings, schema };
}

function hostOf(connectionString: string): string {
  try {
    return new pg.Client({ connectionString }).host;
  } catch {
    throw new StartupError('DATABASE_URL is not a valid URL. Percent-encode any / ? # or % in its password.');
  }
}
