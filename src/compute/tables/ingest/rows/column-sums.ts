import { parseNumberText } from '../../values/number-text.js';
import type { CsvRecord } from '../records/csv-record.js';
import { Cell } from '../types/cell.js';

export const MARKS = ['.', ','] as const;
type Mark = (typeof MARKS)[number];

/** A number with the count of decimals that it was written with, which bounds its rounding error. */
export interface Amount {
  value: number;
  decimals: number;
}

/** Reads a cell as a number. `mark` is the decimal mark of numbers such as 1,234, which can be read in two ways. */
export function amountOf(text: string, mark: Mark): Amount | undefined {
  const number = parseNumberText(text);
  const reading = number?.[mark] ?? number?.['.'] ?? number?.[','];
  return reading && { value: reading.value, decimals: /\.(\d+)/.exec(reading.canonical)?.[1].length ?? 0 };
}

const TEXT_CELLS = 100;
const SCALE = 1e6;
/** Above this many numbers, their common divisor no longer changes whether a sum can be chance. */
const DIVISOR_NUMBERS = 50;
const divisorOf = (a: number, b: number): number => (b >= 1 ? divisorOf(b, a % b) : a);

/** The running sum of one column, with what it takes to judge whether a number equals it by chance. */
export class ColumnSum {
  count = 0;
  nonZero = 0;
  sum = 0;
  magnitude = 0;
  min = Infinity;
  max = -Infinity;
  decimals = 0;
  private divisor = 0;

  /** The greatest common divisor of the numbers, such as 100 for 100, 200 and 500. */
  get step(): number {
    return Math.max(1, this.divisor) / SCALE;
  }

  add({ value, decimals }: Amount): void {
    if (!Number.isFinite(value * SCALE)) return;
    if (this.count++ < DIVISOR_NUMBERS) this.divisor = divisorOf(Math.round(Math.abs(value) * SCALE), this.divisor);
    if (value !== 0) this.nonZero++;
    this.sum += value;
    this.magnitude += Math.abs(value);
    this.min = Math.min(this.min, value);
    this.max = Math.max(this.max, value);
    this.decimals = Math.max(this.decimals, decimals);
  }
}

/** The sums of a run of rows. Each column is summed once for each decimal mark, as its mark is not known yet. */
export class ColumnSums {
  rowCount = 0;
  /** `columns[field][at]` is the sum with `MARKS[at]`. */
  readonly columns: ColumnSum[][];
  /** The number of rows that have anything in each column. */
  readonly filled: number[];
  private readonly cell = new Cell();

  constructor(width: number) {
    this.columns = Array.from({ length: width }, () => MARKS.map(() => new ColumnSum()));
    this.filled = this.columns.map(() => 0);
  }

  add(record: CsvRecord): void {
    const { cell, columns } = this;
    this.rowCount++;
    for (let field = 0; field < columns.length; field++) {
      // A column that starts with this much text holds no amounts, so its cells need not be decoded.
      if (this.filled[field] > TEXT_CELLS && columns[field][0].count === 0) {
        if (field < record.fieldCount && !record.isBlank(field)) this.filled[field]++;
        continue;
      }
      cell.load(record, field);
      if (!cell.plain && cell.text === '') continue;
      this.filled[field]++;
      for (let at = 0; at < MARKS.length; at++) {
        const amount = cell.plain && !cell.ambiguous ? cell : amountOf(cell.numeral, MARKS[at]);
        if (!amount) break;
        columns[field][at].add(amount);
      }
    }
  }
}
