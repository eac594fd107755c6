import { holdsStrings } from '../../ml/data/frame.js';
import { sqlString, withDatabase } from '../database.js';
import type { Resources } from '../sql/sandbox.js';
import { parquetFormat } from '../store-table.js';
import { namedColumns, scanOf, type TableFile } from '../table-file.js';
import { storedName, type TableColumn } from '../table-schema.js';
import { csvText, FORMULA, PLAIN_NUMBER } from './csv-text.js';

export interface DownloadRequest extends Resources {
  table: TableFile;
  format: 'csv' | 'parquet';
  /** Turns off the escaping of spreadsheet formulas. It applies only to CSV. */
  raw: boolean;
  outputPath: string;
}

function csvCell({ type }: TableColumn, position: number, raw: boolean): string {
  const value = storedName(position);
  if (raw || !holdsStrings(type)) return value;
  const isFormula = `regexp_matches(${value}, ${sqlString(FORMULA.source)}) AND NOT regexp_matches(${value}, ${sqlString(PLAIN_NUMBER.source)})`;
  return `CASE WHEN ${isFormula} THEN '''' || ${value} ELSE ${value} END`;
}

function csvCopy({ table: { path, columns, rowCount }, raw, outputPath }: DownloadRequest): string {
  const cells = columns.map((column, position) => csvCell(column, position, raw));
  // In a one-column file a NULL would be a blank line, which CSV readers skip, so it is written as "" instead.
  const list = cells.length === 1 ? `coalesce((${cells[0]})::VARCHAR, '')` : cells.join(', ');
  // The header is written here because DuckDB would rename columns that differ only in case.
  const header = `${columns.map(({ name }) => csvText(name, raw)).join(',')}${rowCount > 0 ? '\n' : ''}`;
  const format = `FORMAT csv, HEADER false, PREFIX ${sqlString(header)}, SUFFIX ${sqlString('\n')}`;
  return `COPY (SELECT ${list} FROM ${scanOf(path)}) TO ${sqlString(outputPath)} (${format})`;
}

/** Downloads use Snappy compression, which every Parquet reader supports. */
function parquetCopy({ table: { path, columns }, outputPath }: DownloadRequest): string {
  return `COPY (SELECT ${namedColumns(columns)} FROM ${scanOf(path)}) TO ${sqlString(outputPath)} (${parquetFormat(columns.length, 'snappy')})`;
}

/** Writes the table as CSV or Parquet, with the user's column names and in row order. */
export async function writeDownload(request: DownloadRequest): Promise<void> {
  await withDatabase(request, (connection) =>
    connection.run(request.format === 'csv' ? csvCopy(request) : parquetCopy(request)),
  );
}
