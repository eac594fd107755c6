import { assertSafeToListen } from '../api/auth/access.js';
import type { Cleanup } from '../platform/host/cleanup.js';
import type { Config } from '../platform/settings/config.js';
import type { Logger } from '../platform/logging/logger.js';
import { patiently } from '../platform/patiently.js';
import { openPlatform, prepareDatabase, provideDatabase } from '../platform/platform.js';
import { welcome } from './welcome.js';

export type Role = 'api' | 'worker' | 'migrate';

/** Starts one role, or without one both the API and a worker. Returns what to tell the user. */
export async function start(role: Role | undefined, config: Config, logger: Logger, cleanup: Cleanup): Promise<string> {
  if (role === 'migrate') {
    await prepareDatabase(config, logger, cleanup);
    return 'The database is up to date.';
  }
  if (role !== 'worker') assertSafeToListen(config);
  // Loading takes about as long as the database's start, so they overlap.
  const [databaseUrl, { startApi }, { startWorker }] = await Promise.all([
    provideDatabase(config, cleanup),
    import('./api.js'),
    import('./worker.js'),
  ]);
  // Connecting comes after loading, which blocks the event loop for long enough to time a connection out.
  return patiently(config, logger, cleanup, async () => {
    const platform = await openPlatform(databaseUrl, config, logger, cleanup);
    const port = role === 'worker' ? undefined : await startApi(platform, cleanup);
    if (role !== 'api') await startWorker(platform, cleanup);
    return port === undefined ? 'fitserve worker is ready' : welcome(config, port);
  });
}
