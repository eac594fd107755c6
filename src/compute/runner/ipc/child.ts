import { fork, type ChildProcess } from 'node:child_process';
import { setPriority, getPriority } from 'node:os';
import { limits, type Limits } from '../../../shared/limits.js';
import { Caller, type Handlers } from './calls.js';
import { isStopped } from './process-status.js';

const CHECK_MS = 1000;
/** After this many checks in a row have found a child stopped, it is resumed. If that does not help, it is killed. */
const STOPPED_CHECKS = { resume: 2, kill: 10 };
const LOWEST_PRIORITY = 19;
const MAX_LOGGED_CHARACTERS = 2000;

export interface ChildArgument<Settings> {
  limits: Limits;
  settings: Settings;
}

export interface ChildOptions {
  /** The child reads these with `readSettings`. */
  settings?: object;
  execArgv?: string[];
  env?: Record<string, string>;
  /** This value is added to the parent's niceness. */
  niceness?: number;
  logger: { warn(facts: object, message: string): void };
}

export class ChildEnded extends Error {
  /** `lastWords` is what the child wrote to its standard output. */
  constructor(
    cause: string,
    readonly lastWords = '',
  ) {
    super(`The runner process ended (${cause}), which can mean that the machine ran out of memory.`);
  }
}

/** A child process that answers calls. It gets none of the environment's settings, so it holds no credentials. */
export class Child<Served extends Handlers> extends Caller<Served> {
  readonly ended: Promise<void>;
  private stoppedChecks = 0;

  private constructor(
    private readonly subprocess: ChildProcess,
    private readonly logger: ChildOptions['logger'],
  ) {
    super({
      // A failed send means that the child has ended, which the `close` event reports.
      postMessage: (message: object) => subprocess.send(message, () => undefined),
      on: (event, listener) => subprocess.on(event, listener),
    });
    let lastWords = '';
    subprocess.stdout?.on('data', (text: Buffer) => (lastWords = text.toString()));
    // The child does not inherit standard error, where a stalled reader would block it.
    subprocess.stderr?.on('data', (text: Buffer) =>
      logger.warn(
        { childPid: subprocess.pid, text: text.toString().slice(0, MAX_LOGGED_CHARACTERS) },
        'a child process wrote to standard error',
      ),
    );
    const checks = setInterval(() => void this.resumeIfStopped(), CHECK_MS).unref();
    this.ended = new Promise<string>((resolve) => {
      subprocess.on('close', (code, signal) => resolve(signal ?? `exit code ${code}`));
      subprocess.on('error', (error) => resolve(error.message));
    }).then((cause) => {
      clearInterval(checks);
      this.fail(new ChildEnded(cause, lastWords));
    });
  }

  static start<Served extends Handlers>(entry: URL, options: ChildOptions): Child<Served> {
    const { settings, execArgv = [], env, niceness, logger } = options;
    const { PATH, LD_LIBRARY_PATH, SystemRoot } = process.env;
    const subprocess = fork(entry, [JSON.stringify({ limits, settings })], {
      serialization: 'advanced',
      env: { PATH, LD_LIBRARY_PATH, SystemRoot, TZ: 'UTC', ...env },
      execArgv,
      stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
    });
    try {
      if (niceness && subprocess.pid) setPriority(subprocess.pid, Math.min(LOWEST_PRIORITY, getPriority() + niceness));
    } catch {
      // Some sandboxes forbid `setPriority`, and the child then keeps the parent's priority.
    }
    return new Child(subprocess, logger);
  }

  get pid(): number | undefined {
    return this.subprocess.pid;
  }

  get isUsable(): boolean {
    const { connected, signalCode } = this.subprocess;
    return connected && signalCode === null && !this.hasFailed;
  }

  /** Calls that are under way reject at once with `reason`. */
  kill(reason: Error = new ChildEnded('SIGKILL')): Promise<void> {
    this.fail(reason);
    this.subprocess.kill('SIGKILL');
    return this.ended;
  }

  /** Checks are counted, not timed, so a child that was stopped together with its parent (Ctrl-Z) is left alone. */
  private async resumeIfStopped(): Promise<void> {
    const { pid } = this;
    this.stoppedChecks = pid !== undefined && this.isWaiting && (await isStopped(pid)) ? this.stoppedChecks + 1 : 0;
    if (this.stoppedChecks === STOPPED_CHECKS.resume) {
      this.logger.warn({ childPid: pid }, 'a child process was stopped while it had work, so it is resumed');
      this.subprocess.kill('SIGCONT');
    } else if (this.stoppedChecks === STOPPED_CHECKS.kill) {
      this.logger.warn({ childPid: pid }, 'a child process stays stopped, so it is replaced');
      await this.kill(new ChildEnded('killed because it was stopped'));
    }
  }
}
