import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { z } from 'zod';
import { StartupError } from './startup-error.js';

const count = z.coerce.number().int().positive();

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
});
type Settings = z.output<typeof settingsSchema>;

export const MEGABYTE = 2 ** 20;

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
  readonly runnerThreads: number;
  /** For work on a dataset's rows: a query, and the slower kinds such as deriving, profiling and downloading. */
  readonly tableLimits: Record<'query' | 'slow', { seconds: number; megabytes: number }>;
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
    this.runnerThreads = settings.RUNNER_THREADS;
    const megabytes = settings.TABLE_MEMORY_MB;
    this.tableLimits = {
      query: { seconds: settings.QUERY_SECONDS, megabytes },
      slow: { seconds: settings.TABLE_SECONDS, megabytes },
    };
    this.modelCacheBytes = settings.MODEL_CACHE_MB * MEGABYTE;
    this.fileCacheBytes = settings.FILE_CACHE_MB * MEGABYTE;
  }
}
