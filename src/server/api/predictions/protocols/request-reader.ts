import { limits, theLimit } from '../../../../shared/limits.js';
import type { KnownInput } from '../../../../compute/ml/inputs/known-inputs.js';
import type { AskedAnswers } from '../../../../compute/ml/runtime/answer-options.js';
import { quote } from '../../../../shared/messages.js';
import { isObject } from '../../http/json-body.js';
import { Problem } from '../../../platform/errors/problem.js';
import {
  type ExpectedRows,
  expectedRows,
  type ParsedRows,
  parseRows,
} from '../../../../compute/tables/ingest/parse-rows.js';
import { RowPacker, type CheckedRows } from '../../../../compute/tables/values/row-packer.js';
import type { Call, ModelFacts } from './call.js';

/** A body's rows, and what there is to say about how its table was read. */
export type BodyRows = CheckedRows & Partial<Pick<ParsedRows, 'warnings' | 'unanswered'>>;

/**
 * A protocol parses a call's rows. Its `write` serialises their predictions as a media type and the fragments of a
 * body. It returns undefined if the body is a file that a runner must open first.
 */
export type Protocol = (
  call: Call,
  reader: RequestReader,
) => { rows: BodyRows; write: (answers: AskedAnswers) => { type: string; texts: Iterable<string> } } | undefined;

export const invalidBody = (detail: string): Problem => new Problem(422, 'invalid_body', detail);

export function checkRowCount(count: number): void {
  if (count <= limits.MAX_PREDICT_ROWS) return;
  const advice = 'Upload them as a dataset, and submit a job of type score.';
  throw new Problem(
    413,
    'too_many_rows',
    `${count} rows are over ${theLimit('MAX_PREDICT_ROWS')} for one request. ${advice}`,
  );
}

/** Reads rows in each shape that a request can give them. Shapes are checked by hand: a schema would copy every row. */
export class RequestReader {
  private readonly packer: RowPacker;
  private readonly expected: ExpectedRows;

  constructor(
    readonly facts: ModelFacts,
    known: readonly KnownInput[],
  ) {
    this.packer = new RowPacker(facts.contract.signature, facts.reading, known);
    this.expected = expectedRows(facts.contract.signature, facts.reading);
  }

  objects(rows: readonly unknown[]): CheckedRows {
    checkRowCount(rows.length);
    const values = rows.map((row, at) => this.valuesOf(row, at));
    return this.packer.pack({ rowCount: rows.length, cell: (row, column) => values[row][column] });
  }

  arrays(rows: readonly unknown[], names: readonly string[]): CheckedRows {
    checkRowCount(rows.length);
    const fields = this.packer.locate(names, 'The request');
    const uneven = rows.findIndex((row) => !Array.isArray(row) || row.length !== names.length);
    if (uneven >= 0)
      throw invalidBody(`Row ${uneven + 1} is not a list of ${names.length} values, one for each column.`);
    return this.packer.pack({ rowCount: rows.length, cell: (row, column) => (rows[row] as unknown[])[fields[column]] });
  }

  /** Reads column-oriented input. Columns that the model does not use are never decoded. */
  columns(names: readonly string[], valuesOf: (at: number) => ArrayLike<unknown>): CheckedRows {
    const fields = this.packer.locate(names, 'The request');
    const columns = fields.map(valuesOf);
    const rowCount = columns[0].length;
    checkRowCount(rowCount);
    const uneven = columns.findIndex(({ length }) => length !== rowCount);
    if (uneven < 0) return this.packer.pack({ rowCount, cell: (row, column) => columns[column][row] });
    throw invalidBody(
      `${quote(names[fields[uneven]])} has ${columns[uneven].length} values, but ${quote(names[fields[0]])} has ${rowCount}.`,
    );
  }

  /** Returns undefined if the text turns out to be JSON. */
  csv({ body, options, charset }: Call): BodyRows | undefined {
    const table = parseRows(body, this.expected, { options, charset });
    return table && this.table(table);
  }

  table({ names, rows, rowCount, spellings, warnings, unanswered }: ParsedRows): BodyRows {
    checkRowCount(rowCount);
    const fields = this.packer.locate(names, 'The header');
    const packed = this.packer.pack({
      rowCount,
      cell: (row, column) => rows[row][fields[column]],
      spellings: fields.map((field) => spellings[field]),
    });
    return { ...packed, warnings, unanswered };
  }

  private valuesOf(row: unknown, at: number): unknown[] {
    if (!isObject(row)) throw invalidBody(`Row ${at + 1} is not an object. Write each row as {"column": value, …}.`);
    const { names } = this.packer;
    if (names.every((name) => Object.hasOwn(row, name))) return names.map((name) => row[name]);
    const keys = Object.keys(row);
    return this.packer
      .locate(keys, `Row ${at + 1}`, ' Send null where a value is missing.')
      .map((field) => row[keys[field]]);
  }
}
