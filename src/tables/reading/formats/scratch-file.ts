import { closeSync, openSync, writeFileSync } from 'node:fs';
import { TableError } from '../../errors.js';

/** Bounds the disk space that a small compressed file can claim. */
export const MAX_UNPACKED_BYTES = 20 * 2 ** 30;
const FLUSH_CHARACTERS = 1 << 18;

export function checkUnpackedSize(bytes: number): void {
  if (bytes <= MAX_UNPACKED_BYTES) return;
  const limit = `${MAX_UNPACKED_BYTES / 2 ** 30} GB`;
  throw new TableError('file_too_large', `The file is over ${limit} when unpacked. Split it, or upload a sample.`);
}

export class ScratchFile {
  bytes = 0;
  private pending = '';

  constructor(private readonly descriptor: number) {}

  writeBytes(chunk: Buffer): void {
    checkUnpackedSize((this.bytes += chunk.length));
    writeFileSync(this.descriptor, chunk);
  }

  writeText(text: string): void {
    this.pending += text;
    if (this.pending.length >= FLUSH_CHARACTERS) this.flush();
  }

  flush(): void {
    this.writeBytes(Buffer.from(this.pending));
    this.pending = '';
  }
}

export async function writeScratchFile<Result>(
  path: string,
  fill: (file: ScratchFile) => Result | Promise<Result>,
): Promise<{ bytes: number; result: Result }> {
  const descriptor = openSync(path, 'w');
  try {
    const file = new ScratchFile(descriptor);
    const result = await fill(file);
    file.flush();
    return { bytes: file.bytes, result };
  } finally {
    closeSync(descriptor);
  }
}
