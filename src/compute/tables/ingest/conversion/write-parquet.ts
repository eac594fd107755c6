import { DOUBLE, type DuckDBDataChunk, DuckDBTableFunction, VARCHAR } from '@duckdb/node-api';
import duckdb from '@duckdb/node-bindings';
import { type DatabaseLimits, sqlString, withDatabase } from '../../database.js';
import { parquetOptions } from '../../store-table.js';
import { storedName } from '../../table-schema.js';
import { type Batch, BatchQueue, BUFFER_BYTES } from './batch-queue.js';
import type { ColumnPlan } from '../types/column-plan.js';
import type { ColumnSurvey } from '../types/column-survey.js';
import { BATCH_ROWS, type ColumnBatch, type ColumnWriter, createWriter } from '../types/column-writer.js';
import type { Rows } from '../records/table-source.js';

export interface ParquetTarget {
  path: string;
  limits: DatabaseLimits;
  fileBytes: number;
  /** The mean size of a row in the source file. */
  rowBytes: number;
}

/**
 * Returns how many distinct values are counted exactly. Exact counting costs time and memory, so large and wide tables
 * get a lower limit.
 */
function distinctLimit(columns: number, fileBytes: number): number {
  if (columns > 500) return 1 << 10;
  return fileBytes < 16 << 20 ? 1 << 17 : 1 << 12;
}

function markMissing(vector: duckdb.Vector, values: ColumnBatch): void {
  const valid = new Uint8Array(BATCH_ROWS / 8).fill(0xff);
  for (let row = 0; row < values.length; row++) {
    if (values[row] === '' || Number.isNaN(values[row])) valid[row >> 3] &= ~(1 << (row & 7));
  }
  duckdb.vector_ensure_validity_writable(vector);
  duckdb.copy_data_to_vector_validity(vector, 0, valid.buffer, 0, valid.byteLength);
}

function copyBatch({ rowCount, columns, complete }: Batch, output: DuckDBDataChunk): void {
  output.rowCount = rowCount;
  if (rowCount === 0) return;
  for (const [position, values] of columns.entries()) {
    const vector = duckdb.data_chunk_get_vector(output.chunk, position);
    if (Array.isArray(values)) values.forEach((text, row) => duckdb.vector_assign_string_element(vector, row, text));
    else duckdb.copy_data_to_vector(vector, 0, values.buffer, 0, values.byteLength);
    if (!complete[position]) markMissing(vector, values);
  }
}

function rowsFunction(queue: BatchQueue, writers: ColumnWriter[]): DuckDBTableFunction {
  return DuckDBTableFunction.create({
    name: 'file_rows',
    bindFunction: (info) => {
      for (const [position, { passedAs }] of writers.entries()) {
        info.addResultColumn(storedName(position), passedAs === 'DOUBLE' ? DOUBLE : VARCHAR);
      }
    },
    // A single thread preserves the row order.
    initFunction: (info) => info.setMaxThreads(1),
    mainFunction: (_, output) => copyBatch(queue.take(), output),
  });
}

/**
 * Returns SQL that casts a column to its type. It uses `try_cast` because a guessed type may not fit later rows, in
 * which case the file is rewritten.
 */
function typedValue(position: number, { type }: ColumnPlan): string {
  const value = storedName(position);
  const timestamp = `make_timestamp(round(${value} * 1e6)::BIGINT)`;
  if (type === 'integer') return `try_cast(${value} AS BIGINT)`;
  if (type === 'boolean') return `${value}::BOOLEAN`;
  if (type === 'date') return `${timestamp}::DATE`;
  return type === 'timestamp' ? timestamp : value;
}

/**
 * Streams every row into a Parquet file, and updates `surveys` in the same pass. The returned writers hold each
 * column's missing and distinct counts.
 */
export async function writeParquet(
  { path, limits, fileBytes, rowBytes }: ParquetTarget,
  rows: Rows,
  plans: ColumnPlan[],
  surveys?: ColumnSurvey[],
): Promise<ColumnWriter[]> {
  const writers = plans.map((plan) => createWriter(plan, distinctLimit(plans.length, fileBytes)));
  const values = plans.map((plan, index) => `${typedValue(index, plan)} AS ${storedName(index)}`);
  const fitting = Math.floor(BUFFER_BYTES / Math.max(rowBytes, plans.length * Float64Array.BYTES_PER_ELEMENT));
  const format = parquetOptions(fitting);
  const queue = new BatchQueue(rows, writers, surveys);
  try {
    // The rows come from one thread, so a second DuckDB thread would only busy-wait for them.
    await withDatabase({ ...limits, threads: 1 }, async (connection) => {
      connection.registerTableFunction(rowsFunction(queue, writers));
      // The query needs no optimization, and the optimizer takes seconds with thousands of columns.
      await connection.run('PRAGMA disable_optimizer');
      await connection.run(`COPY (SELECT ${values.join(', ')} FROM file_rows()) TO ${sqlString(path)} (${format})`);
    });
  } catch (error) {
    throw queue.failure ?? error;
  } finally {
    queue.stop();
  }
  return writers;
}
