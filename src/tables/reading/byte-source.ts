import { closeSync, openSync, readSync } from 'node:fs';

/** Bytes that can be read from the start any number of times. A compressed file would be one more kind of source. */
export type ByteSource = () => Iterable<Buffer>;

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
