import { closeSync, openSync, writeFileSync } from 'node:fs';
import { limits, theLimit } from '../../../../shared/limits.js';
import { TableError } from '../../errors.js';

const FLUSH_CHARACTERS = 1 << 18;

/** Limits the disk space that a compressed upload can take, which guards against zip bombs. */
export function checkUnpackedSize(bytes: number): void {
  if (bytes <= limits.MAX_UNPACKED_MB * 2 ** 20) return;
  throw new TableError(
    'file_too_large',
    `Unpacked, the file is over ${theLimit('MAX_UNPACKED_MB')}. Split it, or upload a sample.`,
  );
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
