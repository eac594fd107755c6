import type { ColumnType } from '../ml/data/frame.js';
import type { PackedRows } from '../ml/onnx/session.js';
import type { Signature } from '../ml/pipeline/contract.js';
import { listOf, nearestName, quote } from '../ml/spelling.js';
import type { ModelReading } from '../models/model.dto.js';
import { Problem } from '../platform/http/problem.js';
import { parseRows } from '../tables/reading/parse-rows.js';
import { explainAmbiguity } from '../tables/values/ambiguity.js';
import { numberReader, stringReader, type ReadColumn } from '../tables/values/value-reader.js';
import { MAX_ROWS } from './prediction.dto.js';

interface Input<Value> extends ReadColumn {
  name: string;
  read: (raw: unknown) => Value | undefined;
}

type Row = Record<string, unknown>;

const EXPECTED: Record<ColumnType, string> = {
  integer: 'a number',
  number: 'a number',
  boolean: 'true or false',
  category: 'a string',
  text: 'a string',
  date: 'a date such as 2020-01-31',
  timestamp: 'a time such as 2020-01-31T17:30:00',
};

function unreadable(row: number, input: Input<unknown>, raw: unknown): Problem {
  const given = typeof raw === 'object' ? 'an array or object' : quote(raw);
  const ambiguity = explainAmbiguity(input, raw);
  const cause = ambiguity ? `${given} ${ambiguity}` : `expected ${EXPECTED[input.type]} or null, but got ${given}.`;
  return new Problem(422, 'invalid_value', `Row ${row + 1}, column ${quote(input.name)}: ${cause}`);
}

function lowerCased(read: Input<string>['read']): Input<string>['read'] {
  return (raw) => read(raw)?.toLowerCase();
}

/** Turns raw rows into a model's input tensors, reading each value as the training file's column was read. */
export class RowPacker {
  private readonly numbers: Input<number>[];
  private readonly strings: Input<string>[];
  private readonly names: string[];

  constructor(
    signature: Signature,
    private readonly reading: ModelReading,
  ) {
    this.numbers = signature.numbers.map(({ name, type }, at) => {
      const column = { name, type, reading: reading.numbers[at] };
      return { ...column, read: numberReader(column) };
    });
    this.strings = signature.strings.map(({ name, type, lowercase }, at) => {
      const column = { name, type, reading: reading.strings[at] };
      return { ...column, read: lowercase ? lowerCased(stringReader(column)) : stringReader(column) };
    });
    this.names = [...new Set([...this.numbers, ...this.strings].map(({ name }) => name))];
  }

  packObjects(rows: readonly unknown[]): PackedRows {
    checkRowCount(rows.length);
    const objects = rows.map((row, at) => this.withAllColumns(row, at));
    return this.pack(objects.length, this.numbers, (row, name) => objects[row][name]);
  }

  packCsv(body: Buffer): PackedRows {
    const { names, rows, spellings } = parseRows(body, { names: this.names, dialect: this.reading.dialect });
    checkRowCount(rows.length);
    const fields = new Map(names.map((name, field) => [name, field]));
    this.requireColumns('The header', new Set(names), '');
    const fieldOf = (name: string): number => fields.get(name) ?? -1;
    const numbers = this.numbers.map((input) => ({
      ...input,
      read: numberReader(input, spellings[fieldOf(input.name)]),
    }));
    return this.pack(rows.length, numbers, (row, name) => rows[row][fieldOf(name)]);
  }

  private pack(
    rowCount: number,
    numberInputs: Input<number>[],
    cell: (row: number, name: string) => unknown,
  ): PackedRows {
    const read = <Value>(row: number, input: Input<Value>): Value => {
      const raw = cell(row, input.name);
      const value = input.read(raw);
      if (value === undefined) throw unreadable(row, input, raw);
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

  /** Keys may still have the spaces that the uploaded file's header had. */
  private withAllColumns(row: unknown, at: number): Row {
    if (typeof row !== 'object' || row === null || Array.isArray(row)) {
      throw new Problem(422, 'invalid_body', `Row ${at + 1} is not an object. Write each row as {"column": value, …}.`);
    }
    if (this.names.every((name) => Object.hasOwn(row, name))) return row as Row;
    const trimmed = new Map(Object.entries(row).map(([key, value]) => [key.trim(), value as unknown]));
    this.requireColumns(`Row ${at + 1}`, new Set(trimmed.keys()), ' Send null where a value is missing.');
    return Object.fromEntries([...trimmed, ...Object.entries(row)]);
  }

  private requireColumns(place: string, given: ReadonlySet<string>, advice: string): void {
    const absent = this.names.filter((name) => !given.has(name));
    if (absent.length === 0) return;
    const needed = new Set(this.names);
    const slip = nearestName(
      absent[0],
      [...given].filter((name) => !needed.has(name)),
    );
    const hint = slip === undefined ? '' : ` Is ${quote(slip)} meant to be ${quote(absent[0])}?`;
    const columns = absent.length === 1 ? 'column' : 'columns';
    throw new Problem(422, 'missing_column', `${place} lacks the ${columns} ${listOf(absent)}.${hint}${advice}`);
  }
}

function checkRowCount(count: number): void {
  if (count <= MAX_ROWS) return;
  throw new Problem(
    413,
    'too_many_rows',
    `${count} rows are over the limit of ${MAX_ROWS} in one request. Send them in parts.`,
  );
}
