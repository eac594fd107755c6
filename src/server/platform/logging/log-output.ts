import { writeSync } from 'node:fs';

const MAX_WAITING_BYTES = 2 ** 20;
const RETRY_MS = 100;
/** At exit, a slow reader gets this many pauses in which to take the last lines. */
const EXIT_RETRIES = 10;

/**
 * Node leaves terminals in blocking mode, and starting a child that inherits a pipe puts that back into it. Node has no
 * public call to change the mode, and a write from another thread would block the process's exit instead. Files have no handle.
 */
export function makeNonBlocking(stream: NodeJS.WriteStream): void {
  const { _handle: handle } = stream as { _handle?: { setBlocking?: (isBlocking: boolean) => void } };
  if (process.platform !== 'win32') handle?.setBlocking?.(false);
}

/** Standard error, written without waiting or throwing. What it does not take waits in a buffer that drops its oldest lines. */
export class LogOutput {
  /** The unwritten end of the current line. It is never dropped, so that every line is whole. */
  private rest: Buffer = Buffer.alloc(0);
  private readonly waiting: Buffer[] = [];
  private waitingBytes = 0;
  private dropped = 0;
  private retry?: NodeJS.Timeout;

  /** `describeLoss` gives the line that stands in for the dropped ones. */
  constructor(private readonly describeLoss: (dropped: number) => string) {}

  write(line: string): void {
    const bytes = Buffer.from(line);
    this.waiting.push(bytes);
    this.waitingBytes += bytes.length;
    if (!this.retry) this.flushOrRetry();
    for (; this.waitingBytes > MAX_WAITING_BYTES; this.dropped++) this.takeOldest();
  }

  /** This blocks, for a second at most, so it is only for the process's exit. */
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
