import { createPostgresBackend, setDefaultBackendFactory, type ConnectionOptions } from 'bullmq';
import { Redis, type RedisOptions } from 'ioredis';
import type { Cleanup } from '../cleanup.js';
import type { Logger } from '../logger.js';
import { reaching } from '../startup-error.js';

export interface QueueBackend {
  /** Fails promptly when the backend is down, so that no request hangs on it. */
  producer: ConnectionOptions;
  /** Waits for the backend to come back. */
  consumer: ConnectionOptions;
}

async function connectRedis(url: string, options: RedisOptions, logger: Logger, cleanup: Cleanup): Promise<Redis> {
  const redis = new Redis(url, { ...options, lazyConnect: true });
  cleanup.add(() => redis.disconnect());
  const failed = new Promise<never>((_, reject) => redis.once('error', reject));
  await reaching('REDIS_URL', Promise.race([failed, redis.connect()]));
  redis.on('error', (error: Error) => logger.debug({ reason: error.message }, 'lost the Redis connection'));
  return redis;
}

/** The one place that chooses between Redis and BullMQ's PostgreSQL backend. */
export async function openQueueBackend(
  urls: { redisUrl?: string; databaseUrl: string },
  logger: Logger,
  cleanup: Cleanup,
): Promise<QueueBackend> {
  const { redisUrl, databaseUrl } = urls;
  if (redisUrl) {
    return {
      producer: await connectRedis(redisUrl, { enableOfflineQueue: false, commandTimeout: 5000 }, logger, cleanup),
      consumer: await connectRedis(redisUrl, { maxRetriesPerRequest: null }, logger, cleanup),
    };
  }
  setDefaultBackendFactory(createPostgresBackend);
  // BullMQ's types know only Redis options when the backend is chosen by default.
  const connection = { connectionString: databaseUrl, max: 3, connectionTimeoutMillis: 5000 } as ConnectionOptions;
  return { producer: connection, consumer: connection };
}
