import { runMigrations } from 'bullmq';
import { mkdir } from 'node:fs/promises';
import pg from 'pg';
import type { Cleanup } from './cleanup.js';
import type { Config } from './config.js';
import { Database } from './database/database.js';
import { applyMigrations } from './database/migrations.js';
import { Notifications } from './database/notifications.js';
import { EmbeddedPostgres } from './embedded/embedded-postgres.js';
import { Health } from './health/health.js';
import type { Logger } from './logger.js';
import { Metrics } from './metrics/metrics.js';
import { openQueueBackend } from './queue/queue-backend.js';
import { WorkQueue } from './queue/work-queue.js';
import { Scratch } from './scratch.js';
import { reaching, StartupError } from './startup-error.js';
import { markInstallation } from './store/installation.js';
import type { ObjectStore } from './store/object-store.js';
import { openStore } from './store/open-store.js';

/** The services that every role stands on. */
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

async function migrate(databaseUrl: string, config: Config, logger: Logger): Promise<void> {
  const client = new pg.Client({ connectionString: databaseUrl, connectionTimeoutMillis: 10_000 });
  await reaching('DATABASE_URL', client.connect());
  try {
    for (const migration of await applyMigrations(client)) logger.debug({ migration }, 'applied a migration');
    if (!config.redisUrl) await runMigrations(client);
  } finally {
    await client.end();
  }
}

/** Starts or reaches PostgreSQL, brings its schema up to date and returns its URL. */
export async function prepareDatabase(config: Config, logger: Logger, cleanup: Cleanup): Promise<string> {
  await mkdir(config.dataDir, { recursive: true, mode: 0o700 }).catch((error: Error) => {
    throw new StartupError(`Cannot create DATA_DIR: ${error.message}`);
  });
  const databaseUrl = config.databaseUrl ?? (await EmbeddedPostgres.start(config.dataDir, cleanup));
  await migrate(databaseUrl, config, logger);
  return databaseUrl;
}

export async function openPlatform(config: Config, logger: Logger, cleanup: Cleanup): Promise<Platform> {
  const databaseUrl = await prepareDatabase(config, logger, cleanup);
  const database = new Database(databaseUrl);
  cleanup.add(() => database.$disconnect());
  const notifications = new Notifications(databaseUrl, logger);
  cleanup.add(() => notifications.close());
  await notifications.open();

  const scratch = await Scratch.open(config.dataDir);
  cleanup.add(() => scratch.close());
  const store = await openStore(config, scratch);
  await markInstallation(database, store);

  const queue = new WorkQueue(
    await openQueueBackend({ redisUrl: config.redisUrl, databaseUrl }, logger, cleanup),
    logger,
  );
  cleanup.add(() => queue.close());
  await queue.check();
  return {
    config,
    logger,
    database,
    notifications,
    queue,
    store,
    scratch,
    health: new Health(notifications, database, queue, store),
    metrics: new Metrics(),
  };
}
