import { limits, theLimit } from '../../../shared/limits.js';
import type { ColumnType } from '../../ml/data/frame.js';
import type { PackedRows } from '../../ml/runtime/packed-rows.js';
import type { Signature } from '../../ml/onnx/contract.js';
import { listOf, quote } from '../../../shared/messages.js';
import { nearestName } from '../../../shared/spelling.js';
import { TableError } from '../errors.js';
import type { Dialect, Reading } from '../table-schema.js';
import { explainAmbiguity } from './ambiguity.js';
import { numberReader, stringReader, type ReadColumn, type Spelling } from './value-reader.js';

/** The parsing rules of a model's training file. `numbers` and `strings` are in the order of the model's signature. */
export interface ModelReading {
  dialect: Dialect | null;
  /** The model's distinct input columns, in the order of the training file. */
  names: string[];
  numbers: Reading[];
  strings: Reading[];
  target: ReadColumn;
}

export interface RawRows {
  rowCount: number;
  /** Returns a raw value. `column` is an index into the packer's `names`. */
  cell: (row: number, column: number) => unknown;
  /** Each column's decimal mark and date order, for a CSV body whose format may differ from the training file's. */
  spellings?: Spelling[];
  /** The number of earlier rows, which offsets the row numbers in error messages. */
  firstRow?: number;
}

interface Input<Value> extends ReadColumn {
  name: string;
  column: number;
  read: (raw: unknown) => Value | undefined;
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

function unreadable(row: number, input: Input<unknown>, raw: unknown): TableError {
  const place = `Row ${row + 1}, column ${quote(input.name)}`;
  if (isTooLong(raw)) return new TableError('cell_too_long', `${place}: the value is over ${theLimit('MAX_CELL_KB')}.`);
  const given = typeof raw === 'object' ? 'an array or object' : quote(raw);
  const ambiguity = explainAmbiguity(input, raw);
  const cause = ambiguity ? `${given} ${ambiguity}` : `expected ${EXPECTED[input.type]} or null, but got ${given}.`;
  return new TableError('invalid_value', `${place}: ${cause}`);
}

const isTooLong = (raw: unknown): boolean => typeof raw === 'string' && raw.length > limits.MAX_CELL_KB * 1024;

/** Packs raw values into a model's input tensors, parsing each with the rules of its column in the training file. */
export class RowPacker {
  readonly names: readonly string[];
  private readonly numbers: Input<number>[];
  private readonly strings: Input<string>[];

  constructor(signature: Signature, reading: ModelReading) {
    this.names = reading.names;
    const columns = new Map(this.names.map((name, column) => [name, column]));
    this.numbers = signature.numbers.map(({ name, type }, at) => {
      const input = { name, type, column: columns.get(name) ?? -1, reading: reading.numbers[at] };
      return { ...input, read: numberReader(input) };
    });
    this.strings = signature.strings.map(({ name, type, lowercase }, at) => {
      const input = { name, type, column: columns.get(name) ?? -1, reading: reading.strings[at] };
      const read = stringReader(input);
      return {
        ...input,
        read: (raw) => (isTooLong(raw) ? undefined : lowercase ? read(raw)?.toLowerCase() : read(raw)),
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

  pack({ rowCount, cell, spellings, firstRow = 0 }: RawRows): PackedRows {
    const numberInputs = spellings
      ? this.numbers.map((input) => ({ ...input, read: numberReader(input, spellings[input.column]) }))
      : this.numbers;
    const read = <Value>(row: number, input: Input<Value>): Value => {
      const raw = cell(row, input.column);
      const value = input.read(raw);
      if (value === undefined) throw unreadable(firstRow + row, input, raw);
      return value;
    };
    const numbers = new Float64Array(rowCount * numberInputs.length);
    const strings: string[] = [];
    for (let row = 0, at = 0; row < rowCount; row++) {
      for (const input of numberInputs) numbers[at++] = read(row, input);
      for (const input of this.strings) strings.push(read(row, input));
    }
    return { rowCount, numbers, strings };
  }
}
