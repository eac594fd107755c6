import { ANY, BOOLEAN, DuckDBScalarFunction, type DuckDBConnection, type DuckDBDataChunk } from '@duckdb/node-api';
import duckdb from '@duckdb/node-bindings';
import { holdsStrings, isTemporal, type Column, type ColumnSchema } from '../ml/data/frame.js';
import { countBelow } from '../ml/evaluation/metrics/ranking.js';
import { withDatabase } from './database.js';
import { TableError } from './errors.js';
import { encodeByHash, readStrings } from './string-vectors.js';
import { scanOf } from './table-file.js';
import { storedName } from './table-schema.js';

type Loadable = ColumnSchema & { missing?: number };

/** Where a chunk's rows go. If only some are wanted, `picked` holds their places in the chunk. */
interface Destination {
  firstRow: number;
  picked?: Int32Array;
}

/**
 * Loads one column: `sql` lists the expressions to select, and `copy` copies their vectors from a chunk, starting at
 * vector `index`.
 */
interface Loader {
  sql: string[];
  copy(chunk: DuckDBDataChunk, index: number, destination: Destination): void;
  finish(): Column;
}

/**
 * From this row count on, it is faster to let DuckDB dictionary-encode a category column, despite the extra queries.
 */
const ENCODE_IN_DATABASE_ROWS = 20_000;

function copyInto(target: Float64Array | Int32Array): Loader['copy'] {
  const bytes = new Uint8Array(target.buffer);
  const width = target.BYTES_PER_ELEMENT;
  return (chunk, index, { firstRow, picked }) => {
    const data = duckdb.vector_get_data(duckdb.data_chunk_get_vector(chunk.chunk, index), chunk.rowCount * width);
    if (!picked) return bytes.set(data, firstRow * width);
    const Cells = target instanceof Float64Array ? Float64Array : Int32Array;
    const cells = new Cells(data.buffer as ArrayBuffer, data.byteOffset, chunk.rowCount);
    for (let at = 0; at < picked.length; at++) target[firstRow + at] = cells[picked[at]];
  };
}

function numberLoader({ name, type, missing }: Loadable, stored: string, rowCount: number): Loader {
  const values = new Float64Array(rowCount);
  const value = isTemporal(type) ? `epoch_us(${stored})::DOUBLE / 1e6` : `${stored}::DOUBLE`;
  return {
    sql: [missing === 0 ? value : `coalesce(${value}, 'nan'::DOUBLE)`],
    copy: copyInto(values),
    finish: () => ({ kind: 'numbers', name, type, values }),
  };
}

function stringLoader({ name, type }: Loadable, stored: string, rowCount: number): Loader {
  const [texts, hashes] = [new Array<string>(rowCount), new Int32Array(rowCount)];
  const copyHashes = copyInto(hashes);
  const value = `coalesce(${stored}::VARCHAR, '')`;
  return {
    sql: [value, `(hash(${value}) >> 33)::INTEGER`],
    copy(chunk, index, destination) {
      const { firstRow, picked } = destination;
      const all = readStrings(chunk, index);
      (picked ? Array.from(picked, (row) => all[row]) : all).forEach((text, row) => (texts[firstRow + row] = text));
      copyHashes(chunk, index + 1, destination);
    },
    finish: () => ({ kind: 'strings', name, type, ...encodeByHash(texts, hashes) }),
  };
}

async function categoryLoader(
  connection: DuckDBConnection,
  { name, type }: Loadable,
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
    sql: [`enum_code(${value}::${levels})::INTEGER`],
    copy: copyInto(codes),
    finish: () => ({ kind: 'strings', name, type, codes, dictionary }),
  };
}

async function createLoader(
  connection: DuckDBConnection,
  column: Loadable,
  stored: string,
  rowCount: number,
): Promise<Loader> {
  if (!holdsStrings(column.type)) return numberLoader(column, stored, rowCount);
  return column.type === 'category' && rowCount >= ENCODE_IN_DATABASE_ROWS
    ? categoryLoader(connection, column, stored, rowCount)
    : stringLoader(column, stored, rowCount);
}

function destinationOf(start: number, count: number, rows?: Int32Array): Destination {
  if (!rows) return { firstRow: start };
  const firstRow = countBelow(rows, start);
  return { firstRow, picked: rows.subarray(firstRow, countBelow(rows, start + count)).map((row) => row - start) };
}

/**
 * Copies the table out through a scalar UDF, which DuckDB calls with each chunk, in any order, with the row numbers as
 * the first argument. Streaming a query result takes twice as long, because every chunk is copied to memory that only
 * the garbage collector frees.
 */
async function runLoaders(connection: DuckDBConnection, loaders: readonly Loader[], rows?: Int32Array): Promise<void> {
  const mainFunction = (_: unknown, chunk: DuckDBDataChunk): void => {
    const destination = destinationOf(Number(chunk.getColumnVector(0).getItem(0)), chunk.rowCount, rows);
    let index = 1;
    for (const loader of loaders) {
      loader.copy(chunk, index, destination);
      index += loader.sql.length;
    }
  };
  const options = { varArgsType: ANY, returnType: BOOLEAN, volatile: true, specialHandling: true };
  connection.registerScalarFunction(DuckDBScalarFunction.create({ name: 'deliver', mainFunction, ...options }));
  await connection.run(
    `SELECT count(deliver(file_row_number, ${loaders.flatMap(({ sql }) => sql).join(', ')})) FROM data`,
  );
}

/** Loads the columns in `names`, in that order. `columns` lists all of the table's columns. `rows` picks some rows, and is ascending. */
export async function loadColumns(
  parquetPath: string,
  columns: Loadable[],
  names: string[],
  threads: number,
  rows?: Int32Array,
): Promise<Column[]> {
  const positionOf = new Map(columns.map(({ name }, position) => [name, position]));
  const positions = names.map((name) => {
    const position = positionOf.get(name);
    if (position === undefined) throw new TableError('unknown_column', `The dataset has no column "${name}".`);
    return position;
  });
  if (positions.length === 0) return [];

  return withDatabase({ threads }, async (connection) => {
    await connection.run(`CREATE VIEW data AS SELECT *, file_row_number FROM ${scanOf(parquetPath)}`);
    const rowCount = rows?.length ?? Number((await connection.runAndReadAll('SELECT count(*) FROM data')).value(0, 0));
    const loaders: Loader[] = [];
    for (const position of positions) {
      loaders.push(await createLoader(connection, columns[position], storedName(position), rowCount));
    }
    await runLoaders(connection, loaders, rows);
    // The list is emptied because the UDF's closure would otherwise keep the columns alive until it is garbage
    // collected.
    return loaders.splice(0).map((loader) => loader.finish());
  });
}
