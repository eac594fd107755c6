import type { DuckDBConnection, DuckDBDataChunk } from '@duckdb/node-api';
import duckdb from '@duckdb/node-bindings';
import { type Column, type ColumnSchema, holdsStrings } from '../ml/data/frame.js';
import { sqlString, withDatabase } from './database.js';
import { TableError } from './errors.js';
import { storedName } from './table-schema.js';

/** One column of the query, and how its vectors are copied. */
interface Loader {
  sql: string;
  column: Column;
  copy(chunk: DuckDBDataChunk, index: number, firstRow: number): void;
}

/** From here on, a category is worth a query of its own to have DuckDB encode it. */
const ENCODE_IN_DATABASE_ROWS = 20_000;

function copyInto(target: Float64Array | Int32Array): Loader['copy'] {
  const bytes = new Uint8Array(target.buffer);
  const width = target.BYTES_PER_ELEMENT;
  return (chunk, index, firstRow) => {
    const vector = duckdb.data_chunk_get_vector(chunk.chunk, index);
    bytes.set(duckdb.vector_get_data(vector, chunk.rowCount * width), firstRow * width);
  };
}

function numberLoader({ name, type }: ColumnSchema, stored: string, rowCount: number): Loader {
  const values = new Float64Array(rowCount);
  const value = type === 'date' || type === 'timestamp' ? `epoch_us(${stored})::DOUBLE / 1e6` : `${stored}::DOUBLE`;
  return {
    sql: `coalesce(${value}, 'nan'::DOUBLE)`,
    column: { kind: 'numbers', name, type, values },
    copy: copyInto(values),
  };
}

function stringLoader({ name, type }: ColumnSchema, stored: string, rowCount: number): Loader {
  const codes = new Int32Array(rowCount);
  const dictionary: string[] = [];
  const known = new Map<string, number>();
  const copy: Loader['copy'] = (chunk, index, firstRow) => {
    chunk.visitColumnValues(index, (value, row) => {
      const text = value as string;
      let code = known.get(text);
      if (code === undefined) known.set(text, (code = dictionary.push(text) - 1));
      codes[firstRow + row] = code;
    });
  };
  return { sql: `coalesce(${stored}::VARCHAR, '')`, column: { kind: 'strings', name, type, codes, dictionary }, copy };
}

async function categoryLoader(
  connection: DuckDBConnection,
  { name, type }: ColumnSchema,
  stored: string,
  rowCount: number,
): Promise<Loader> {
  const value = `coalesce(${stored}::VARCHAR, '')`;
  const levels = `${stored}_levels`;
  await connection.run(`CREATE TYPE IF NOT EXISTS ${levels} AS ENUM (SELECT DISTINCT ${value} FROM data ORDER BY 1)`);
  const result = await connection.runAndReadAll(`SELECT unnest(enum_range(NULL::${levels}))::VARCHAR`);
  const dictionary = result.getColumns()[0] as string[];
  const codes = new Int32Array(rowCount);
  return {
    sql: `enum_code(${value}::${levels})::INTEGER`,
    column: { kind: 'strings', name, type, codes, dictionary },
    copy: copyInto(codes),
  };
}

async function createLoader(
  connection: DuckDBConnection,
  column: ColumnSchema,
  stored: string,
  rowCount: number,
): Promise<Loader> {
  if (!holdsStrings(column.type)) return numberLoader(column, stored, rowCount);
  return column.type === 'category' && rowCount >= ENCODE_IN_DATABASE_ROWS
    ? categoryLoader(connection, column, stored, rowCount)
    : stringLoader(column, stored, rowCount);
}

/** Loads the columns called `names`, in that order. `columns` is the table's whole list. */
export async function loadColumns(
  parquetPath: string,
  columns: ColumnSchema[],
  names: string[],
  threads: number,
): Promise<Column[]> {
  const positionOf = new Map(columns.map(({ name }, position) => [name, position]));
  const positions = names.map((name) => {
    const position = positionOf.get(name);
    if (position === undefined) throw new TableError('unknown_column', `The dataset has no column "${name}".`);
    return position;
  });
  if (positions.length === 0) return [];

  return withDatabase({ threads }, async (connection) => {
    await connection.run(`CREATE VIEW data AS FROM read_parquet(${sqlString(parquetPath)}, hive_partitioning = false)`);
    const rowCount = Number((await connection.runAndReadAll('SELECT count(*) FROM data')).value(0, 0));
    const loaders: Loader[] = [];
    for (const position of positions) {
      loaders.push(await createLoader(connection, columns[position], storedName(position), rowCount));
    }
    const result = await connection.stream(`SELECT ${loaders.map(({ sql }) => sql).join(', ')} FROM data`);
    for (let row = 0; row < rowCount;) {
      const chunk = await result.fetchChunk();
      if (!chunk?.rowCount) throw new Error(`The Parquet file ended after ${row} of ${rowCount} rows.`);
      for (const [index, loader] of loaders.entries()) loader.copy(chunk, index, row);
      row += chunk.rowCount;
    }
    return loaders.map(({ column }) => column);
  });
}
