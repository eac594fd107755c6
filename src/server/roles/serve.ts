import { setLimits } from '../../shared/limits.js';
import { Cleanup } from '../platform/host/cleanup.js';
import { Config } from '../platform/settings/config.js';
import { createLogger } from '../platform/logging/logger.js';
import { explainFailedStart } from './failed-start.js';
import { assertNativeBinaries } from './native-binaries.js';
import type { Role } from './start.js';

function report(error: unknown): void {
  console.error(error);
  process.exitCode = 1;
}

/** Runs a role until a signal stops it, and ends the process. */
export async function serve(role?: Role): Promise<never> {
  const cleanup = new Cleanup();
  // The listeners are never removed, because Ctrl-C arrives twice: from the terminal, and forwarded by npm.
  const stopRequested = new Promise<undefined>((resolve, reject) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => resolve(undefined));
    process.on('uncaughtException', reject);
  });
  // A closed terminal must not keep the shutdown from running.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

  let config: Config | undefined;
  const startRole = async (): Promise<string> => {
    config = new Config(process.env);
    setLimits(config.limits);
    if (role !== 'migrate') assertNativeBinaries();
    // The import is deferred because it takes seconds, and signals and missing binaries must be handled before that.
    const { start } = await import('./start.js');
    return start(role, config, createLogger(config), cleanup);
  };
  try {
    const greeting = await Promise.race([startRole(), stopRequested]);
    if (greeting) console.log(greeting);
    if (role !== 'migrate') await stopRequested.catch(report);
    else if (!greeting) report('The migration was interrupted. Run it again.');
  } catch (error) {
    report(explainFailedStart(error, config));
    if (config?.logLevel === 'debug') report(error);
  }
  await cleanup.run(report);
  process.exit();
}
