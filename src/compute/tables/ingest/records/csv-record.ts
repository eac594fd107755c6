/**
 * The ways in which a field can be quoted. The last two occur only in spools, where LITERAL marks a value that the
 * source format typed as a number or boolean.
 */
export const [BARE, QUOTED, DOUBLED_QUOTES, BACKSLASHED_QUOTES, JSON_ESCAPES, LITERAL] = [0, 1, 2, 3, 4, 5];
const SPACE = 32;

/** One CSV record, held as byte offsets into a UTF-8 buffer. A field is decoded to a string only on demand. */
export class CsvRecord {
  /** Field `i` is `bytes[starts[i] .. ends[i])`, without its quotes. */
  bytes: Buffer = Buffer.alloc(0);
  starts: Int32Array = new Int32Array(64);
  ends: Int32Array = new Int32Array(64);
  quoting: Int32Array = new Int32Array(64);
  fieldCount = 0;
  /** The 1-based line on which the record starts. */
  line = 0;
  /** The quoted name of the record's file, if the table has several. */
  file: string | undefined;

  /** What follows the word "line" in a message. */
  get place(): number | string {
    return this.file === undefined ? this.line : `${this.line} of ${this.file}`;
  }

  /** Returns a field's unescaped, trimmed text, or an empty string if the record has no such field. */
  text(field: number): string {
    if (field >= this.fieldCount) return '';
    const raw = this.bytes.toString('utf8', this.starts[field], this.ends[field]);
    if (this.quoting[field] === JSON_ESCAPES && raw.includes('\\')) return (JSON.parse(`"${raw}"`) as string).trim();
    const text = raw.trim();
    if (this.quoting[field] === DOUBLED_QUOTES) return text.replaceAll('""', '"');
    return this.quoting[field] === BACKSLASHED_QUOTES ? text.replace(/\\(["\\])/g, '$1') : text;
  }

  texts(): string[] {
    return Array.from({ length: this.fieldCount }, (_, field) => this.text(field));
  }

  isQuoted(field: number): boolean {
    return this.quoting[field] !== BARE && this.quoting[field] !== LITERAL;
  }

  isBlank(field: number): boolean {
    if (this.starts[field] === this.ends[field]) return true;
    const first = this.bytes[this.starts[field]];
    return (first <= SPACE || first > 127) && this.text(field) === '';
  }

  /** Moves the fields of `other` into this record by swapping their offset arrays, which avoids a copy. */
  takeOver(other: CsvRecord): void {
    const { starts, ends, quoting } = this;
    this.bytes = other.bytes;
    this.fieldCount = other.fieldCount;
    this.line = other.line;
    this.file = other.file;
    this.starts = other.starts;
    this.ends = other.ends;
    this.quoting = other.quoting;
    other.starts = starts;
    other.ends = ends;
    other.quoting = quoting;
  }

  protected grow(): void {
    const doubled = (values: Int32Array) => {
      const grown = new Int32Array(values.length * 2);
      grown.set(values);
      return grown;
    };
    this.starts = doubled(this.starts);
    this.ends = doubled(this.ends);
    this.quoting = doubled(this.quoting);
  }
}
