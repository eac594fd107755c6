import { UserError } from '../../shared/user-error.js';
import { Child, ChildEnded, type ChildOptions } from './ipc/child.js';
import { privateMegabytes } from './ipc/process-status.js';
import { OVER_MEMORY, type RunnerCalls, type RunnerSettings, type TaskRequest } from './protocol.js';
import type { ErrorCode } from '../../shared/codes/codes.js';

/**
 * A fit allocates and frees columns of many megabytes. By default glibc's malloc maps each anew in small pages, and the
 * page faults can take as long as the fit. These tunables enable huge pages and keep some freed memory for reuse.
 * Systems without glibc ignore them.
 */
const GLIBC_TUNABLES = ['hugetlb=1', `mmap_threshold=${2 ** 25}`, `trim_threshold=${2 ** 29}`]
  .map((setting) => `glibc.malloc.${setting}`)
  .join(':');

/**
 * These flags enlarge V8's young generation for text columns, and let the runner free one dataset before it loads the
 * next.
 */
const V8_FLAGS = ['--max-semi-space-size=32', '--expose-gc', '--no-concurrent-array-buffer-sweeping'];

export type RunnerOptions = RunnerSettings & Pick<ChildOptions, 'niceness' | 'logger'>;

export interface RunOptions {
  /** Aborting kills the runner, which frees its CPU at once. */
  signal: AbortSignal;
  onProgress?: (fraction: number) => void;
}

const overLimit = (code: ErrorCode, limit: string): UserError =>
  new UserError(code, `The work was stopped at the limit of ${limit}. Ask for less at a time.`);

/** One runner process, which does one task at a time under its limits. */
export class Runner {
  /** The process's size after its last task that succeeded. */
  residentBytes = 0;
  private readonly child: Child<RunnerCalls>;

  constructor(private readonly options: RunnerOptions) {
    const { threads, megabytes, niceness, logger } = options;
    this.child = Child.start(new URL('runner.main.js', import.meta.url), {
      settings: { threads, megabytes } satisfies RunnerSettings,
      // The heap limit is set high so that the watchdog, which reports the cause, ends the process before V8 does.
      execArgv: [`--max-old-space-size=${Math.max(4096, megabytes)}`, ...V8_FLAGS],
      env: { GLIBC_TUNABLES },
      niceness,
      logger,
    });
  }

  get isUsable(): boolean {
    return this.child.isUsable;
  }

  get ended(): Promise<void> {
    return this.child.ended;
  }

  get megabytes(): number {
    return this.child.pid === undefined ? 0 : privateMegabytes(this.child.pid);
  }

  /** Throws a `UserError` if the task is refused or stopped at a limit. The time limit leaves out the process's start. */
  async run(request: TaskRequest, { signal, onProgress }: RunOptions): Promise<unknown> {
    signal.throwIfAborted();
    const { limits } = request;
    const abort = (): void => void this.kill(signal.reason as Error);
    let deadline: NodeJS.Timeout | undefined;
    const onEvent = (fraction: number): void => {
      if (fraction > 0) onProgress?.(fraction);
      if (!limits) return;
      const timeOut = (): void =>
        void this.kill(overLimit('time_limit', `${limits.seconds} s (${limits.timeSetting})`));
      deadline ??= setTimeout(timeOut, 1000 * limits.seconds);
    };
    signal.addEventListener('abort', abort);
    try {
      const { output, residentBytes } = await this.child.call('run', request, onEvent);
      this.residentBytes = residentBytes;
      return output;
    } catch (error) {
      if (!(error instanceof ChildEnded && error.lastWords.includes(OVER_MEMORY))) throw error;
      throw overLimit(
        'memory_limit',
        limits ? `${limits.megabytes} MB (TABLE_MEMORY_MB)` : `${this.options.megabytes} MB (RUNNER_MEMORY_MB)`,
      );
    } finally {
      clearTimeout(deadline);
      signal.removeEventListener('abort', abort);
    }
  }

  /** The task under way, if any, rejects with `reason`. */
  kill(reason?: Error): Promise<void> {
    return this.child.kill(reason);
  }
}
