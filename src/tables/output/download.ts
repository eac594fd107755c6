import { holdsStrings } from '../../ml/data/frame.js';
import { sqlString, withDatabase } from '../database.js';
import type { Resources } from '../sql/sandbox.js';
import { parquetFormat } from '../store-table.js';
import { namedColumns, scanOf, type TableFile } from '../table-file.js';
import { storedName, type TableColumn } from '../table-schema.js';

/** A spreadsheet runs a cell that starts like this, unless it is a plain number. Valid in both RE2 and JavaScript. */
const FORMULA = String.raw`^[=+\-@\t\r＝＋－＠]`;
const PLAIN_NUMBER = String.raw`^[+-]?\d+(\.\d+)?$`;

export interface DownloadRequest extends Resources {
  table: TableFile;
  format: 'csv' | 'parquet';
  /** CSV only: leaves text as it is, even where a spreadsheet would run it. */
  raw: boolean;
  outputPath: string;
}

function headerCell(name: string, raw: boolean): string {
  const text = !raw && new RegExp(FORMULA).test(name) && !new RegExp(PLAIN_NUMBER).test(name) ? `'${name}` : name;
  return /[",;\t\r\n|]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function csvCell({ type }: TableColumn, position: number, raw: boolean): string {
  const value = storedName(position);
  if (raw || !holdsStrings(type)) return value;
  const isFormula = `regexp_matches(${value}, ${sqlString(FORMULA)}) AND NOT regexp_matches(${value}, ${sqlString(PLAIN_NUMBER)})`;
  return `CASE WHEN ${isFormula} THEN '''' || ${value} ELSE ${value} END`;
}

function csvCopy({ table: { path, columns, rowCount }, raw, outputPath }: DownloadRequest): string {
  const cells = columns.map((column, position) => csvCell(column, position, raw));
  // In a single column a missing value would be a blank line, which readers skip. An empty string is written as "".
  const list = cells.length === 1 ? `coalesce((${cells[0]})::VARCHAR, '')` : cells.join(', ');
  // DuckDB's own header would rename columns that differ only in case.
  const header = `${columns.map(({ name }) => headerCell(name, raw)).join(',')}${rowCount > 0 ? '\n' : ''}`;
  const format = `FORMAT csv, HEADER false, PREFIX ${sqlString(header)}, SUFFIX ${sqlString('\n')}`;
  return `COPY (SELECT ${list} FROM ${scanOf(path)}) TO ${sqlString(outputPath)} (${format})`;
}

function parquetCopy({ table: { path, columns }, outputPath }: DownloadRequest): string {
  return `COPY (SELECT ${namedColumns(columns)} FROM ${scanOf(path)}) TO ${sqlString(outputPath)} (${parquetFormat(columns.length)})`;
}

/** Writes the table under its columns' own names, in order. */
export async function writeDownload(request: DownloadRequest): Promise<void> {
  await withDatabase(request, (connection) =>
    connection.run(request.format === 'csv' ? csvCopy(request) : parquetCopy(request)),
  );
}
