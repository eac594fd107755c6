// The watchdog runs on a second thread of the runner, because a fit blocks the main thread. It kills the process when
// it exceeds its memory limit or its parent is gone. DuckDB's own memory limit is not enough: it does not count the
// strings and lists that SQL functions build.
import { writeSync } from 'node:fs';
import { workerData } from 'node:worker_threads';
import { OVER_MEMORY } from './protocol.js';

const CHECK_MS = 25;

/** `megabytes[0]` is the running task's limit, or 0 between tasks. */
const { megabytes, parent } = workerData as { megabytes: Int32Array; parent: number };

for (;;) {
  Atomics.wait(megabytes, 0, 0);
  const limit = Atomics.load(megabytes, 0);
  const isOver = limit > 0 && process.memoryUsage.rss() > limit * 2 ** 20;
  if (isOver) writeSync(1, OVER_MEMORY);
  if (isOver || process.ppid !== parent) process.kill(process.pid, 'SIGKILL');
  Atomics.wait(megabytes, 0, limit, CHECK_MS);
}
