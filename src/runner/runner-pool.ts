import { limits } from '../limits.js';
import type { RunnerSettings, TaskInput, TaskLimits, TaskName, TaskOutput } from './protocol.js';
import { Runner, type RunOptions } from './runner.js';

/** WebAssembly memory is never given back, so a large runner is replaced once it has been idle for a while. */
const RECYCLE_ABOVE_BYTES = 512 * 2 ** 20;
const RECYCLE_AFTER_MS = 30_000;

/** The runner refused a task because of the user's data or request. Trying again would not help. */
export class TaskRefused extends Error {
  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

/** Warm runners, as many as there have been tasks at once. The caller bounds that number. */
export class RunnerPool {
  private readonly all = new Set<Runner>();
  /** The last one used is the last one here: it is the likeliest to have the next task's data loaded. */
  private readonly idle: { runner: Runner; recycling?: NodeJS.Timeout }[] = [];
  private closed = false;

  constructor(private readonly size: Omit<RunnerSettings, 'limits'>) {}

  /** Starts a runner ahead of the next task, unless one is there. */
  warmUp(): void {
    if (!this.closed && this.all.size === 0) this.idle.push({ runner: this.start() });
  }

  async run<Name extends TaskName>(
    name: Name,
    input: TaskInput<Name>,
    options: RunOptions & { limits?: TaskLimits },
  ): Promise<TaskOutput<Name>> {
    const runner = this.take();
    const outcome = await runner.run({ name, input, limits: options.limits }, options).catch(async (error: unknown) => {
      await this.discard(runner);
      throw error;
    });
    if (outcome.kind === 'threw') {
      // Whatever went wrong may have left its state unsound.
      await this.discard(runner);
      throw Object.assign(new Error(outcome.message), { stack: outcome.stack });
    }
    if (runner.isUsable) this.giveBack(runner);
    else await this.discard(runner);
    if (outcome.kind !== 'done') throw new TaskRefused(outcome.code, outcome.message);
    return outcome.output as TaskOutput<Name>;
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all([...this.all].map((runner) => this.discard(runner)));
  }

  private start(): Runner {
    if (this.closed) throw new Error('The server is shutting down.');
    const runner = new Runner({ ...this.size, limits });
    this.all.add(runner);
    return runner;
  }

  private take(): Runner {
    for (let entry = this.idle.pop(); entry; entry = this.idle.pop()) {
      clearTimeout(entry.recycling);
      if (entry.runner.isUsable) return entry.runner;
      void this.discard(entry.runner);
    }
    return this.start();
  }

  private giveBack(runner: Runner): void {
    const recycle = (): void => {
      this.idle.splice(this.idle.indexOf(entry), 1);
      void this.discard(runner).then(() => this.warmUp());
    };
    const isLarge = runner.residentBytes > RECYCLE_ABOVE_BYTES;
    const entry = { runner, recycling: isLarge ? setTimeout(recycle, RECYCLE_AFTER_MS).unref() : undefined };
    this.idle.push(entry);
  }

  private async discard(runner: Runner): Promise<void> {
    await runner.kill();
    this.all.delete(runner);
  }
}
