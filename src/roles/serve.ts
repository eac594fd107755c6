import { setLimits } from '../limits.js';
import { Cleanup } from '../platform/cleanup.js';
import { Config } from '../platform/config.js';
import { createLogger } from '../platform/logger.js';
import { StartupError } from '../platform/startup-error.js';
import { start, type Role } from './start.js';

function report(error: unknown): void {
  console.error(error instanceof StartupError ? error.message : error);
  process.exitCode = 1;
}

/** Runs a role until a signal stops it, and ends the process. */
export async function serve(role?: Role): Promise<never> {
  const cleanup = new Cleanup();
  // Listeners stay, because npm passes on a Ctrl-C that this process has also had from the terminal.
  const stopRequested = new Promise<void>((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => resolve());
    process.on('uncaughtException', (error) => resolve(report(error)));
  });
  // A closed terminal must not keep the shutdown from running.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

  try {
    const config = new Config(process.env);
    setLimits(config.limits);
    console.log(await start(role, config, createLogger(config), cleanup));
    if (role !== 'migrate') await stopRequested;
  } catch (error) {
    report(error);
  }
  await cleanup.run(report);
  process.exit();
}
