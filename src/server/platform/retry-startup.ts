import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import type { Cleanup } from './host/cleanup.js';
import type { Config } from './settings/config.js';
import { isTransient } from './errors/transient-errors.js';
import type { Logger } from './logging/logger.js';
import { errorCode, reasonOf } from './errors/startup-error.js';

const PAUSE_MS = 1000;
/** Counted from the first failure. The embedded database cannot have a wrong address, so it gets longer. */
const PATIENCE_MS = { external: 60_000, embedded: 300_000 };

/** PostgreSQL is starting or stopping, or ended a session that was paused; Prisma timed out; S3 is not up yet. */
const SLOW_CODE = /^(57P0[123]|25P03|P1008|P202[48]|ETIMEDOUT|ServiceUnavailable)$/;
const SLOW_MESSAGE = /time(d )?out\b|the database system is|terminating connection|is not queryable|^(LOADING|BUSY) /i;

/** Whether a service is there but slow, as opposed to one that refuses. */
function isSlow(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  // PostgreSQL's own errors are judged by their code, since a message may merely name a setting such as lock_timeout.
  if (error instanceof pg.DatabaseError) return SLOW_CODE.test(error.code ?? '');
  if (error.name === 'StartupError') return isSlow(error.cause);
  return SLOW_CODE.test(errorCode(error) ?? '') || SLOW_MESSAGE.test(error.message) || isSlow(error.cause);
}

/** Runs a part of start-up, and undoes and repeats it after a pause while a service is too slow for it. */
export async function retryStartup<Result>(
  { databaseUrl, redisUrl, store }: Config,
  logger: Logger,
  cleanup: Cleanup,
  work: () => Promise<Result>,
): Promise<Result> {
  // The embedded database is restarted when it ends, so even its refusals pass.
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
