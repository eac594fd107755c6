import { createRedisBackend } from 'bullmq';
import { Redis, type RedisOptions } from 'ioredis';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import type pg from 'pg';
import type { Cleanup } from '../host/cleanup.js';
import type { Logger } from '../logging/logger.js';
import { reaching, StartupError } from '../errors/startup-error.js';
import type { QueueBackend } from './queue-backend.js';

const SHARED_OPTIONS: RedisOptions = {
  lazyConnect: true,
  retryStrategy: (attempts) => Math.min(2000, 200 * attempts),
  // After a failover, connections to the old primary stay open, so these errors force a reconnect to the new one.
  reconnectOnError: ({ message }) => /\b(READONLY|UNBLOCKED|MASTERDOWN)\b/.test(message),
  // This timeout drops an unresponsive server. It is longer than a worker's blocking read.
  socketTimeout: 15_000,
};

/**
 * Returns the Redis key prefix that separates installations. It hashes ids that a dump does not preserve: those of the
 * PostgreSQL cluster, the database and a table. A standby has the same ids, so a failover keeps the prefix. `place`
 * separates copies of a DATA_DIR.
 */
export async function keyPrefixOf(client: pg.Client, place = ''): Promise<string> {
  const { rows } = await client.query<{ mayReadCluster: boolean | null }>(
    `SELECT oid AS database, 'jobs'::regclass::oid AS jobs,
       has_function_privilege(to_regproc('pg_control_system'), 'EXECUTE') AS "mayReadCluster"
     FROM pg_database WHERE datname = current_database()`,
  );
  const cluster = rows[0].mayReadCluster
    ? (await client.query('SELECT system_identifier FROM pg_control_system()')).rows
    : [client.host, client.port];
  return `fitserve:${createHash('sha256')
    .update(JSON.stringify([rows, cluster, place]))
    .digest('hex')
    .slice(0, 16)}`;
}

async function connect(url: string, options: RedisOptions, logger: Logger, cleanup: Cleanup): Promise<Redis> {
  const redis = new Redis(url, { ...SHARED_OPTIONS, ...options });
  cleanup.add(() => redis.disconnect());
  redis.on('error', (error: Error) => logger.debug({ reason: error.message }, 'lost the Redis connection'));
  const failed = new Promise<never>((_, reject) => redis.once('error', reject));
  await Promise.race([failed, redis.connect()]);
  return redis;
}

async function refuseOtherModes(redis: Redis): Promise<void> {
  const mode = /^(?:redis|server)_mode:(cluster|sentinel)/m.exec(await redis.info('server'))?.[1];
  if (!mode) return;
  throw new StartupError(
    `REDIS_URL leads to a Redis ${mode === 'cluster' ? 'Cluster' : 'Sentinel'}, which fitserve cannot use. ` +
      'Give the address of a single primary, or unset REDIS_URL to keep the queue in PostgreSQL.',
  );
}

export function openRedisBackend(url: string, prefix: string, logger: Logger, cleanup: Cleanup): Promise<QueueBackend> {
  const open = async (): Promise<QueueBackend> => {
    const producer = await connect(url, { enableOfflineQueue: false, commandTimeout: 5000 }, logger, cleanup);
    await refuseOtherModes(producer);
    const consumer = await connect(url, { maxRetriesPerRequest: null }, logger, cleanup);
    let reconnection: Promise<unknown> | undefined;
    return {
      create: createRedisBackend,
      producer: { connection: producer, prefix },
      consumer: { connection: consumer, prefix },
      untilConnected: async () => {
        if (producer.status === 'ready') return;
        await (reconnection ??= once(producer, 'ready').finally(() => (reconnection = undefined)));
      },
    };
  };
  return reaching('REDIS_URL', open());
}
