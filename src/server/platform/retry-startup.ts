import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import type { Cleanup } from './host/cleanup.js';
import type { Config } from './settings/config.js';
import { isTransient } from './errors/transient-errors.js';
import type { Logger } from './logging/logger.js';
import { errorCode, reasonOf } from './errors/startup-error.js';

const PAUSE_MS = 1000;
/**
 * Retries last this long from the first failure. The embedded database gets longer, because its address cannot be
 * wrong.
 */
const PATIENCE_MS = { external: 60_000, embedded: 300_000 };

/**
 * These codes mean that PostgreSQL is starting or stopping or ended a paused session, that Prisma timed out, or that S3
 * is not up yet.
 */
const SLOW_CODE = /^(57P0[123]|25P03|P1008|P202[48]|ETIMEDOUT|ServiceUnavailable)$/;
const SLOW_MESSAGE = /time(d )?out\b|the database system is|terminating connection|is not queryable|^(LOADING|BUSY) /i;

/** Whether the error comes from a slow service, as opposed to one that refuses the connection. */
function isSlow(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  // PostgreSQL's own errors are judged by their code, since a message may merely name a setting such as lock_timeout.
  if (error instanceof pg.DatabaseError) return SLOW_CODE.test(error.code ?? '');
  if (error.name === 'StartupError') return isSlow(error.cause);
  return SLOW_CODE.test(errorCode(error) ?? '') || SLOW_MESSAGE.test(error.message) || isSlow(error.cause);
}

/** Runs a part of start-up. While a service is too slow, it undoes that part and retries after a pause. */
export async function retryStartup<Result>(
  { databaseUrl, redisUrl, store }: Config,
  logger: Logger,
  cleanup: Cleanup,
  work: () => Promise<Result>,
): Promise<Result> {
  // The embedded database restarts when it exits, so even a refused connection to it is transient.
  const isWorthRetrying = (error: unknown): boolean =>
    isSlow(error) || (!databaseUrl && !redisUrl && !store.s3 && isTransient(error));
  const undo = cleanup.checkpoint();
  let deadline: number | undefined;
  for (;;) {
    try {
      return await work();
    } catch (error) {
      deadline ??= Date.now() + PATIENCE_MS[databaseUrl ? 'external' : 'embedded'];
      if (!isWorthRetrying(error) || Date.now() > deadline || cleanup.hasBegun) throw error;
      logger.warn({ reason: reasonOf(error) }, 'still waiting for a service');
      await undo((failure) => logger.debug({ reason: reasonOf(failure) }, 'could not undo a step of start-up'));
      await sleep(PAUSE_MS);
      if (cleanup.hasBegun) throw error;
    }
  }
}
