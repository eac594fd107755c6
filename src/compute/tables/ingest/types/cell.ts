import type { DecimalMark } from '../../table-schema.js';
import { CsvRecord, LITERAL } from '../records/csv-record.js';

const [COMMA, MINUS, POINT, ZERO] = [44, 45, 46, 48];
/**
 * Up to this many digits, the mantissa and the power of ten are exact doubles, so one division is correctly rounded.
 */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

/**
 * A reusable view of one field of a record. Plain numbers, which make up most of a large file, are parsed directly from
 * the bytes. This is only a fast path: `parseNumberText` gives the same result.
 */
export class Cell {
  /**
   * True if the cell is digits with an optional minus sign, at most one point or comma, and no leading zero. `value`,
   * `mark`, `ambiguous`, `decimals` and `endsInZero` are valid only then.
   */
  plain = false;
  /** The number, with `mark` taken as the decimal mark. */
  value = 0.5;
  mark: DecimalMark | undefined;
  /** True if the mark could also be a thousands separator, as in 1,234. */
  ambiguous = false;
  /** The number of digits after the mark. */
  decimals = 0;
  endsInZero = false;

  record = new CsvRecord();
  private field = 0;
  private decoded: string | undefined;

  get text(): string {
    return (this.decoded ??= this.record.text(this.field));
  }

  /**
   * The text to parse as a number. A typed 1.234 from JSON or XLSX gets a trailing zero, so that its point is never
   * taken as a thousands separator.
   */
  get numeral(): string {
    const isLiteral = this.plain && this.mark !== undefined && this.record.quoting[this.field] === LITERAL;
    return isLiteral ? `${this.text}0` : this.text;
  }

  load(record: CsvRecord, field: number): void {
    this.record = record;
    this.field = field;
    const empty = field >= record.fieldCount || record.starts[field] === record.ends[field];
    this.decoded = empty ? '' : undefined;
    this.plain = !empty && this.readPlain(record.bytes, record.starts[field], record.ends[field]);
  }

  private readPlain(bytes: Buffer, start: number, end: number): boolean {
    const first = start + Number(bytes[start] === MINUS);
    let digits = 0;
    let markAt = end;
    for (let at = first; at < end; at++) {
      const byte = bytes[at];
      if (byte >= ZERO && byte <= ZERO + 9) digits = digits * 10 + (byte - ZERO);
      else if (markAt === end && (byte === POINT || byte === COMMA)) markAt = at;
      else return false;
    }
    const wholeDigits = markAt - first;
    const decimals = markAt === end ? 0 : end - markAt - 1;
    const startsWithZero = bytes[first] === ZERO;
    if (wholeDigits === 0 || wholeDigits > EXACT_DIGITS || markAt === end - 1) return false;
    if (startsWithZero && wholeDigits > 1) return false;
    this.mark = markAt === end ? undefined : bytes[markAt] === POINT ? '.' : ',';
    this.decimals = decimals;
    this.endsInZero = bytes[end - 1] === ZERO;
    this.ambiguous =
      decimals === 3 && wholeDigits <= 3 && !startsWithZero && this.record.quoting[this.field] !== LITERAL;
    // The sign is a factor because a branch on it would often be mispredicted. Adding zero turns -0 into 0.
    const sign = 1 - 2 * (first - start);
    if (wholeDigits + decimals <= EXACT_DIGITS) this.value = (sign * digits) / POWERS_OF_TEN[decimals] + 0;
    else if (this.mark === '.') this.value = Number(bytes.toString('latin1', start, end)) + 0;
    else return false;
    return true;
  }
}
