import { limits, theLimit } from '../../../shared/limits.js';
import { holdsStrings, type ColumnType } from '../../ml/data/frame.js';
import type { KnownInput } from '../../ml/inputs/known-inputs.js';
import type { PackedRows } from '../../ml/runtime/packed-rows.js';
import type { Contract, Signature } from '../../ml/onnx/contract.js';
import { isTimeOfDay } from '../../ml/stages/text/time-of-day.js';
import { listOf, quote } from '../../../shared/messages.js';
import { nearestName } from '../../../shared/spelling.js';
import { TableError } from '../errors.js';
import type { Dialect, Reading } from '../table-schema.js';
import { explainAmbiguity } from './ambiguity.js';
import { CategoryMatcher } from './category-matcher.js';
import { FlagCollector, type Flag } from './input-flags.js';
import { parseQuantity } from './number-text.js';
import { scaleOfOwnUnit, unitMismatch, unitsClash } from './unit-scale.js';
import { numberReader, stringReader, type ReadColumn, type Spelling } from './value-reader.js';

/** The parsing rules of a model's training file. `numbers` and `strings` are in the order of the model's signature. */
export interface ModelReading {
  dialect: Dialect | null;
  /** The model's distinct input columns, in the order of the training file. */
  names: string[];
  numbers: Reading[];
  strings: Reading[];
  target: ReadColumn;
  /** The training job's `weightCol`, which weights the metrics of a batch prediction. */
  weight?: { name: string; reading: Reading };
}

/** Returns the rules of a model's numeric inputs and of its target, by name. */
export function numberRules({ signature, target }: Contract, reading: ModelReading): Map<string, Reading> {
  const rules = new Map(signature.numbers.map(({ name }, at) => [name, reading.numbers[at]]));
  return holdsStrings(reading.target.type) ? rules : rules.set(target, reading.target.reading);
}

export interface RawRows {
  rowCount: number;
  /** Returns a raw value. `column` is an index into the packer's `names`. */
  cell: (row: number, column: number) => unknown;
  /** Each column's decimal mark and date order, for a CSV body whose format may differ from the training file's. */
  spellings?: Spelling[];
  /** The number of earlier rows, which offsets the row numbers in errors and flags. */
  firstRow?: number;
}

/** Packed rows, and what in them is unlike the training rows. */
export interface CheckedRows extends PackedRows {
  flags: Flag[];
}

interface Input<Value> extends ReadColumn {
  name: string;
  column: number;
  read: (raw: unknown) => Value | undefined;
  isComplete: boolean;
}

interface NumberInput extends Input<number> {
  lower: number;
  upper: number;
  /** The known values, if the model takes the numbers as categories. */
  codes?: ReadonlySet<unknown>;
}

interface StringInput extends Input<string> {
  lowercase: boolean;
  isClosed: boolean;
  takesTimes?: boolean;
  matcher?: CategoryMatcher;
}

const EXPECTED: Record<ColumnType, string> = {
  integer: 'a number',
  number: 'a number',
  boolean: 'true or false',
  category: 'a string',
  text: 'a string',
  date: 'a date such as 2020-01-31',
  timestamp: 'a time such as 2020-01-31T17:30:00',
};

/** `row` counts from 1. */
function unreadable(row: number, input: Input<unknown>, raw: unknown): TableError {
  const place = `Row ${row}, column ${quote(input.name)}`;
  if (isTooLong(raw)) return new TableError('cell_too_long', `${place}: the value is over ${theLimit('MAX_CELL_KB')}.`);
  const given = typeof raw === 'object' ? 'an array or object' : quote(raw);
  const quantity = typeof raw === 'string' ? parseQuantity(raw.trim()) : undefined;
  if (quantity && unitsClash(quantity, input.reading))
    return unitMismatch(`${place}: ${given}`, quantity, input.reading);
  const ambiguity = explainAmbiguity(input, raw);
  const cause = ambiguity ? `${given} ${ambiguity}` : `expected ${EXPECTED[input.type]} or null, but got ${given}.`;
  return new TableError('invalid_value', `${place}: ${cause}`);
}

/** An array or object counts by its JSON text, which is what a nested column gives to the model. */
function isTooLong(raw: unknown): boolean {
  const text = typeof raw === 'object' && raw !== null ? JSON.stringify(raw) : raw;
  return typeof text === 'string' && text.length > limits.MAX_CELL_KB * 1024;
}

function readNumber(input: NumberInput, raw: unknown, row: number, flags: FlagCollector): number {
  const value = input.read(raw);
  if (value === undefined) throw unreadable(row, input, raw);
  if (input.codes ? input.codes.has(value) : value >= input.lower && value <= input.upper) return value;
  if (!Number.isNaN(value)) flags.add(input.codes ? 'unseen_category' : 'out_of_range', input.name, row, raw);
  else if (input.isComplete) flags.add('unexpected_missing', input.name, row, raw);
  return value;
}

