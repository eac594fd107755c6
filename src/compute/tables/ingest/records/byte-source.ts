import { closeSync, openSync, readSync } from 'node:fs';

/** The range of a spool's fields that holds the table. Shorter lines are padded to `width`. */
export interface SpoolShape {
  firstField: number;
  width: number;
}

/** A byte stream that can be reopened and read from the start any number of times. */
export interface ByteSource {
  (): Iterable<Buffer>;
  /** This is set if the bytes are a spool (see formats/spool.ts) and not the user's own text. */
  spool?: SpoolShape;
  /** This is set by `quote=none`, which makes quotes ordinary characters. */
  unquoted?: boolean;
  /** This is set if the file writes a quote within quotes as \" and not as "". */
  backslashes?: boolean;
}

export function withoutQuoting(source: ByteSource): ByteSource {
  return Object.assign(() => source(), { unquoted: true });
}

const CHUNK_BYTES = 1 << 20;

export function fileSource(path: string): ByteSource {
  return function* () {
    const file = openSync(path, 'r');
    try {
      for (;;) {
        const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
        const size = readSync(file, chunk);
        if (size === 0) return;
        yield chunk.subarray(0, size);
      }
    } finally {
      closeSync(file);
    }
  };
}

export function firstChunk(source: ByteSource): Buffer {
  for (const chunk of source()) return chunk;
  return Buffer.alloc(0);
}
