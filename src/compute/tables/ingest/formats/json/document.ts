import { readSync } from 'node:fs';
import { MAX_RECORD_BYTES } from '../../records/record-scanner.js';
import { badJson } from './items.js';
import { isJson, unquoted } from './members.js';

const CHUNK_BYTES = 1 << 14;
const [LINE_FEED, SPACE, QUOTE, COMMA, COLON, BACKSLASH] = Buffer.from('\n ",:\\');
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('[]{}');

export type JsonKind = 'object' | 'array' | 'string' | 'other';

const kindOf = (byte: number): JsonKind =>
  byte === OPEN_OBJECT ? 'object' : byte === OPEN_ARRAY ? 'array' : byte === QUOTE ? 'string' : 'other';

/** A file of UTF-8 text, with the chunk of it that was read last. */
class Window {
  start = 0;
  bytes: Buffer = Buffer.alloc(0);

  constructor(readonly descriptor: number) {}

  read(start: number, end: number): Buffer {
    if (start >= this.start && end <= this.start + this.bytes.length) {
      return this.bytes.subarray(start - this.start, end - this.start);
    }
    const bytes = Buffer.allocUnsafe(end - start);
    return bytes.subarray(0, readSync(this.descriptor, bytes, 0, bytes.length, start));
  }

  moveTo(start: number, end: number): Buffer {
    this.bytes = this.read(start, end);
    this.start = start;
    return this.bytes;
  }
}

interface Place {
  /** The member's name, or the item's index. */
  key: string;
  kind: JsonKind;
  line: number;
  start: number;
  end: number;
}

/**
 * A value in a JSON file, known only by its range of bytes. Many values can be walked side by side, in little memory and
 * whatever their size. The syntax of a value is checked only by whoever takes its text.
 */
export class JsonNode {
  readonly key: string;
  readonly kind: JsonKind;
  readonly line: number;

  private constructor(
    private readonly window: Window,
    private readonly place: Place,
  ) {
    ({ key: this.key, kind: this.kind, line: this.line } = place);
  }

  /** The file must hold one array or object, with balanced brackets. */
  static root(descriptor: number, bytes: number, kind: JsonKind): JsonNode {
    return new JsonNode(new Window(descriptor), { key: '', kind, line: 1, start: 0, end: bytes });
  }

  get bytes(): number {
    return this.place.end - this.place.start;
  }

  /** The text is undefined if it exceeds `MAX_RECORD_BYTES`. */
  get text(): string | undefined {
    const { start, end } = this.place;
    return end - start > MAX_RECORD_BYTES ? undefined : this.window.read(start, end).toString().trim();
  }

  first(count: number): JsonNode[] {
    const nodes: JsonNode[] = [];
    for (const child of this.children()) if (nodes.push(child) === count) break;
    return nodes;
  }

  child(key: string): JsonNode | undefined {
    for (const child of this.children()) if (child.key === key) return child;
    return undefined;
  }

  *children(): Generator<JsonNode, undefined> {
    if (this.kind !== 'object' && this.kind !== 'array') return;
    const window = new Window(this.window.descriptor);
    let [depth, line, count, inString, escaped] = [0, this.line, 0, false, false];
    let key: string | undefined;
    let open: Place | undefined;
    for (let offset = this.place.start; offset < this.place.end; offset += CHUNK_BYTES) {
      const bytes = window.moveTo(offset, Math.min(offset + CHUNK_BYTES, this.place.end));
      for (let at = 0; at < bytes.length; at++) {
        const byte = bytes[at];
        if (byte === LINE_FEED) line++;
        if (inString) {
          inString = escaped || byte !== QUOTE;
          escaped = !escaped && byte === BACKSLASH;
          continue;
        }
        if (byte <= SPACE) continue;
        const closes = byte === CLOSE_ARRAY || byte === CLOSE_OBJECT;
        if (depth === 1 && (closes || byte === COMMA || byte === COLON)) {
          if (closes && !open && key === undefined) return;
          if (!open || (byte === COLON) !== (this.kind === 'object' && key === undefined)) throw invalid(line);
          open.end = offset + at;
          const node = new JsonNode(window, open);
          [key, open] = [byte === COLON ? node.asKey() : undefined, undefined];
          if (byte === COLON) continue;
          count++;
          yield node;
          if (closes) return;
          continue;
        }
        if (depth === 1) open ??= { key: key ?? String(count), kind: kindOf(byte), line, start: offset + at, end: 0 };
        if (byte === QUOTE) inString = true;
        else if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) depth++;
        else if (closes) depth--;
      }
    }
  }

  private asKey(): string {
    const { text = '' } = this;
    if (this.kind !== 'string' || !isJson(text)) throw invalid(this.line);
    return unquoted(text);
  }
}

const invalid = (line: number) => badJson(`The JSON is not valid on line ${line}.`);
