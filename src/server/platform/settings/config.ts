import { resolve } from 'node:path';
import { z } from 'zod';
import { limits, type LimitName, type Limits } from '../../../shared/limits.js';
import { usableCores, usableMegabytes } from '../host/machine.js';
import { StartupError } from '../errors/startup-error.js';
import { storeConfig, storeSettingsSchema, type StoreConfig } from './store-settings.js';
import { webhookConfig, webhookSettingsSchema, type WebhookConfig } from './webhook-settings.js';

export const MEGABYTE = 2 ** 20;

const count = z.coerce.number().int().positive();
const LIMIT_NAMES = Object.keys(limits) as LimitName[];
/** These are the highest values that a limit may be set to. Beyond them a timer or the stack would overflow. */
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

/** A small container must keep this much memory free for the server itself and the embedded database. */
const SERVER_MEGABYTES = 400;

function defaultRunnerMegabytes(): number {
  const all = usableMegabytes();
  return Math.floor(Math.min(0.75 * all, Math.max(0.5 * all, all - SERVER_MEGABYTES)));
}

const settingsSchema = z.object({
  PORT: z.coerce.number().int().min(0).max(65_535).default(3000),
  HOST: z.string().default('127.0.0.1'),
  DATA_DIR: z.string().default('.fitserve'),
  DATABASE_URL: z
    .string()
    .regex(/^postgres(ql)?:\/\//, 'must start with postgresql://')
    .optional(),
  REDIS_URL: z.url({ protocol: /^rediss?$/, error: 'must be a redis:// or rediss:// URL' }).optional(),
  ADMIN_API_KEY: z.string().optional(),
  LOG_LEVEL: z.enum(['debug', 'info', 'warn', 'error', 'silent']).default('info'),
  RUNNER_THREADS: count.max(256).default(usableCores),
  QUERY_SECONDS: count.max(86_400).default(10),
  TABLE_SECONDS: count.max(86_400).default(900),
  TABLE_MEMORY_MB: count.default(() => Math.min(2048, defaultRunnerMegabytes())),
  MODEL_CACHE_MB: count.default(512),
  RUNNER_MEMORY_MB: count.optional(),
  TOTAL_RUNNER_MEMORY_MB: count.optional(),
  STALL_SECONDS: count.max(86_400).default(60),
  ...storeSettingsSchema.shape,
  ...webhookSettingsSchema.shape,
  ...(limitFields as Record<LimitName, z.ZodDefault<typeof count>>),
});
type Settings = z.output<typeof settingsSchema>;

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
  readonly store: StoreConfig;
  readonly adminApiKey?: string;
  readonly logLevel: Settings['LOG_LEVEL'];
  readonly webhooks?: WebhookConfig;
  readonly limits: Limits;
  readonly runner: { threads: number; megabytes: number; totalMegabytes: number };
  readonly stallSeconds: number;
  /** The limits for work on a dataset's rows. `slow` covers deriving, profiling and downloading. */
  readonly tableLimits: Record<'query' | 'slow', { seconds: number; megabytes: number; timeSetting: string }>;
  readonly modelCacheBytes: number;

  constructor(environment: NodeJS.ProcessEnv) {
    const settings = readSettings(environment);
    this.port = settings.PORT;
    this.host = settings.HOST;
    this.dataDir = resolve(settings.DATA_DIR);
    this.databaseUrl = settings.DATABASE_URL;
    this.redisUrl = settings.REDIS_URL;
    this.store = storeConfig(settings);
    this.adminApiKey = settings.ADMIN_API_KEY;
    this.logLevel = settings.LOG_LEVEL;
    this.webhooks = webhookConfig(settings);
    this.limits = Object.fromEntries(LIMIT_NAMES.map((name) => [name, settings[name]])) as Limits;
    const { RUNNER_MEMORY_MB: each, TOTAL_RUNNER_MEMORY_MB: total } = settings;
    const totalMegabytes = total ?? Math.max(each ?? 0, defaultRunnerMegabytes());
    this.runner = { threads: settings.RUNNER_THREADS, megabytes: each ?? totalMegabytes, totalMegabytes };
    this.stallSeconds = settings.STALL_SECONDS;
    const megabytes = settings.TABLE_MEMORY_MB;
    this.tableLimits = {
      query: { seconds: settings.QUERY_SECONDS, megabytes, timeSetting: 'QUERY_SECONDS' },
      slow: { seconds: settings.TABLE_SECONDS, megabytes, timeSetting: 'TABLE_SECONDS' },
    };
    this.modelCacheBytes = settings.MODEL_CACHE_MB * MEGABYTE;
  }
}