function withSpelling(input: NumberInput, spelling: Spelling = {}): NumberInput {
  const scale = scaleOfOwnUnit(spelling.ownUnit);
  if (unitsClash(scale, input.reading)) throw unitMismatch(`Column ${quote(input.name)}`, scale, input.reading);
  return { ...input, read: numberReader(input, spelling) };
}

function readString(input: StringInput, raw: unknown, row: number, flags: FlagCollector): string {
  if (input.matcher?.knows(raw)) return raw;
  const sent = input.read(raw);
  if (sent === undefined) throw unreadable(row, input, raw);
  if (input.takesTimes && isTimeOfDay(sent)) return input.lowercase ? sent.toLowerCase() : sent;
  const matched = input.matcher && sent !== '' ? input.matcher.match(sent) : sent;
  if (matched === undefined && input.isClosed) flags.add('unseen_category', input.name, row, raw);
  else if (matched === '' && input.isComplete) flags.add('unexpected_missing', input.name, row, raw);
  return matched ?? sent;
}

/**
 * Packs raw values into a model's input tensors, parsing each with the rules of its column in the training file. It
 * respells categories as training knew them, and flags values that are unlike the training rows'.
 */
export class RowPacker {
  readonly names: readonly string[];
  private readonly numbers: NumberInput[];
  private readonly strings: StringInput[];

  constructor(signature: Signature, reading: ModelReading, known: readonly KnownInput[] = []) {
    this.names = reading.names;
    const columns = new Map(this.names.map((name, column) => [name, column]));
    const knownByName = new Map(known.map((input) => [input.name, input]));
    this.numbers = signature.numbers.map(({ name, type }, at) => {
      const { values, range, isComplete = false } = knownByName.get(name) ?? {};
      const input = { name, type, column: columns.get(name) ?? -1, reading: reading.numbers[at], isComplete };
      const { lower = -Infinity, upper = Infinity } = range ?? {};
      return { ...input, read: numberReader(input), lower, upper, codes: values && new Set<unknown>(values) };
    });
    this.strings = signature.strings.map(({ name, type, lowercase }, at) => {
      const { values, takesTimes, isClosed = false, isComplete = false } = knownByName.get(name) ?? {};
      const input = { name, type, column: columns.get(name) ?? -1, reading: reading.strings[at], isComplete };
      const read = stringReader(input);
      const matcher = values && new CategoryMatcher(values.map(String));
      return {
        ...input,
        read: (raw) => (isTooLong(raw) ? undefined : read(raw)),
        lowercase,
        isClosed,
        takesTimes,
        matcher,
      };
    });
  }

  /**
   * Returns the position of each of `names` in `given`, or throws `missing_column`. Given names also match after
   * trimming, as an uploaded header is trimmed.
   */
  locate(given: readonly string[], place: string, advice = ''): number[] {
    const positions = new Map([
      ...given.map((name, at) => [name.trim(), at] as const),
      ...given.map((name, at) => [name, at] as const),
    ]);
    const absent = this.names.filter((name) => !positions.has(name));
    if (absent.length === 0) return this.names.map((name) => positions.get(name) ?? -1);
    const needed = new Set(this.names);
    const slip = nearestName(
      absent[0],
      given.filter((name) => !needed.has(name)),
    );
    const hint = slip === undefined ? '' : ` Is ${quote(slip)} meant to be ${quote(absent[0])}?`;
    const columns = absent.length === 1 ? 'column' : 'columns';
    throw new TableError('missing_column', `${place} lacks the ${columns} ${listOf(absent)}.${hint}${advice}`);
  }

  pack({ rowCount, cell, spellings, firstRow = 0 }: RawRows): CheckedRows {
    const numberInputs = spellings
      ? this.numbers.map((input) => withSpelling(input, spellings[input.column]))
      : this.numbers;
    const collector = new FlagCollector();
    const numbers = new Float64Array(rowCount * numberInputs.length);
    const strings: string[] = [];
    for (let row = 0, at = 0; row < rowCount; row++) {
      const rowNumber = firstRow + row + 1;
      for (const input of numberInputs)
        numbers[at++] = readNumber(input, cell(row, input.column), rowNumber, collector);
      for (const input of this.strings) {
        const value = readString(input, cell(row, input.column), rowNumber, collector);
        strings.push(input.lowercase ? value.toLowerCase() : value);
      }
    }
    return { rowCount, numbers, strings, flags: collector.flags };
  }
}
