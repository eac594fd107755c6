import type { DuckDBConnection, DuckDBDataChunk } from '@duckdb/node-api';
import duckdb from '@duckdb/node-bindings';
import type { ColumnSchema } from '../../ml/data/frame.js';
import type { ColumnProfile } from './profile-schema.js';

export interface Source {
  connection: DuckDBConnection;
  /** The SQL that follows FROM. */
  table: string;
  rowCount: number;
}

export interface StoredColumn extends ColumnSchema {
  stored: string;
}

/** A column whose own statistics are already computed. */
export interface SummarizedColumn extends StoredColumn {
  profile: ColumnProfile;
}

export interface ProfiledColumn {
  overall: ColumnProfile;
  groups: ColumnProfile[];
}

export const TOP_VALUES = 10;
export const CHUNK_ROWS = duckdb.vector_size();
/** DuckDB's query planning is slow with many more columns than this. */
const BATCH_COLUMNS = 250;

export function emptyProfile({ name, type }: ColumnSchema, rowCount: number): ColumnProfile {
  return {
    name,
    type,
    count: 0,
    missing: rowCount,
    distinct: 0,
    min: null,
    max: null,
    mean: null,
    stddev: null,
    q1: null,
    median: null,
    q3: null,
    mode: null,
    whiskers: null,
    histogram: null,
    topValues: [],
  };
}

/** Splits columns into batches of at most `cells` values. A batch always has at least one column. */
export function inBatches<Column>(columns: Column[], rowCount: number, cells: number): Column[][] {
  const size = Math.max(1, Math.min(BATCH_COLUMNS, Math.floor(cells / rowCount)));
  const length = Math.ceil(columns.length / size);
  return Array.from({ length }, (_, index) => columns.slice(index * size, (index + 1) * size));
}

/** Returns SQL for a column as a number: days since 1970 for a date, and microseconds since 1970 for a timestamp. */
export function numberSql({ type, stored }: StoredColumn): string {
  if (type === 'date') return `(${stored} - DATE '1970-01-01')`;
  return type === 'timestamp' ? `epoch_us(${stored})` : stored;
}

/** Returns SQL for a column as a double, with NaN for a missing value. */
export function doubleSql(column: StoredColumn): string {
  return `coalesce(${numberSql(column)}::DOUBLE, 'nan'::DOUBLE)`;
}

type Target = Float64Array | BigInt64Array | Uint8Array;

export function copyVector(chunk: DuckDBDataChunk, index: number, target: Target, firstRow: number): void {
  const width = target.BYTES_PER_ELEMENT;
  const bytes = duckdb.vector_get_data(duckdb.data_chunk_get_vector(chunk.chunk, index), chunk.rowCount * width);
  new Uint8Array(target.buffer, target.byteOffset).set(bytes, firstRow * width);
}

/** Streams the table in row order, one DuckDB chunk at a time. */
export async function scan(
  { connection, table, rowCount }: Source,
  expressions: string[],
  visit: (chunk: DuckDBDataChunk, firstRow: number) => void,
): Promise<void> {
  const result = await connection.stream(`SELECT ${expressions.join(', ')} FROM ${table}`);
  for (let row = 0; row < rowCount;) {
    const chunk = await result.fetchChunk();
    const size = chunk?.rowCount;
    if (!chunk || !size) throw new Error(`The Parquet file ended after ${row} of ${rowCount} rows.`);
    visit(chunk, row);
    // The chunk is freed now, because the garbage collector does not see its native memory and would let it accumulate.
    chunk.reset();
    row += size;
  }
}

/** Fills one target array for each expression. An expression must have its target's type and must never be NULL. */
export function load(source: Source, expressions: string[], targets: Target[]): Promise<void> {
  return scan(source, expressions, (chunk, firstRow) => {
    for (let index = 0; index < expressions.length; index++) copyVector(chunk, index, targets[index], firstRow);
  });
}
