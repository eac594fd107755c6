import { StringDecoder } from 'node:string_decoder';
import { TableError } from '../../errors.js';
import type { ByteSource } from '../records/byte-source.js';
import { MAX_RECORD_BYTES } from '../records/record-scanner.js';

/** The unvalidated text of one JSON row. */
export interface JsonItem {
  line: number;
  /** The text is undefined if it exceeds `MAX_RECORD_BYTES`. */
  text: string | undefined;
}

function* textChunks(source: ByteSource): Iterable<string> {
  const decoder = new StringDecoder();
  for (const chunk of source()) yield decoder.write(chunk);
}

function extended(text: string | undefined, more: string): string | undefined {
  return text === undefined || text.length + more.length > MAX_RECORD_BYTES ? undefined : text + more;
}

export function* jsonLines(source: ByteSource): Iterable<JsonItem> {
  let text: string | undefined = '';
  let line = 1;
  let endedInReturn = false;
  for (const chunk of textChunks(source)) {
    const parts = chunk.slice(endedInReturn && chunk.startsWith('\n') ? 1 : 0).split(/\r\n?|\n/);
    endedInReturn = chunk.endsWith('\r');
    for (const [index, part] of parts.entries()) {
      text = extended(text, part);
      if (index === parts.length - 1) break;
      if (text?.trim() !== '') yield { line, text };
      text = '';
      line++;
    }
  }
  if (text?.trim() !== '') yield { line, text };
}

/** Tracks the bracket depth, string state and line number of JSON text, one character at a time. */
class Nesting {
  depth = 0;
  line = 1;
  inString = false;
  private escaped = false;

  step(character: string): void {
    if (character === '\n') this.line++;
    if (this.escaped) this.escaped = false;
    else if (character === '"') this.inString = !this.inString;
    else if (this.inString) this.escaped = character === '\\';
    else if (character === '{' || character === '[') this.depth++;
    else if (character === '}' || character === ']') this.depth--;
  }
}

const badJson = (cause: string) => new TableError('bad_json', `${cause} Mend it, or write one object on each line.`);

/** Yields the items of one JSON array or, without `inArray`, concatenated objects that may span several lines. */
export function* jsonValues(source: ByteSource, inArray: boolean): Iterable<JsonItem> {
  const itemDepth = Number(inArray);
  const nesting = new Nesting();
  let item: JsonItem | undefined;
  let opened = false;
  for (const chunk of textChunks(source)) {
    let start = 0;
    for (let at = 0; at < chunk.length; at++) {
      const character = chunk[at];
      const { depth, line } = nesting;
      nesting.step(character);
      if (nesting.inString ? item : character <= ' ') continue;
      if (depth < itemDepth) {
        if (opened) throw badJson(`The JSON array is followed by more text, on line ${line}.`);
        opened = true;
        continue;
      }
      const separates = depth === itemDepth && (character === ',' || nesting.depth < itemDepth);
      if (!item && !separates) [item, start] = [{ line, text: '' }, at];
      if (item && (separates || (!inArray && depth > 0 && nesting.depth === 0))) {
        yield { line: item.line, text: extended(item.text, chunk.slice(start, separates ? at : at + 1)) };
        item = undefined;
      }
    }
    if (item) item.text = extended(item.text, chunk.slice(start));
  }
  if (item || nesting.depth !== 0) {
    throw badJson(`The JSON is cut short, or a bracket or quote from line ${item?.line ?? 1} on is never closed.`);
  }
}
