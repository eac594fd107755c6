import type { ChildProcess } from 'node:child_process';
import { setPriority } from 'node:os';
import { forkBare } from './fork.js';
import { OVER_MEMORY, type Outcome, type Reply, type Request, type RunnerSettings } from './protocol.js';

/** Predictions come first when a fit wants every core. */
const NICENESS = 19;

/**
 * A fit makes and drops columns of many megabytes. By default glibc maps each afresh in small pages, and the page faults
 * can take as long as the fit. These have it use huge pages and keep some freed memory. Other systems ignore them.
 */
const GLIBC_TUNABLES = ['hugetlb=1', `mmap_threshold=${2 ** 25}`, `trim_threshold=${2 ** 29}`]
  .map((setting) => `glibc.malloc.${setting}`)
  .join(':');

/** Room for a text column's young strings, and a way to free one dataset before the next is loaded. */
const V8_FLAGS = ['--max-semi-space-size=32', '--expose-gc', '--no-concurrent-array-buffer-sweeping'];

export interface RunOptions {
  /** Aborting kills the runner, which frees its CPU at once. */
  signal: AbortSignal;
  onProgress?: (fraction: number) => void;
}

export class RunnerEnded extends Error {
  constructor(cause: string) {
    super(`The runner process ended (${cause}), which can mean that the machine ran out of memory.`);
  }
}

const overLimit = (code: string, limit: string): Outcome => ({
  kind: 'refused',
  code,
  message: `The work was stopped at the limit of ${limit}. Ask for less at a time.`,
});

/** One child process. */
export class Runner {
  residentBytes = 0;
  private readonly child: ChildProcess;
  private readonly ended: Promise<string>;
  private onReply?: (reply: Reply) => void;
  private onEnd?: (cause: string) => void;

  constructor(private readonly settings: RunnerSettings) {
    // The heap may grow until the watchdog, which can say why, ends the process.
    this.child = forkBare(new URL('runner.main.js', import.meta.url), settings, {
      execArgv: [`--max-old-space-size=${Math.max(4096, settings.megabytes)}`, ...V8_FLAGS],
      env: { GLIBC_TUNABLES },
    });
    this.child.on('message', (reply: Reply) => this.onReply?.(reply));
    let isOverMemory = false;
    this.child.stdout?.on('data', (text: Buffer) => (isOverMemory ||= text.includes(OVER_MEMORY)));
    this.ended = new Promise((resolve) => {
      this.child.on('close', (code, signal) => resolve(isOverMemory ? OVER_MEMORY : (signal ?? `exit code ${code}`)));
      this.child.on('error', (error) => resolve(error.message));
    });
    void this.ended.then((cause) => this.onEnd?.(cause));
    this.lowerPriority();
  }

  get isUsable(): boolean {
    return this.child.connected && !this.child.killed && this.child.signalCode === null;
  }

  /** Rejects when the process ends first, unless it was ended at a limit. */
  async run(request: Request, { signal, onProgress }: RunOptions): Promise<Outcome> {
    signal.throwIfAborted();
    const { limits } = request;
    const kill = (): void => void this.kill();
    signal.addEventListener('abort', kill);
    let deadline: NodeJS.Timeout | undefined;
    try {
      return await new Promise<Outcome>((resolve, reject) => {
        this.onReply = (reply) => {
          if (reply.kind === 'progress') return onProgress?.(reply.fraction);
          this.residentBytes = reply.residentBytes;
          resolve(reply);
        };
        this.onEnd = (cause) => {
          if (cause !== OVER_MEMORY) return reject(signal.aborted ? (signal.reason as Error) : new RunnerEnded(cause));
          resolve(
            overLimit(
              'memory_limit',
              limits ? `${limits.megabytes} MB (TABLE_MEMORY_MB)` : `${this.settings.megabytes} MB (RUNNER_MEMORY_MB)`,
            ),
          );
        };
        if (limits) {
          deadline = setTimeout(() => {
            kill();
            resolve(overLimit('time_limit', `${limits.seconds} s (${limits.timeSetting})`));
          }, 1000 * limits.seconds);
        }
        this.child.send(request);
      });
    } finally {
      this.onReply = this.onEnd = undefined;
      clearTimeout(deadline);
      signal.removeEventListener('abort', kill);
    }
  }

  async kill(): Promise<void> {
    this.child.kill('SIGKILL');
    await this.ended;
  }

  private lowerPriority(): void {
    try {
      if (this.child.pid) setPriority(this.child.pid, NICENESS);
    } catch {
      // The server already runs at a lower priority, which the runner has inherited.
    }
  }
}
