import { createReadStream, createWriteStream } from 'node:fs';
import { open, readFile, stat, truncate, type FileHandle } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';

const MAX_BYTES = 5 * 2 ** 20;

/** The embedded server's log, which is kept across restarts. */
export class PostgresLog {
  /** The byte offset at which the output of the most recently started program begins. */
  private offset = 0;

  constructor(readonly path: string) {}

  async openForProgram(): Promise<FileHandle> {
    await this.rotate();
    const file = await open(this.path, 'a', 0o600);
    this.offset = (await file.stat()).size;
    return file;
  }

  /** Moves the end of a long log to `.1`. It copies and truncates, because the server keeps the file open. */
  async rotate(): Promise<void> {
    const size = (await stat(this.path).catch(() => undefined))?.size ?? 0;
    if (size <= MAX_BYTES) return;
    const older = createWriteStream(`${this.path}.1`, { mode: 0o600 });
    // The copy fails on a full disk, where truncating is needed most, so its error is ignored.
    await pipeline(createReadStream(this.path, { start: size - MAX_BYTES }), older).catch(() => undefined);
    await truncate(this.path);
    this.offset = 0;
  }

  /** Returns the last program's error messages from the log, on one line. */
  async lastComplaint(): Promise<string> {
    const lines = (await readFile(this.path)).subarray(this.offset).toString().trim().split(/\r?\n/);
    const complaints = lines
      .filter((line) => !/the database system is/.test(line))
      .flatMap((line) => /(?:FATAL|PANIC|DETAIL|error):\s+(.*)/.exec(line)?.[1] ?? []);
    return (complaints.length > 0 ? complaints.slice(0, 2).join('; ') : lines.slice(-4).join(' ')).replace(/\.$/, '');
  }
}
