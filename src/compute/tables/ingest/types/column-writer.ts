import duckdb from '@duckdb/node-bindings';
import { limits, theLimit } from '../../../../shared/limits.js';
import { type ColumnType, holdsStrings } from '../../../ml/data/frame.js';
import { TableError } from '../../errors.js';
import type { Reading } from '../../table-schema.js';
import { CHARACTERS_PER_WORD, looksLikeText } from '../../text-or-category.js';
import { chooseReading, parseQuantity } from '../../values/number-text.js';
import { MAX_STRAY_LENGTH, nullNumbers, numberReader, stringReader } from '../../values/value-reader.js';
import type { Cell } from './cell.js';
import type { ColumnPlan } from './column-plan.js';
import { DistinctCounter } from './distinct-counter.js';
import { MAX_STRAY_WORDS } from './sightings.js';

export const BATCH_ROWS = duckdb.vector_size();

/** One batch of a column's values. NaN and "" mark missing values. */
export type ColumnBatch = Float64Array<ArrayBuffer> | string[];

/** Converts one column's cells according to its plan, a batch at a time, with the same parsers that predictions use. */
export interface ColumnWriter {
  readonly passedAs: 'DOUBLE' | 'VARCHAR';
  readonly distinct: DistinctCounter;
  missing: number;
  /** Completes the plan's rules with what the cells showed, so that a prediction accepts every cell that was written. */
  completeReading(reading: Reading): Reading;
  write(cell: Cell, index: number): void;
  finishBatch(count: number): ColumnBatch;
}

class NumberWriter implements ColumnWriter {
  readonly passedAs = 'DOUBLE';
  missing = 0;
  private readonly values = new Float64Array(BATCH_ROWS);
  private readonly read;
  private readonly takesPlain;
  private readonly decimal;
  /** The cells that could not be read, of which at most `MAX_STRAY_WORDS` + 1 are kept. */
  private readonly unreadable = new Set<string>();

  constructor(
    plan: ColumnPlan,
    readonly distinct: DistinctCounter,
  ) {
    this.read = numberReader(plan);
    this.takesPlain = (plan.type === 'integer' || plan.type === 'number') && nullNumbers(plan.reading).size === 0;
    this.decimal = plan.reading.decimal;
  }

  write(cell: Cell, index: number): void {
    // Each branch has its own store, because V8 would box a double that both branches share.
    if (cell.plain && this.takesPlain && (!cell.ambiguous || cell.mark === this.decimal))
      this.values[index] = cell.value;
    else this.values[index] = this.read(cell.numeral) ?? this.reject(cell);
  }

  private reject({ text }: Cell): number {
    if (this.unreadable.size <= MAX_STRAY_WORDS) this.unreadable.add(text.slice(0, MAX_STRAY_LENGTH));
    return NaN;
  }

  completeReading(reading: Reading): Reading {
    const nullValues = [...new Set([...reading.nullValues, ...this.unreadable])];
    return { ...reading, nullValues, ...(this.unreadable.size > MAX_STRAY_WORDS && { lenient: true }) };
  }

  finishBatch(count: number): ColumnBatch {
    const values = this.values.slice(0, count);
    this.missing += this.distinct.addNumbers(values);
    return values;
  }
}

/**
 * At most this many distinct values are kept in `firstValues`. Large and wide tables keep fewer, in line with their
 * distinct limit.
 */
const MAX_KEPT_VALUES = 2000;
const MAX_KEPT_LENGTH = 100;
const NESTED = /^(?:\[.*\]|\{.*\})$/s;

export class StringWriter implements ColumnWriter {
  readonly passedAs = 'VARCHAR';
  missing = 0;
  /** The first distinct values, which are compared for the `similar_categories` warning. */
  readonly firstValues: string[] = [];
  private present = 0;
  private words = 0;
  private nested = false;
  private readonly values = new Array<string>(BATCH_ROWS).fill('');

  constructor(
    private readonly read: (text: string) => string | undefined,
    readonly distinct: DistinctCounter,
  ) {}

  write(cell: Cell, index: number): void {
    const value = this.read(cell.text) ?? '';
    this.values[index] = value;
    if (value === '') {
      this.missing++;
      return;
    }
    if (value.length > limits.MAX_CELL_KB * 1024) {
      throw new TableError(
        'cell_too_long',
        `A value in row ${this.present + this.missing + 1} is over ${theLimit('MAX_CELL_KB')}. Shorten it.`,
      );
    }
    let words = 1;
    for (let at = value.indexOf(' '); at >= 0; at = value.indexOf(' ', at + 1)) words++;
    this.words += Math.max(words, value.length / CHARACTERS_PER_WORD);
    this.present++;
    this.nested ||= (value[0] === '[' || value[0] === '{') && NESTED.test(value);
    const known = this.distinct.count;
    this.distinct.addText(value);
    const isKept = known < Math.min(MAX_KEPT_VALUES, this.distinct.limit / 8) && value.length <= MAX_KEPT_LENGTH;
    if (isKept && this.distinct.count > known) this.firstValues.push(value);
  }

  finishBatch(count: number): ColumnBatch {
    return this.values.slice(0, count);
  }

  completeReading(reading: Reading): Reading {
    return this.nested ? { ...reading, nested: true } : reading;
  }

  evidentType(): ColumnType {
    const { present, words, distinct } = this;
    return looksLikeText({ distinct: distinct.count, present, meanWords: words / present }) ? 'text' : 'category';
  }
}

function wideIntegerReader(plan: ColumnPlan): (text: string) => string | undefined {
  const read = numberReader(plan);
  return (text) => {
    const number = Number.isNaN(read(text) ?? NaN) ? undefined : parseQuantity(text);
    const reading = number && chooseReading(number, plan.reading);
    return reading ? String(reading.whole ? BigInt(reading.canonical) : reading.value) : '';
  };
}

export function createWriter(plan: ColumnPlan, distinctLimit: number): ColumnWriter {
  const distinct = new DistinctCounter(distinctLimit);
  if (plan.wideIntegers) return new StringWriter(wideIntegerReader(plan), distinct);
  return holdsStrings(plan.type) ? new StringWriter(stringReader(plan), distinct) : new NumberWriter(plan, distinct);
}

/**
 * Returns whether two plans store the same values. Outside string columns `nullValues` is ignored, because unparseable
 * words become missing either way. So are the rules that only predictions follow, and `offsets`, whose
 * effect an option fixes.
 */
export function storesAlike(a: ColumnPlan, b: ColumnPlan): boolean {
  const ignored = { nullValues: undefined, lenient: undefined, mixedMarks: undefined, offsets: undefined };
  const key = ({ type, reading, wideIntegers }: ColumnPlan) =>
    JSON.stringify([type, wideIntegers, holdsStrings(type) ? reading : { ...reading, ...ignored }]);
  return key(a) === key(b);
}
