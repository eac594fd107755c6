/** The last two occur in spools. A literal is a number or boolean by its file's own account. */
export const [BARE, QUOTED, DOUBLED_QUOTES, BACKSLASHED_QUOTES, JSON_ESCAPES, LITERAL] = [0, 1, 2, 3, 4, 5];
const SPACE = 32;

/** Where a record's fields lie in UTF-8 bytes. A field becomes a string only on demand. */
export class CsvRecord {
  /** Field `i` is `bytes[starts[i] .. ends[i])`, without its quotes. */
  bytes: Buffer = Buffer.alloc(0);
  starts: Int32Array = new Int32Array(64);
  ends: Int32Array = new Int32Array(64);
  quoting: Int32Array = new Int32Array(64);
  fieldCount = 0;
  /** The line on which the record starts, from 1. */
  line = 0;

  /** Unescaped and trimmed. A field that the record lacks is empty. */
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

  /** Takes the fields of `other` without copying, and leaves it these arrays to fill again. */
  takeOver(other: CsvRecord): void {
    const { starts, ends, quoting } = this;
    this.bytes = other.bytes;
    this.fieldCount = other.fieldCount;
    this.line = other.line;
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
