import { assertSafeToListen } from '../api/auth/access.js';
import type { Cleanup } from '../platform/host/cleanup.js';
import type { Config } from '../platform/settings/config.js';
import type { Logger } from '../platform/logging/logger.js';
import { retryStartup } from '../platform/retry-startup.js';
import { openPlatform, prepareDatabase, provideDatabase } from '../platform/platform.js';
import { welcome } from './welcome.js';
import { MemoryBudget } from '../../compute/runner/memory-budget.js';

export type Role = 'api' | 'worker' | 'migrate';

/** Starts one role, or without one both the API and a worker. Returns what to tell the user. */
export async function start(role: Role | undefined, config: Config, logger: Logger, cleanup: Cleanup): Promise<string> {
  if (role === 'migrate') {
    await prepareDatabase(config, logger, cleanup);
    return 'The database is up to date.';
  }
  if (role !== 'worker') assertSafeToListen(config);
  // Importing the roles takes about as long as starting the database, so both run concurrently.
  const [databaseUrl, { startApi }, { startWorker }] = await Promise.all([
    provideDatabase(config, cleanup),
    import('./api.js'),
    import('./worker.js'),
  ]);
  // The API's runners and the worker's share one budget when one process has both roles.
  const budget = new MemoryBudget(config.runner.totalMegabytes, logger);
  // Connecting comes after loading, which blocks the event loop for long enough to time a connection out.
  return retryStartup(config, logger, cleanup, async () => {
    const platform = await openPlatform(databaseUrl, config, logger, cleanup);
    const port = role === 'worker' ? undefined : await startApi(platform, budget, cleanup);
    if (role !== 'api') await startWorker(platform, budget, cleanup);
    return port === undefined ? 'fitserve worker is ready' : welcome(config, port);
  });
}
