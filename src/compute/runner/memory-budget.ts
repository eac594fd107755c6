import { EventEmitter, once } from 'node:events';
import type { ChildOptions } from './ipc/child.js';
import type { Runner } from './runner.js';

const CHECK_MS = 50;

/** The task was killed to make room for tasks that began before it. */
class Preempted extends Error {}

/**
 * Keeps all of a process's runners under one total memory limit, so that the kernel's OOM killer never has to act. Over
 * the limit, idle runners are killed first. Then the newest task is preempted, and restarts when another has ended. The
 * oldest task is never preempted; only its own limit stops it.
 */
export class MemoryBudget {
  private readonly runners = new Set<Runner>();
  /** The runners that have a task, in the order in which their tasks began. */
  private readonly busy = new Set<Runner>();
  private readonly events = new EventEmitter().setMaxListeners(0);
  private checks?: NodeJS.Timeout;

  constructor(
    private readonly megabytes: number,
    private readonly logger: ChildOptions['logger'],
  ) {}

  add(runner: Runner): void {
    this.runners.add(runner);
    void runner.ended.then(() => this.runners.delete(runner));
  }

  /** Runs `attempt` again each time that its task is preempted. */
  async retrying<Result>(signal: AbortSignal, attempt: () => Promise<Result>): Promise<Result> {
    for (;;) {
      try {
        return await attempt();
      } catch (error) {
        if (!(error instanceof Preempted)) throw error;
      }
      if (this.busy.size > 0) await once(this.events, 'room', { signal }).catch(() => signal.throwIfAborted());
    }
  }

  async whileBusy<Result>(runner: Runner, task: Promise<Result>): Promise<Result> {
    this.busy.add(runner);
    this.checks ??= setInterval(() => this.check(), CHECK_MS);
    try {
      return await task;
    } finally {
      if (this.busy.delete(runner)) this.events.emit('room');
      if (this.busy.size === 0) this.checks = void clearInterval(this.checks);
    }
  }

  private check(): void {
    const living = [...this.runners].filter(({ isUsable }) => isUsable);
    const sizes = new Map(living.map((runner) => [runner, runner.megabytes]));
    let total = [...sizes.values()].reduce((sum, size) => sum + size, 0);
    const idle = living.filter((runner) => !this.busy.has(runner));
    const newestFirst = [...this.busy].slice(1).reverse();
    for (const runner of [...idle, ...newestFirst]) {
      if (total <= this.megabytes) return;
      total -= sizes.get(runner) ?? 0;
      if (this.busy.delete(runner))
        this.logger.warn({ megabytes: this.megabytes }, 'a task waits for memory (TOTAL_RUNNER_MEMORY_MB)');
      void runner.kill(new Preempted());
    }
  }
}
