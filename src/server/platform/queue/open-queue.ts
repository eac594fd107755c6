import type { Cleanup } from '../host/cleanup.js';
import type { Config } from '../settings/config.js';
import type { Postgres } from '../database/postgres.js';
import type { Logger } from '../logging/logger.js';
import { openPostgresBackend } from './postgres-backend.js';
import type { QueueBackend } from './queue-backend.js';
import { keyPrefixOf, openRedisBackend } from './redis-backend.js';

/** Opens the queue backend. This is the only place that chooses between Redis and BullMQ's PostgreSQL backend. */
export async function openQueueBackend(
  { redisUrl, databaseUrl, dataDir }: Config,
  { postgres, schema }: { postgres: Postgres; schema: string },
  logger: Logger,
  cleanup: Cleanup,
): Promise<QueueBackend> {
  if (!redisUrl) return openPostgresBackend(postgres, schema, cleanup);
  const prefix = await postgres.withClient((client) => keyPrefixOf(client, databaseUrl ? undefined : dataDir));
  return openRedisBackend(redisUrl, prefix, logger, cleanup);
}
