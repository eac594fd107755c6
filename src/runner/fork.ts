import { fork, type ChildProcess, type ForkOptions } from 'node:child_process';

/** A child that gets none of the environment's settings, so it holds no credentials. `options` is its argument, as JSON. */
export function forkBare(entry: URL, options: object, { execArgv = [], env }: ForkOptions = {}): ChildProcess {
  const { PATH, LD_LIBRARY_PATH, SystemRoot } = process.env;
  return fork(entry, [JSON.stringify(options)], {
    serialization: 'advanced',
    env: { PATH, LD_LIBRARY_PATH, SystemRoot, TZ: 'UTC', ...env },
    execArgv,
    stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
  });
}
