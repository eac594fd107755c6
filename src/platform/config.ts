import { availableParallelism, totalmem } from 'node:os';
import { resolve } from 'node:path';
import { z } from 'zod';
import { limits, type LimitName, type Limits } from '../limits.js';
import { StartupError } from './startup-error.js';

export const MEGABYTE = 2 ** 20;

const count = z.coerce.number().int().positive();
const LIMIT_NAMES = Object.keys(limits) as LimitName[];
/** Beyond these a timer or the stack would overflow. */
const CEILINGS: Partial<Limits> = {
  MAX_JOB_SECONDS: 2_000_000,
  MAX_JSON_DEPTH: 1000,
  MAX_EXPRESSION_DEPTH: 500,
  MAX_BODY_MB: 256,
  MAX_MODEL_MB: 2000,
};
const limitFields = Object.fromEntries(
  LIMIT_NAMES.map((name) => [name, count.max(CEILINGS[name] ?? 2 ** 31 - 1).default(limits[name])]),
);

const machineMegabytes = (): number => Math.min(totalmem(), process.constrainedMemory() || Infinity) / MEGABYTE;
const hostList = z
  .string()
  .transform((list) =>
    list
      .toLowerCase()
      .split(/[\s,]+/)
      .filter(Boolean),
  )
  .refine(
    (hosts) => hosts.every((host) => /^([\w.-]+|\[[\da-f:]+\])(:\d+)?$/.test(host)),
    'must list hosts, each as name or name:port',
  );

const settingsSchema = z.object({
  PORT: z.coerce.number().int().min(0).max(65_535).default(3000),
  HOST: z.string().default('127.0.0.1'),
  DATA_DIR: z.string().default('.fitserve'),
  DATABASE_URL: z
    .string()
    .regex(/^postgres(ql)?:\/\//, 'must start with postgresql://')
    .optional(),
  REDIS_URL: z.url({ protocol: /^rediss?$/, error: 'must be a redis:// or rediss:// URL' }).optional(),
  S3_ENDPOINT: z.url({ protocol: /^https?$/, error: 'must be an http:// or https:// URL' }).optional(),
  S3_ACCESS_KEY: z.string().optional(),
  S3_SECRET_KEY: z.string().optional(),
  S3_BUCKET: z.string().default('fitserve'),
  S3_REGION: z.string().default('us-east-1'),
  ADMIN_API_KEY: z.string().optional(),
  LOG_LEVEL: z.enum(['debug', 'info', 'warn', 'error', 'silent']).default('info'),
  RUNNER_THREADS: count.max(256).default(availableParallelism),
  QUERY_SECONDS: count.max(86_400).default(10),
  TABLE_SECONDS: count.max(86_400).default(900),
  TABLE_MEMORY_MB: count.default(2048),
  MODEL_CACHE_MB: count.default(512),
  FILE_CACHE_MB: count.default(10_240),
  RUNNER_MEMORY_MB: count.default(() => Math.floor(0.75 * machineMegabytes())),
  ORPHAN_SECONDS: count.max(2_000_000).default(3600),
  WEBHOOK_HOSTS: hostList.optional(),
  WEBHOOK_SECRET: z.string().optional(),
  ...(limitFields as Record<LimitName, z.ZodDefault<typeof count>>),
});
type Settings = z.output<typeof settingsSchema>;

export interface S3Config {
  endpoint: URL;
  accessKey: string;
  secretKey: string;
  bucket: string;
  region: string;
}

function s3Config(settings: Settings): S3Config | undefined {
  const { S3_ENDPOINT: endpoint, S3_ACCESS_KEY: accessKey, S3_SECRET_KEY: secretKey } = settings;
  if (!endpoint) return undefined;
  if (!accessKey || !secretKey) throw new StartupError('S3_ENDPOINT needs S3_ACCESS_KEY and S3_SECRET_KEY too.');
  return { endpoint: new URL(endpoint), accessKey, secretKey, bucket: settings.S3_BUCKET, region: settings.S3_REGION };
}

export interface WebhookConfig {
  hosts: string[];
  secret: string;
}

function webhookConfig({ WEBHOOK_HOSTS: hosts, WEBHOOK_SECRET: secret }: Settings): WebhookConfig | undefined {
  if (!hosts) return undefined;
  if (!secret) throw new StartupError('WEBHOOK_HOSTS needs WEBHOOK_SECRET too.');
  return { hosts, secret };
}

function readSettings(environment: NodeJS.ProcessEnv): Settings {
  // Compose passes an unset variable as an empty one.
  const parsed = settingsSchema.safeParse(Object.fromEntries(Object.entries(environment).filter(([, value]) => value)));
  if (parsed.success) return parsed.data;
  throw new StartupError(parsed.error.issues.map(({ path, message }) => `${path.join('.')}: ${message}`).join('\n'));
}

/** The process's settings; docs/configuration.md describes each. */
export class Config {
  readonly port: number;
  readonly host: string;
  readonly dataDir: string;
  readonly databaseUrl?: string;
  readonly redisUrl?: string;
  readonly s3?: S3Config;
  readonly adminApiKey?: string;
  readonly logLevel: Settings['LOG_LEVEL'];
  readonly webhooks?: WebhookConfig;
  readonly limits: Limits;
  readonly orphanSeconds: number;
  readonly runner: { threads: number; megabytes: number };
  /** For work on a dataset's rows: a query, and the slower kinds such as deriving, profiling and downloading. */
  readonly tableLimits: Record<'query' | 'slow', { seconds: number; megabytes: number; timeSetting: string }>;
  readonly modelCacheBytes: number;
  readonly fileCacheBytes: number;

  constructor(environment: NodeJS.ProcessEnv) {
    const settings = readSettings(environment);
    this.port = settings.PORT;
    this.host = settings.HOST;
    this.dataDir = resolve(settings.DATA_DIR);
    this.databaseUrl = settings.DATABASE_URL;
    this.redisUrl = settings.REDIS_URL;
    this.s3 = s3Config(settings);
    this.adminApiKey = settings.ADMIN_API_KEY;
    this.logLevel = settings.LOG_LEVEL;
    this.webhooks = webhookConfig(settings);
    this.limits = Object.fromEntries(LIMIT_NAMES.map((name) => [name, settings[name]])) as Limits;
    this.orphanSeconds = settings.ORPHAN_SECONDS;
    this.runner = { threads: settings.RUNNER_THREADS, megabytes: settings.RUNNER_MEMORY_MB };
    const megabytes = settings.TABLE_MEMORY_MB;
    this.tableLimits = {
      query: { seconds: settings.QUERY_SECONDS, megabytes, timeSetting: 'QUERY_SECONDS' },
      slow: { seconds: settings.TABLE_SECONDS, megabytes, timeSetting: 'TABLE_SECONDS' },
    };
    this.modelCacheBytes = settings.MODEL_CACHE_MB * MEGABYTE;
    this.fileCacheBytes = settings.FILE_CACHE_MB * MEGABYTE;
  }
}
