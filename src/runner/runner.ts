import { fork, type ChildProcess } from 'node:child_process';
import { setPriority } from 'node:os';
import type { Outcome, Reply, Request } from './protocol.js';

/** Predictions come first when a fit wants every core. */
const NICENESS = 10;

export interface RunOptions {
  /** Aborting kills the runner, which frees its CPU at once. */
  signal: AbortSignal;
  onProgress?: (fraction: number) => void;
}

/** One child process. It gets no settings, so it holds no credentials. */
export class Runner {
  residentBytes = 0;
  private readonly child: ChildProcess;
  private readonly ended: Promise<string>;
  private onReply?: (reply: Reply) => void;
  private onEnd?: (cause: string) => void;

  constructor(threads: number) {
    const { PATH, LD_LIBRARY_PATH, SystemRoot } = process.env;
    this.child = fork(new URL('runner.main.js', import.meta.url), [String(threads)], {
      serialization: 'advanced',
      env: { PATH, LD_LIBRARY_PATH, SystemRoot, TZ: 'UTC' },
      execArgv: [],
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    this.child.on('message', (reply: Reply) => this.onReply?.(reply));
    this.ended = new Promise((resolve) => {
      this.child.on('exit', (code, signal) => resolve(signal ?? `exit code ${code}`));
      this.child.on('error', (error) => resolve(error.message));
    });
    void this.ended.then((cause) => this.onEnd?.(cause));
    this.lowerPriority();
  }

  get isUsable(): boolean {
    return this.child.connected && !this.child.killed;
  }

  /** Rejects when the process ends first. */
  async run(request: Request, { signal, onProgress }: RunOptions): Promise<Outcome> {
    signal.throwIfAborted();
    const kill = (): void => void this.kill();
    signal.addEventListener('abort', kill);
    try {
      return await new Promise<Outcome>((resolve, reject) => {
        this.onReply = (reply) => {
          if (reply.kind === 'progress') return onProgress?.(reply.fraction);
          this.residentBytes = reply.residentBytes;
          resolve(reply);
        };
        this.onEnd = (cause) =>
          reject(
            signal.aborted
              ? (signal.reason as Error)
              : new Error(`The runner process ended (${cause}), which can mean that it ran out of memory.`),
          );
        this.child.send(request);
      });
    } finally {
      this.onReply = this.onEnd = undefined;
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
