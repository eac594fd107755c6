// The entry point of a runner process. Its argument is the number of threads to use.
import { TrainingError } from '../ml/errors.js';
import { TableError } from '../tables/errors.js';
import { withinLimits } from './limits.js';
import type { Outcome, Reply, Request } from './protocol.js';
import { tasks } from './tasks.js';
import { Workspace, type TaskContext } from './workspace.js';

const PROGRESS_INTERVAL_MS = 250;

const parent = process.ppid;
const send = (reply: Reply): void => void process.send?.(reply);
/** Not `exit`, which waits for native threads that may be in the middle of a query. */
const die = (): void => void process.kill(process.pid, 'SIGKILL');

let lastReport = 0;
const context: TaskContext = {
  workspace: new Workspace(Number(process.argv[2])),
  onProgress(fraction) {
    const now = performance.now();
    if (now - lastReport < PROGRESS_INTERVAL_MS) return;
    lastReport = now;
    // A fit blocks the event loop, so this is the only chance to notice that the worker was killed.
    if (process.ppid !== parent) die();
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
  void withinLimits(perform(request), request.limits).then((outcome) =>
    send({ ...outcome, residentBytes: process.memoryUsage.rss() }),
  );
});
process.on('disconnect', die);
if (!process.connected) die();
// Ctrl-C reaches the whole process group. The worker hands its work back first, and then ends this process.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => undefined);
