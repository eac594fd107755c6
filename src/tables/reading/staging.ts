import { setImmediate } from 'node:timers/promises';
import { DOUBLE, type DuckDBConnection, DuckDBDataChunk, VARCHAR } from '@duckdb/node-api';
import duckdb from '@duckdb/node-bindings';
import type { ColumnType } from '../../ml/data/frame.js';
import { sqlString } from '../database.js';
import { storedName } from '../table-schema.js';
import { Cell } from './cell.js';
import type { ColumnPlan } from './column-plan.js';
import type { ColumnSurvey } from './column-survey.js';
import { BATCH_ROWS, type ColumnWriter, createWriter } from './column-writer.js';
import type { RowReader } from './row-reader.js';

const WIDE_TABLE = 500;
const CELLS_PER_ROW_GROUP = 4_000_000;
const MAX_ROW_GROUP = 122_880;

function fillBatch(rows: RowReader, writers: ColumnWriter[], surveys: ColumnSurvey[] | undefined): number {
  const cell = new Cell(rows.record);
  let count = 0;
  for (; count < BATCH_ROWS && rows.next(); count++) {
    for (let field = 0; field < writers.length; field++) {
      cell.load(field);
      surveys?.[field].add(cell, rows.rowCount);
      writers[field].write(cell, count);
    }
  }
  return count;
}

/** Reads every row into the table `staged`, which DuckDB spills to disk as needed, and fills `surveys` on the way. */
export async function stageRows(
  connection: DuckDBConnection,
  rows: RowReader,
  plans: ColumnPlan[],
  surveys?: ColumnSurvey[],
): Promise<ColumnWriter[]> {
  const writers = plans.map((plan) => createWriter(plan, plans.length > WIDE_TABLE ? 1 << 10 : 1 << 14));
  const columns = writers.map(({ stagedAs }, position) => `${storedName(position)} ${stagedAs}`);
  await connection.run('DROP TABLE IF EXISTS staged');
  await connection.run(`CREATE TABLE staged (${columns.join(', ')})`);
  const appender = await connection.createAppender('staged');
  const chunk = DuckDBDataChunk.create(writers.map(({ stagedAs }) => (stagedAs === 'DOUBLE' ? DOUBLE : VARCHAR)));
  try {
    for (let count; (count = fillBatch(rows, writers, surveys)) > 0;) {
      chunk.reset();
      chunk.rowCount = count;
      for (const [position, writer] of writers.entries()) {
        writer.flush(duckdb.data_chunk_get_vector(chunk.chunk, position), count);
      }
      appender.appendDataChunk(chunk);
      await setImmediate();
    }
  } finally {
    appender.closeSync();
  }
  return writers;
}

function typedValue(position: number, type: ColumnType, { stagedAs }: ColumnWriter): string {
  const value = `nullif(${storedName(position)}, ${stagedAs === 'DOUBLE' ? "'nan'::DOUBLE" : "''"})`;
  const timestamp = `make_timestamp(round(${value} * 1e6)::BIGINT)`;
  if (type === 'integer') return `${value}::BIGINT`;
  if (type === 'boolean') return `${value}::BOOLEAN`;
  if (type === 'date') return `${timestamp}::DATE`;
  return type === 'timestamp' ? timestamp : value;
}

/** Writes the first `types.length` staged columns, in file order. */
export async function writeParquet(
  connection: DuckDBConnection,
  path: string,
  types: ColumnType[],
  writers: ColumnWriter[],
): Promise<void> {
  const values = types.map((type, position) => {
    return `${typedValue(position, type, writers[position])} AS ${storedName(position)}`;
  });
  const rowGroup = Math.min(MAX_ROW_GROUP, Math.max(BATCH_ROWS, Math.floor(CELLS_PER_ROW_GROUP / types.length)));
  await connection.run(
    `COPY (SELECT ${values.join(', ')} FROM staged) TO ${sqlString(path)} (FORMAT parquet, ROW_GROUP_SIZE ${rowGroup})`,
  );
}
