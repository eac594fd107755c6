import type { Limits, Outcome } from './protocol.js';

const MEMORY_CHECK_MS = 25;

/**
 * The task's outcome, or `exceeded` as soon as it passes a limit. It relies on a free event loop, as DuckDB leaves it.
 * DuckDB's own memory limit is not enough: it does not count strings and lists that functions build.
 */
export async function withinLimits(task: Promise<Outcome>, limits?: Limits): Promise<Outcome> {
  if (!limits) return task;
  const { seconds, megabytes } = limits;
  const timers: NodeJS.Timeout[] = [];
  const exceeded = new Promise<Outcome>((resolve) => {
    const stop = (code: string, limit: string): void =>
      resolve({
        kind: 'exceeded',
        code,
        message: `The work was stopped at its limit of ${limit}. Ask for less at a time.`,
      });
    timers.push(
      setTimeout(() => stop('time_limit', `${seconds} s`), seconds * 1000),
      setInterval(() => {
        if (process.memoryUsage.rss() > megabytes * 2 ** 20) stop('memory_limit', `${megabytes} MB of memory`);
      }, MEMORY_CHECK_MS),
    );
  });
  return Promise.race([task, exceeded]).finally(() => timers.forEach(clearTimeout));
}
