import { writeSync } from 'node:fs';

const MAX_WAITING_BYTES = 2 ** 20;
const RETRY_MS = 100;
/** At exit, writing the last lines to a slow reader is retried this many times. */
const EXIT_RETRIES = 10;

/**
 * Puts a stream in non-blocking mode. Node leaves terminals in blocking mode, and a pipe returns to it when a child
 * inherits it. This uses the private `_handle`, which files lack: Node has no public call for it, and writing from
 * another thread would block the process's exit instead.
 */
export function makeNonBlocking(stream: NodeJS.WriteStream): void {
  const { _handle: handle } = stream as { _handle?: { setBlocking?: (isBlocking: boolean) => void } };
  if (process.platform !== 'win32') handle?.setBlocking?.(false);
}

/**
 * Writes to standard error without blocking or throwing. Unwritten lines wait in a bounded buffer that drops the
 * oldest.
 */
export class LogOutput {
  /** The unwritten end of the current line. It is never dropped, so that every line is whole. */
  private rest: Buffer = Buffer.alloc(0);
  private readonly waiting: Buffer[] = [];
  private waitingBytes = 0;
  private dropped = 0;
  private retry?: NodeJS.Timeout;

  /** `describeLoss` builds the log line that reports the dropped lines. */
  constructor(private readonly describeLoss: (dropped: number) => string) {}

  write(line: string): void {
    const bytes = Buffer.from(line);
    this.waiting.push(bytes);
    this.waitingBytes += bytes.length;
    if (!this.retry) this.flushOrRetry();
    for (; this.waitingBytes > MAX_WAITING_BYTES; this.dropped++) this.takeOldest();
  }

  /** Flushes the buffer. It blocks for up to a second, so call it only at exit. */
  finish(): void {
    const pause = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
    for (let retries = 0; !this.flush() && retries < EXIT_RETRIES; retries++) Atomics.wait(pause, 0, 0, RETRY_MS);
  }

  private flushOrRetry(): void {
    this.retry = this.flush() ? undefined : setTimeout(() => this.flushOrRetry(), RETRY_MS).unref();
  }

  /** Returns whether everything was written. */
  private flush(): boolean {
    makeNonBlocking(process.stderr);
    try {
      for (;;) {
        while (this.rest.length > 0) this.rest = this.rest.subarray(writeSync(process.stderr.fd, this.rest));
        const next = this.dropped > 0 ? Buffer.from(this.describeLoss(this.dropped)) : this.takeOldest();
        if (!next) return true;
        [this.rest, this.dropped] = [next, 0];
      }
    } catch {
      // The pipe is full or closed, or the disk is full.
      return false;
    }
  }

  private takeOldest(): Buffer | undefined {
    const line = this.waiting.shift();
    this.waitingBytes -= line?.length ?? 0;
    return line;
  }
}
