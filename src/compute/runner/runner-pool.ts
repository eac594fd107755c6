import { UserError } from '../../shared/user-error.js';
import type { MemoryBudget } from './memory-budget.js';
import type { TaskInput, TaskLimits, TaskName, TaskOutput, TaskRequest } from './protocol.js';
import { Runner, type RunnerOptions, type RunOptions } from './runner.js';

/** WebAssembly memory never shrinks, so a large runner is replaced once it has been idle for a while. */
const RECYCLE_ABOVE_BYTES = 512 * 2 ** 20;
const RECYCLE_AFTER_MS = 30_000;

/** A pool of warm runners, which grows to the peak number of concurrent tasks. The caller bounds that number. */
export class RunnerPool {
  private readonly all = new Set<Runner>();
  /** Idle runners form a stack, because the most recently used one is likeliest to have the next task's data loaded. */
  private readonly idle: { runner: Runner; recycling?: NodeJS.Timeout }[] = [];
  private closed = false;

  /** All pools of a process share one `budget`. */
  constructor(
    private readonly options: RunnerOptions,
    private readonly budget: MemoryBudget,
  ) {}

  /** Starts a runner ahead of the next task, unless the pool already has one. */
  warmUp(): void {
    if (!this.closed && this.all.size === 0) this.idle.push({ runner: this.start() });
  }

  run<Name extends TaskName>(
    name: Name,
    input: TaskInput<Name>,
    options: RunOptions & { limits?: TaskLimits },
  ): Promise<TaskOutput<Name>> {
    const attempt = (): Promise<unknown> => this.attempt({ name, input, limits: options.limits }, options);
    return this.budget.retrying(options.signal, attempt) as Promise<TaskOutput<Name>>;
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all([...this.all].map((runner) => this.discard(runner)));
  }

  private async attempt(request: TaskRequest, options: RunOptions): Promise<unknown> {
    const runner = this.take();
    try {
      const output = await this.budget.whileBusy(runner, runner.run(request, options));
      this.giveBack(runner);
      return output;
    } catch (error) {
      // An unexpected error may have corrupted the runner's state, so it is reused only after a `UserError`.
      if (error instanceof UserError && runner.isUsable) this.giveBack(runner);
      else await this.discard(runner);
      throw error;
    }
  }

  private start(): Runner {
    if (this.closed) throw new Error('The server is shutting down.');
    const runner = new Runner(this.options);
    this.all.add(runner);
    this.budget.add(runner);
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
