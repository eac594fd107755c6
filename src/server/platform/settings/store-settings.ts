import { isIP } from 'node:net';
import { z } from 'zod';
import { StartupError } from '../errors/startup-error.js';
import type { Credentials, Role } from './role-credentials.js';

const httpUrl = z.url({ protocol: /^https?$/, error: 'must be an http:// or https:// URL' });
const text = z.string().optional();

export const storeSettingsSchema = z.object({
  S3_ENDPOINT: httpUrl.optional(),
  S3_CREDENTIALS: z.enum(['keys', 'role']).default('keys'),
  S3_ACCESS_KEY: text,
  S3_SECRET_KEY: text,
  S3_SESSION_TOKEN: text,
  S3_BUCKET: z.string().default('fitserve'),
  S3_PREFIX: z
    .string()
    .max(512)
    .regex(
      /^\/?(?:(?!\.\.?(?:\/|$))[\w.=-]+(?:\/|$))*$/,
      'must be a path such as team-a/fitserve, of letters, digits and _ . = -',
    )
    .default(''),
  S3_REGION: z.string().default('us-east-1'),
  S3_URL_STYLE: z.enum(['path', 'virtual-host']).default('path'),
  FILE_CACHE_MB: z.coerce.number().int().positive().default(10_240),
  ORPHAN_SECONDS: z.coerce.number().int().positive().max(2_000_000).default(3600),
  KEEP_SWEPT_SECONDS: z.coerce
    .number()
    .int()
    .positive()
    .max(2 ** 31 - 1)
    .default(604_800),
  RESTORE_DRILL: z.stringbool({ error: 'must be true or false' }).default(false),
  // AWS sets these variables. They are validated only with S3_CREDENTIALS=role, so they cannot fail any other start.
  AWS_WEB_IDENTITY_TOKEN_FILE: text,
  AWS_ROLE_ARN: text,
  AWS_ROLE_SESSION_NAME: text,
  AWS_REGION: text,
  AWS_ENDPOINT_URL_STS: text,
  AWS_CONTAINER_CREDENTIALS_RELATIVE_URI: text,
  AWS_CONTAINER_CREDENTIALS_FULL_URI: text,
  AWS_CONTAINER_AUTHORIZATION_TOKEN: text,
  AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE: text,
  AWS_EC2_METADATA_SERVICE_ENDPOINT: text,
});
type StoreSettings = z.output<typeof storeSettingsSchema>;

export interface S3Config {
  endpoint: URL;
  credentials: Credentials | Role;
  bucket: string;
  /** The key prefix is empty or ends in a slash. */
  prefix: string;
  region: string;
  isVirtualHosted: boolean;
}

export interface StoreConfig {
  s3?: S3Config;
  fileCacheBytes: number;
  orphanSeconds: number;
  keepSweptSeconds: number;
  isDrill: boolean;
}

/** Takes the first source that is set up, in the order of AWS's own SDKs. */
function roleOf(settings: StoreSettings): Role {
  const { AWS_WEB_IDENTITY_TOKEN_FILE: tokenFile, AWS_ROLE_ARN: roleArn } = settings;
  if (tokenFile) {
    if (!roleArn) throw new StartupError('AWS_WEB_IDENTITY_TOKEN_FILE needs AWS_ROLE_ARN too.');
    const region = settings.AWS_REGION ?? settings.S3_REGION;
    const url =
      settings.AWS_ENDPOINT_URL_STS ?? `https://sts.${region}.amazonaws.com${region.startsWith('cn-') ? '.cn' : ''}`;
    return {
      source: 'web identity',
      url,
      tokenFile,
      roleArn,
      sessionName: settings.AWS_ROLE_SESSION_NAME ?? 'fitserve',
    };
  }
  const path = settings.AWS_CONTAINER_CREDENTIALS_RELATIVE_URI;
  const url = path ? `http://169.254.170.2${path}` : settings.AWS_CONTAINER_CREDENTIALS_FULL_URI;
  if (!url) return { source: 'instance', url: settings.AWS_EC2_METADATA_SERVICE_ENDPOINT ?? 'http://169.254.169.254' };
  const { AWS_CONTAINER_AUTHORIZATION_TOKEN: token, AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE: file } = settings;
  return { source: 'container', url, token, tokenFile: file };
}

function credentialsOf(settings: StoreSettings): Credentials | Role {
  const { S3_ACCESS_KEY: accessKey, S3_SECRET_KEY: secretKey, S3_SESSION_TOKEN: sessionToken } = settings;
  if (settings.S3_CREDENTIALS === 'role') {
    const role = roleOf(settings);
    if (httpUrl.safeParse(role.url).success) return role;
    throw new StartupError(`The address for the ${role.source} role's credentials must be an http:// or https:// URL.`);
  }
  if (accessKey && secretKey) return { accessKey, secretKey, sessionToken };
  throw new StartupError(
    'S3_ENDPOINT needs S3_ACCESS_KEY and S3_SECRET_KEY too. For an AWS role, set S3_CREDENTIALS=role.',
  );
}

function s3Config(settings: StoreSettings): S3Config | undefined {
  if (!settings.S3_ENDPOINT) return undefined;
  const endpoint = new URL(settings.S3_ENDPOINT);
  const isVirtualHosted = settings.S3_URL_STYLE === 'virtual-host';
  if (isVirtualHosted && isIP(endpoint.hostname.replace(/[[\]]/g, '')))
    throw new StartupError('S3_URL_STYLE=virtual-host needs a host name in S3_ENDPOINT, not an IP address.');
  const folders = settings.S3_PREFIX.split('/').filter(Boolean);
  return {
    endpoint,
    credentials: credentialsOf(settings),
    bucket: settings.S3_BUCKET,
    prefix: folders.map((folder) => `${folder}/`).join(''),
    region: settings.S3_REGION,
    isVirtualHosted,
  };
}

export function storeConfig(settings: StoreSettings): StoreConfig {
  return {
    s3: s3Config(settings),
    fileCacheBytes: settings.FILE_CACHE_MB * 2 ** 20,
    orphanSeconds: settings.ORPHAN_SECONDS,
    keepSweptSeconds: settings.KEEP_SWEPT_SECONDS,
    isDrill: settings.RESTORE_DRILL,
  };
}
