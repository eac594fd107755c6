import { mkdir } from 'node:fs/promises';
import { CLOSE_TIMEOUT_MS, type Cleanup } from './host/cleanup.js';
import type { Config } from './settings/config.js';
import { Database } from './database/database.js';
import { parseDatabaseUrl } from './database/database-url.js';
import { applyMigrations } from './database/migrations.js';
import { Notifications } from './database/notifications.js';
import { Postgres } from './database/postgres.js';
import { chooseSchema, claimSchema } from './database/schema-choice.js';
import { EmbeddedPostgres } from './embedded/embedded-postgres.js';
import { Health } from './health/health.js';
import type { Logger } from './logging/logger.js';
import { Metrics } from './health/metrics.js';
import { retryStartup } from './retry-startup.js';
import { openQueueBackend } from './queue/open-queue.js';
import { migrateQueue } from './queue/postgres-backend.js';
import { WorkQueue } from './queue/work-queue.js';
import { Scratch } from './host/scratch.js';
import { errorCode, reaching, reasonOf, StartupError } from './errors/startup-error.js';
import type { ObjectStore } from './store/object-store.js';
import { openStore } from './store/open-store.js';

/** The infrastructure services that every role uses. */
export interface Platform {
  config: Config;
  logger: Logger;
  database: Database;
  notifications: Notifications;
  queue: WorkQueue;
  store: ObjectStore;
  scratch: Scratch;
  health: Health;
  metrics: Metrics;
}

/** The advice to print after a failed migration, by PostgreSQL's error code. */
const MIGRATION_ADVICE: Partial<Record<string, string>> = {
  '42501': 'Grant its user the right to create schemas and tables, or run "fitserve migrate" as a user who has it.',
  '25006': 'Give the address of a primary that takes writes.',
  '42P07': 'Give fitserve a database of its own, or a schema with ?schema=NAME.',
  '42710': 'Give fitserve a database of its own, or a schema with ?schema=NAME.',
};

/** Reaches PostgreSQL, finds the installation's schema and brings it up to date. */
export async function migrate(databaseUrl: string, config: Config, logger: Logger) {
  const url = parseDatabaseUrl(databaseUrl);
  const server = await reaching('DATABASE_URL', Postgres.reach(url));
  try {
    const schema = await server.withClient((client) => chooseSchema(client, url.schema, logger));
    const postgres = server.inSchema(schema);
    await postgres.withClient(
      async (client) => {
        for (const migration of await applyMigrations(client, schema))
          logger.debug({ migration }, 'applied a migration');
        if (!config.redisUrl) await migrateQueue(client, schema);
      },
      // The query timeout is off, because a migration, or the wait for another process's migration, may take any time.
      { query_timeout: undefined },
    );
    return { postgres, schema, schemaParameter: url.schema };
  } catch (error) {
    if (error instanceof StartupError) throw error;
    const advice = MIGRATION_ADVICE[errorCode(error) ?? ''] ?? '';
    const message = `Cannot migrate the database at DATABASE_URL: ${reasonOf(error)}. ${advice}`;
    throw new StartupError(message.trim(), { cause: error });
  }
}

/** Returns DATABASE_URL, or starts the embedded PostgreSQL and returns its URL. */
export async function provideDatabase(config: Config, cleanup: Cleanup): Promise<string> {
  await mkdir(config.dataDir, { recursive: true, mode: 0o700 }).catch((error: Error) => {
    throw new StartupError(`Cannot create DATA_DIR: ${error.message}`);
  });
  return config.databaseUrl ?? EmbeddedPostgres.start(config.dataDir, cleanup);
}

/** Starts or reaches PostgreSQL, brings its schema up to date and returns its URL. */
export async function prepareDatabase(config: Config, logger: Logger, cleanup: Cleanup): Promise<string> {
  const databaseUrl = await provideDatabase(config, cleanup);
  await retryStartup(config, logger, cleanup, () => migrate(databaseUrl, config, logger));
  return databaseUrl;
}

export async function openPlatform(
  databaseUrl: string,
  config: Config,
  logger: Logger,
  cleanup: Cleanup,
): Promise<Platform> {
  const { postgres, schema, schemaParameter } = await migrate(databaseUrl, config, logger);
  await reaching(
    'DATABASE_URL',
    postgres.withClient((client) => claimSchema(client, schemaParameter)),
  );
  const database = new Database(postgres, schema);
  cleanup.add(() => database.$disconnect(), CLOSE_TIMEOUT_MS);
  const notifications = new Notifications(postgres, logger);
  cleanup.add(() => notifications.close(), CLOSE_TIMEOUT_MS);
  await notifications.open();

  const scratch = await Scratch.open(config.dataDir);
  cleanup.add(() => scratch.close());
  const store = await openStore(config, database, scratch, logger);

  const queue = new WorkQueue(await openQueueBackend(config, { postgres, schema }, logger, cleanup), logger);
  cleanup.add(() => queue.close(), CLOSE_TIMEOUT_MS);
  await reaching('REDIS_URL', queue.open());
  return {
    config,
    logger,
    database,
    notifications,
    queue,
    store,
    scratch,
    health: new Health(notifications, database, queue, store, scratch),
    metrics: new Metrics(),
  };
}
