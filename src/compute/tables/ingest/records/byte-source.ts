import { closeSync, openSync, readSync } from 'node:fs';

/** Where the cells lie in a spool's lines. Shorter lines are padded to `width`. */
export interface SpoolShape {
  firstField: number;
  width: number;
}

/** Bytes that can be read from the start any number of times. */
export interface ByteSource {
  (): Iterable<Buffer>;
  /** Set if they are a spool of another format's cells, and not the user's text. */
  spool?: SpoolShape;
  /** Set if a quote is a character like any other. */
  unquoted?: boolean;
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
