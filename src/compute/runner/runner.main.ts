// The entry point of a runner process.
import { Worker } from 'node:worker_threads';
import { readSettings, serveParent } from './ipc/child-main.js';
import type { RunnerCalls, RunnerSettings } from './protocol.js';
import { tasks } from './tasks.js';
import { RunnerState } from './runner-state.js';

const PROGRESS_INTERVAL_MS = 250;

const settings = readSettings<RunnerSettings>();
const state = new RunnerState(settings.threads);

const megabytes = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
new Worker(new URL('watchdog.js', import.meta.url), { workerData: { megabytes, parent: process.ppid } }).unref();

function watchMemory(limit: number): void {
  Atomics.store(megabytes, 0, limit);
  Atomics.notify(megabytes, 0);
}

function throttled(emit: (fraction: number) => void): (fraction: number) => void {
  let lastReport = performance.now();
  return (fraction) => {
    const now = performance.now();
    if (now - lastReport < PROGRESS_INTERVAL_MS) return;
    lastReport = now;
    emit(fraction);
  };
}

serveParent({
  async run({ name, input, limits }, emit) {
    emit(0);
    watchMemory(limits?.megabytes ?? settings.megabytes);
    try {
      const context = { state, onProgress: throttled(emit), memoryMegabytes: limits?.megabytes };
      const output = await tasks[name](input as never, context);
      return { output, residentBytes: process.memoryUsage.rss() };
    } finally {
      watchMemory(0);
    }
  },
} satisfies RunnerCalls);
