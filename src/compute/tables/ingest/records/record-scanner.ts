import type { ByteSource, SpoolShape } from './byte-source.js';
import { BACKSLASHED_QUOTES, BARE, CsvRecord, DOUBLED_QUOTES, JSON_ESCAPES, LITERAL, QUOTED } from './csv-record.js';

const [TAB, LF, CR, SPACE, QUOTE, BACKSLASH, DOS_END_OF_FILE] = [9, 10, 13, 32, 34, 92, 26];
/** The scan methods return these sentinel values instead of a byte position. */
const [INCOMPLETE, UNCLOSED, NOT_QUOTED] = [-1, -2, -3];

/** This limit bounds the memory that an unclosed quote can take. */
export const MAX_RECORD_BYTES = 32 << 20;

/**
 * A streaming CSV tokenizer that allocates no string for a field. The scanner itself holds the current record. DuckDB's
 * CSV reader rejects mixed line endings and cannot report a record's line number, and csv-parse is too slow for large
 * files.
 */
export class RecordScanner extends CsvRecord {
  /** A record with a fault has no fields. Scanning resumes at its second line. */
  fault: 'unclosed_quote' | 'row_too_long' | undefined;
  quotedLineBreaks = 0;
  /** Counts the fields that could only be read with the other way of escaping quotes than the file's. */
  oddEscapes = 0;

  private readonly chunks: Iterator<Buffer>;
  private readonly delimiter: number;
  private position = 0;
  private nextLine = 1;
  private atEnd = false;

  constructor(
    chunks: Iterable<Buffer>,
    delimiter: string,
    private readonly spool?: SpoolShape,
    private readonly unquoted = false,
    private readonly backslashes = spool !== undefined,
  ) {
    super();
    this.chunks = chunks[Symbol.iterator]();
    this.delimiter = delimiter.charCodeAt(0);
  }

  /** Skips physical lines and ignores any quotes in them. */
  skipLines(count: number): void {
    for (let skipped = 0; skipped < count && this.hasMore(); skipped++) this.skipLine();
  }

  next(): boolean {
    if (!this.hasMore()) return false;
    this.line = this.nextLine;
    this.fault = undefined;
    let end = this.scanRecord();
    while (end === INCOMPLETE && this.bytes.length - this.position <= MAX_RECORD_BYTES) {
      this.readChunk();
      end = this.scanRecord();
    }
    if (end >= 0) {
      this.position = end;
      this.nextLine += 1 + this.quotedLineBreaks;
      if (this.spool) this.pad(this.spool.width);
    } else {
      this.fault = end === UNCLOSED || this.quotedLineBreaks > 0 ? 'unclosed_quote' : 'row_too_long';
      this.fieldCount = 0;
      this.skipLine();
    }
    return true;
  }

  /** Releases the source when scanning stops early. */
  close(): void {
    this.chunks.return?.();
  }

  private pad(width: number): void {
    if (this.fieldCount >= width) return;
    while (this.starts.length < width) this.grow();
    const end = this.ends[this.fieldCount - 1];
    this.starts.fill(end, this.fieldCount, width);
    this.ends.fill(end, this.fieldCount, width);
    this.quoting.fill(BARE, this.fieldCount, width);
    this.fieldCount = width;
  }

  private hasMore(): boolean {
    while (this.position >= this.bytes.length - 1 && !this.atEnd) this.readChunk();
    const left = this.bytes.length - this.position;
    return left > 1 || (left === 1 && this.bytes[this.position] !== DOS_END_OF_FILE);
  }

  private readChunk(): void {
    const chunk = this.chunks.next();
    if (chunk.done) {
      this.atEnd = true;
      return;
    }
    this.bytes = Buffer.concat([this.bytes.subarray(this.position), chunk.value]);
    this.position = 0;
  }

  private skipLine(): void {
    for (;;) {
      const { bytes } = this;
      while (this.position < bytes.length && bytes[this.position] !== LF && bytes[this.position] !== CR) {
        this.position++;
      }
      const end = this.afterLineEnd(this.position);
      if (end >= 0) {
        this.position = end;
        this.nextLine++;
        return;
      }
      this.readChunk();
    }
  }

