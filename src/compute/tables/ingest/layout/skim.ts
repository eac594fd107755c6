import type { ByteSource } from '../records/byte-source.js';

/** What one pass over a file's bytes finds without parsing them. Each excerpt starts at the start of a line. */
export interface Skim {
  hasNul: boolean;
  /** The lines from the first backslash before a quote on, if there is one. */
  escapes?: Buffer;
  lastLines: Buffer;
}

const EXCERPT_BYTES = 256 << 10;
const [LF, CR] = [10, 13];

export function skim(source: ByteSource): Skim {
  let hasNul = false;
  let escapes: Buffer | undefined;
  let last: Buffer = Buffer.alloc(0);
  for (const chunk of source()) {
    hasNul ||= chunk.includes(0);
    const at = escapes || source.spool ? -1 : chunk.indexOf('\\"');
    if (at >= 0) {
      const start = Math.max(chunk.lastIndexOf(LF, at), chunk.lastIndexOf(CR, at)) + 1;
      escapes = chunk.subarray(start, at + EXCERPT_BYTES);
    }
    last = (chunk.length < EXCERPT_BYTES && last.length > 0 ? Buffer.concat([last, chunk]) : chunk).subarray(
      -EXCERPT_BYTES,
    );
  }
  const start = last.length < EXCERPT_BYTES ? 0 : last.findIndex((byte) => byte === LF || byte === CR) + 1;
  return { hasNul, escapes, lastLines: last.subarray(start) };
}
