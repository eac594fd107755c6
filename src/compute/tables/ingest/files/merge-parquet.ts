import { join } from 'node:path';
import type { DuckDBConnection } from '@duckdb/node-api';
import type { Warning } from '../../../../shared/codes/codes.js';
import { sqlString, withDatabase } from '../../database.js';
import { TableError } from '../../errors.js';
import { parquetFormat } from '../../store-table.js';
import { foldName, sqlName } from '../../table-file.js';
import type { Opening } from '../formats/formats.js';
import { checkUnpackedSize } from '../formats/scratch-file.js';
import { combinedWarnings } from './combine.js';
import type { DataFile, Unpacked } from './unpack.js';

/** A partition column has the first of these types that all its values are written as. */
const PARTITION_TYPES: [RegExp, string][] = [
  [/^-?(0|[1-9]\d{0,17})$/, 'BIGINT'],
  [/^-?(0|[1-9]\d{0,14})(\.\d+)?$/, 'DOUBLE'],
  [/^(true|false)$/i, 'BOOLEAN'],
  [/^\d{4}-\d\d-\d\d$/, 'DATE'],
  [/^\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d(\.\d+)?$/, 'TIMESTAMP'],
];

export interface Merged {
  path: string;
  /** The number of files with rows. */
  files: number;
  warnings: Warning[];
}

function partitionColumn(name: string, files: DataFile[]): string {
  const values = files.map(({ partition }) => partition.get(name));
  const type = PARTITION_TYPES.find(([form]) => values.every((value) => !value || form.test(value)))?.[1] ?? 'VARCHAR';
  const literals = values.map((value) => (value ? sqlString(value) : 'NULL'));
  return `([${literals.join(', ')}]::${type}[])[file_index::BIGINT + 1] AS ${sqlName(name)}`;
}

async function merge(connection: DuckDBConnection, { files, leftOut }: Unpacked, path: string) {
  const ask = async (sql: string) => (await connection.runAndReadAll(sql)).getRowsJS();
  const paths = `[${files.map((file) => sqlString(file.path)).join(', ')}]`;
  const schemas = await ask(
    `SELECT DISTINCT list(name), list((type, converted_type, logical_type, scale, num_children))::VARCHAR
     FROM parquet_schema(${paths}) GROUP BY file_name`,
  );
  const scan = `read_parquet(${paths}, hive_partitioning = false)`;
  const names = (await connection.run(`FROM ${scan} LIMIT 0`)).columnNames();
  const folders = [...files[0].partition.keys()];
  // DuckDB renames columns that differ only in case, and a column named file_index would hide its own.
  const written = new Set(schemas[0][0] as string[]);
  const all = [...names, ...folders, 'file_index'].map(foldName);
  if (schemas.length > 1 || new Set(all).size < all.length || names.some((name) => !written.has(name)))
    return undefined;

  const [[bytes]] = await ask(`SELECT sum(total_uncompressed_size) FROM parquet_metadata(${paths})`);
  checkUnpackedSize(Number(bytes));
  const columns = ['*', ...folders.map((name) => partitionColumn(name, files))].join(', ');
  await connection.run(`COPY (SELECT ${columns} FROM ${scan}) TO ${sqlString(path)} (${parquetFormat(all.length)})`);
  const filled = new Set(
    (await ask(`SELECT file_name FROM parquet_file_metadata(${paths}) WHERE num_rows > 0`)).flat(),
  );
  const [read, empty] = [true, false].map((hasRows) =>
    files.filter((file) => filled.has(file.path) === hasRows).map(({ name }) => name),
  );
  return { path, files: read.length, warnings: combinedWarnings(read, empty, leftOut, folders) };
}

/**
 * Joins Parquet files of one schema, as Spark writes them, into one file without leaving DuckDB. It returns undefined
 * for any other files. `openFiles` then reads them one by one, and names a damaged one.
 */
export async function mergeParquet(unpacked: Unpacked, opening: Opening): Promise<Merged | undefined> {
  const { files, leftOut } = unpacked;
  if (files.some(({ format }) => format !== 'parquet')) return undefined;
  const [first] = files;
  if (files.length === 1 && first.partition.size === 0) {
    return { path: first.path, files: 1, warnings: combinedWarnings([first.name], [], leftOut, []) };
  }
  const folderings = new Set(files.map(({ partition }) => [...partition.keys()].join('/')));
  // The columns option names the columns of each file, and not those of its folders.
  if (folderings.size > 1 || opening.options.columns) return undefined;
  return withDatabase(opening.limits, (connection) =>
    merge(connection, unpacked, join(opening.folder, 'merged.parquet')).catch((error: unknown) => {
      if (error instanceof TableError) throw error;
      return undefined;
    }),
  );
}
