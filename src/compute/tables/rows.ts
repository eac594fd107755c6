import { withDatabase } from './database.js';
import { TableError } from './errors.js';
import { toJsonValue, type JsonValue } from './json-values.js';
import { scanOf, type TableFile } from './table-file.js';

const MAX_ANSWER_MEGABYTES = 64;
/** The approximate JSON bytes of a cell, in addition to its name and its text. */
const CELL_OVERHEAD = 12;

export interface Rows {
  names: string[];
  rows: JsonValue[][];
}

/** Returns how many of the rows fit within the response size limit. */
function fittingRows({ names, rows }: Rows): number {
  const nameBytes = names.reduce((sum, name) => sum + name.length + CELL_OVERHEAD, 0);
  let bytes = 0;
  const over = rows.findIndex((row) => {
    bytes += row.reduce<number>((sum, value) => sum + (typeof value === 'string' ? value.length : 0), nameBytes);
    return bytes > MAX_ANSWER_MEGABYTES * 2 ** 20;
  });
  return over < 0 ? rows.length : over;
}

export function checkAnswerSize(answer: Rows): Rows {
  if (fittingRows(answer) === answer.rows.length) return answer;
  throw new TableError(
    'result_too_large',
    `The result is over the limit of ${MAX_ANSWER_MEGABYTES} MB. Select less, or derive a dataset.`,
  );
}

/**
 * Reads a page of rows in file order. It returns fewer than `limit` if the response would be too large, but at least
 * one.
 */
export function readRows({ table, offset, limit }: { table: TableFile; offset: number; limit: number }): Promise<Rows> {
  return withDatabase({ threads: 1 }, async (connection) => {
    const range = `file_row_number >= ${offset} AND file_row_number < ${offset + limit}`;
    const result = await connection.runAndReadAll(`SELECT * FROM ${scanOf(table.path)} WHERE ${range}`);
    const blanks = table.columns.map(({ reading }) => (reading.asWritten ? '' : null));
    const rows = result.getRows().map((row) => row.map((value, at) => toJsonValue(value) ?? blanks[at]));
    const page = { names: table.columns.map(({ name }) => name), rows };
    return { ...page, rows: page.rows.slice(0, Math.max(1, fittingRows(page))) };
  });
}
