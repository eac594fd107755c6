// The entry point of a runner process. Its argument is its settings, as JSON.
import { Worker } from 'node:worker_threads';
import { setLimits } from '../limits.js';
import { TrainingError } from '../ml/errors.js';
import { TableError } from '../tables/errors.js';
import type { Outcome, Reply, Request, RunnerSettings } from './protocol.js';
import { tasks } from './tasks.js';
import { Workspace, type TaskContext } from './workspace.js';

const PROGRESS_INTERVAL_MS = 250;

const settings = JSON.parse(process.argv[2]) as RunnerSettings;
setLimits(settings.limits);
const megabytes = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
new Worker(new URL('watchdog.js', import.meta.url), { workerData: { megabytes, parent: process.ppid } }).unref();

function watchMemory(limit: number): void {
  Atomics.store(megabytes, 0, limit);
  Atomics.notify(megabytes, 0);
}

const send = (reply: Reply): void => void process.send?.(reply);
/** Not `exit`, which waits for native threads that may be in the middle of a query. */
const die = (): void => void process.kill(process.pid, 'SIGKILL');

let lastReport = 0;
const context: TaskContext = {
  workspace: new Workspace(settings.threads),
  onProgress(fraction) {
    const now = performance.now();
    if (now - lastReport < PROGRESS_INTERVAL_MS) return;
    lastReport = now;
    send({ kind: 'progress', fraction });
  },
};

async function perform({ name, input, limits }: Request): Promise<Outcome> {
  lastReport = performance.now();
  try {
    return {
      kind: 'done',
      output: await tasks[name](input as never, { ...context, memoryMegabytes: limits?.megabytes }),
    };
  } catch (error) {
    if (error instanceof TrainingError || error instanceof TableError)
      return { kind: 'refused', code: error.code, message: error.message };
    return error instanceof Error
      ? { kind: 'threw', message: error.message, stack: error.stack }
      : { kind: 'threw', message: String(error) };
  }
}

process.on('message', (request: Request) => {
  watchMemory(request.limits?.megabytes ?? settings.megabytes);
  void perform(request).then((outcome) => {
    watchMemory(0);
    send({ ...outcome, residentBytes: process.memoryUsage.rss() });
  });
});
process.on('disconnect', die);
if (!process.connected) die();
// Ctrl-C reaches the whole process group. The worker hands its work back first, and then ends this process.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => undefined);
