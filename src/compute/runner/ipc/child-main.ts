// These functions run in a child process that `Child` started.
import { setLimits } from '../../../shared/limits.js';
import { serveCalls, type Handlers } from './calls.js';
import type { ChildArgument } from './child.js';

/** Returns the settings that the parent passed, and applies the parent's limits to this process. */
export function readSettings<Settings>(): Settings {
  const { limits, settings } = JSON.parse(process.argv[2]) as ChildArgument<Settings>;
  setLimits(limits);
  return settings;
}

/** Exits by SIGKILL, because `process.exit` would wait for native threads, which may be in the middle of a query. */
const die = (): void => void process.kill(process.pid, 'SIGKILL');

/** Answers the parent's calls for as long as the parent lives. */
export function serveParent(handlers: Handlers): void {
  serveCalls(
    { postMessage: (message) => process.send?.(message), on: (event, listener) => process.on(event, listener) },
    handlers,
  );
  process.on('disconnect', die);
  if (!process.connected) die();
  // Ctrl-C reaches the whole process group. The parent finishes or hands back its work first, and then ends this process.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => undefined);
}
