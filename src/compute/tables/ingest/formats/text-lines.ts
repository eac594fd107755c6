import { StringDecoder } from 'node:string_decoder';
import type { ByteSource } from '../records/byte-source.js';
import { MAX_RECORD_BYTES } from '../records/record-scanner.js';

/** A piece of text and the line that it starts on. */
export interface Passage {
  line: number;
  /** The text is undefined if it is too long to hold. */
  text: string | undefined;
}

export function* textChunks(source: ByteSource): Iterable<string> {
  const decoder = new StringDecoder();
  for (const chunk of source()) yield decoder.write(chunk);
}

export function extended(text: string | undefined, more: string, limit = MAX_RECORD_BYTES): string | undefined {
  return text === undefined || text.length + more.length > limit ? undefined : text + more;
}

/** Yields the lines that are not blank. */
export function* textLines(source: ByteSource, limit?: number): Iterable<Passage> {
  let text: string | undefined = '';
  let line = 1;
  let endedInReturn = false;
  for (const chunk of textChunks(source)) {
    const parts = chunk.slice(endedInReturn && chunk.startsWith('\n') ? 1 : 0).split(/\r\n?|\n/);
    endedInReturn = chunk.endsWith('\r');
    for (const [index, part] of parts.entries()) {
      text = extended(text, part, limit);
      if (index === parts.length - 1) break;
      if (text?.trim() !== '') yield { line, text };
      text = '';
      line++;
    }
  }
  if (text?.trim() !== '') yield { line, text };
}