  /** Returns the position after a line ending: LF, CRLF, CR, or the CR CR LF that Windows' text mode makes of CRLF. */
  private afterLineEnd(at: number): number {
    const { bytes } = this;
    if (at < bytes.length && bytes[at] === LF) return at + 1;
    if (at + 2 >= bytes.length && !this.atEnd) return INCOMPLETE;
    if (at + 1 >= bytes.length) return bytes.length;
    if (bytes[at + 1] === LF) return at + 2;
    return bytes[at + 1] === CR && bytes[at + 2] === LF ? at + 3 : at + 1;
  }

  private scanRecord(): number {
    const { bytes, delimiter, spool } = this;
    const size = bytes.length;
    const bare = spool ? LITERAL : BARE;
    let at = this.position;
    if (spool && bytes[at] === delimiter) at += spool.firstField;
    this.quotedLineBreaks = 0;
    for (let field = 0; ; field++) {
      if (field === this.starts.length) this.grow();
      at = this.afterPadding(at);
      const opensQuote = at < size && bytes[at] === QUOTE && !this.unquoted;
      const end = opensQuote ? this.scanQuoted(field, at + 1, this.backslashes) : NOT_QUOTED;
      if (end === NOT_QUOTED) {
        this.starts[field] = at;
        for (; at < size; at++) {
          const byte = bytes[at];
          if (byte === delimiter || (byte <= CR && (byte === LF || byte === CR))) break;
        }
        this.ends[field] = at;
        this.quoting[field] = bare;
      } else if (end < 0) {
        return end;
      } else {
        at = end;
      }
      if (at >= size || bytes[at] !== delimiter) {
        // Spaces at the end of a space-separated line do not start another field.
        const isPadding = delimiter === SPACE && field > 0 && this.starts[field] === at;
        this.fieldCount = isPadding ? field : field + 1;
        return this.afterLineEnd(at);
      }
      at++;
    }
  }

  /** Skips the spaces and tabs around a field. If the delimiter is a space, a run of spaces therefore counts as one. */
  private afterPadding(from: number): number {
    const { bytes } = this;
    let at = from;
    while (at < bytes.length && (bytes[at] === SPACE || (bytes[at] === TAB && this.delimiter !== TAB))) at++;
    return at;
  }

  private scanQuoted(field: number, start: number, backslashes: boolean): number {
    const { bytes, delimiter } = this;
    let quoting = this.spool ? JSON_ESCAPES : QUOTED;
    let lineBreaks = 0;
    let at = start;
    for (; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === QUOTE) {
        if (backslashes || bytes[at + 1] !== QUOTE) break;
        quoting = DOUBLED_QUOTES;
        at++;
      } else if (byte === LF || (byte === CR && bytes[at + 1] !== LF)) lineBreaks++;
      else if (backslashes && byte === BACKSLASH && bytes[at + 1] > CR) {
        if (!this.spool) quoting = BACKSLASHED_QUOTES;
        at++;
      }
    }
    const end = delimiter === SPACE ? at + 1 : this.afterPadding(at + 1);
    const cutShort = end >= bytes.length && !this.atEnd;
    const endsField = end >= bytes.length || bytes[end] === delimiter || bytes[end] === LF || bytes[end] === CR;
    if (!endsField) {
      const mayBeOtherEscape = backslashes ? bytes[at + 1] === QUOTE : bytes[at - 1] === BACKSLASH;
      if (mayBeOtherEscape && backslashes === this.backslashes && !this.spool) {
        this.oddEscapes++;
        return this.scanQuoted(field, start, !backslashes);
      }
      // If text follows the closing quote on the same line, as in `"Big" Joe`, the quotes are literal text.
      return lineBreaks > 0 ? UNCLOSED : NOT_QUOTED;
    }
    this.quotedLineBreaks += lineBreaks;
    if (cutShort) return INCOMPLETE;
    if (at >= bytes.length) return UNCLOSED;
    this.starts[field] = start;
    this.ends[field] = at;
    this.quoting[field] = quoting;
    return end;
  }
}

/** Scans a source by its own quoting rules. `chunks` may be an excerpt that starts at the start of a line. */
export function scan(source: ByteSource, delimiter: string, chunks = source()): RecordScanner {
  return new RecordScanner(chunks, delimiter, source.spool, source.unquoted, source.backslashes);
}
