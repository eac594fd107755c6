import { TableError } from '../../../errors.js';
import type { ByteSource } from '../../records/byte-source.js';
import { extended, type Passage, textChunks } from '../text-lines.js';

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

export const badJson = (cause: string) =>
  new TableError('bad_json', `${cause} Mend it, or write one object on each line.`);

/** Yields the items of one JSON array or, without `inArray`, concatenated objects that may span several lines. */
export function* jsonValues(source: ByteSource, inArray: boolean): Iterable<Passage> {
  const itemDepth = Number(inArray);
  const nesting = new Nesting();
  let item: Passage | undefined;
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
