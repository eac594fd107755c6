import { join } from 'node:path';
import type { DuckDBConnection } from '@duckdb/node-api';
import type { Warning } from '../../../../shared/codes/codes.js';
import { sqlString, withDatabase } from '../../database.js';
import { TableError } from '../../errors.js';
import { type StoredTable, storeTable } from '../../store-table.js';
import { scanOf } from '../../table-file.js';
import { storedName, type TableColumn } from '../../table-schema.js';
import { convertTable, type Converted, type Destination } from '../conversion/convert.js';
import { uniqueNames } from '../../column-names.js';
import { chooseNames, renamingWarnings } from '../layout/names.js';
import type { ReadOptions } from '../records/read-options.js';
import { isLikelySerial, namesTime, serialWarnings, variantWarnings } from '../types/suspicions.js';
import type { TableSource } from '../records/table-source.js';
import { damaged } from './damage.js';
import { recodeParquet } from './recode-parquet.js';
import { refuseOptions } from './refuse-options.js';
import { checkUnpackedSize, writeScratchFile } from './scratch-file.js';
import { SPOOL_DELIMITER, SpooledRows } from './spool.js';

const FORM = { format: 'parquet', encoding: null, delimiter: null, quote: null, header: null, skipRows: null } as const;
const TEXT_OPTIONS = ['delimiter', 'quote', 'encoding', 'onBadRow'] as const;
const LAYOUT_OPTIONS = ['header', 'skipRows', 'headerRows', 'skipFooter', 'mergedCells'] as const;
const PART_OPTIONS = ['sheet', 'jsonPath', 'orient'] as const;
const MAX_COMPARED_VALUES = 1000;
/**
 * Matches DuckDB errors that are caused by the machine or by our SQL. Any other error is taken to mean a corrupt file.
 */
const NOT_THE_FILE = /^(Out of Memory|Parser|Catalog) Error|No space left|Could not write|Cannot open file/;
/** Matches DuckDB's errors for valid files: the LZ4 codec of Hadoop, and BYTE_STREAM_SPLIT on anything but floats. */
const UNSUPPORTED = /Unsupported compression codec|encoding is only supported for/;

/**
 * Reads the top-level column names from the Parquet schema, because DuckDB renames columns that differ only in case.
 */
async function writtenNames(connection: DuckDBConnection, path: string): Promise<string[]> {
  const schema = await connection.runAndReadAll(`SELECT name, num_children FROM parquet_schema(${sqlString(path)})`);
  const names: string[] = [];
  let descendants = 0;
  for (const [name, children] of schema.getRows().slice(1)) {
    if (descendants === 0) names.push(String(name).trim());
    else descendants--;
    descendants += Number(children);
  }
  return names;
}

async function store(
  connection: DuckDBConnection,
  path: string,
  to: string,
  folder: string,
  given?: string[],
): Promise<StoredTable> {
  try {
    const written = await writtenNames(connection, path);
    const names = given ? chooseNames(written, true, given, written.length) : uniqueNames(written);
    const sizes = `SELECT sum(total_uncompressed_size) FROM parquet_metadata(${sqlString(path)})`;
    checkUnpackedSize(Number((await connection.runAndReadAll(sizes)).value(0, 0)));
    const table = await storeTable(connection, { from: scanOf(path), parquetPath: to, names }).catch(
      async (error: Error) => {
        if (!UNSUPPORTED.test(error.message)) throw error;
        const plain = join(folder, 'recoded.parquet');
        await recodeParquet(connection, path, plain);
        return storeTable(connection, { from: scanOf(plain), parquetPath: to, names });
      },
    );
    if (table.rowCount === 0) throw new TableError('no_rows', 'The Parquet file has no rows.');
    return { ...table, warnings: [...(given ? [] : renamingWarnings(names, written)), ...table.warnings] };
  } catch (error) {
    const { message } = error as Error;
    if (error instanceof TableError || NOT_THE_FILE.test(message)) throw error;
    throw damaged('Parquet file', message.split('\n')[0].replaceAll(path, 'upload').slice(0, 200));
  }
}

async function suspicions(connection: DuckDBConnection, path: string, columns: TableColumn[]): Promise<Warning[]> {
  const ask = async (applies: (column: TableColumn) => boolean, list: (stored: string) => string) => {
    const positions = [...columns.keys()].filter((position) => applies(columns[position]));
    if (positions.length === 0) return [];
    const lists = positions.map((position) => list(storedName(position)));
    const [row] = (await connection.runAndReadAll(`SELECT ${lists.join(', ')} FROM ${scanOf(path)}`)).getRowsJS();
    return positions.map((position, at) => ({ name: columns[position].name, values: row[at] as unknown[] }));
  };
  const ranges = await ask(
    ({ name, type }) => (type === 'integer' || type === 'number') && namesTime(name),
    (stored) => `[min(${stored}), max(${stored})]`,
  );
  const categories = await ask(
    ({ type, distinct }) => type === 'category' && distinct > 1 && distinct <= MAX_COMPARED_VALUES,
    (stored) => `list_sort(list(DISTINCT ${stored}))`,
  );
  return [
    ...serialWarnings(ranges.filter(({ values }) => values.map(Number).every(isLikelySerial)).map(({ name }) => name)),
    ...variantWarnings(categories.map(({ name, values }) => ({ name, values: values.filter(Boolean).map(String) }))),
  ];
}

async function spool(connection: DuckDBConnection, stored: string, table: StoredTable, path: string) {
  const { columns, warnings } = table;
  const cells = columns.map((_, at) => `coalesce(to_json(${storedName(at)})::VARCHAR, '')`);
  const line = `concat_ws(${sqlString(SPOOL_DELIMITER)}, ${cells.join(', ')}, file_row_number + 1)`;
  const result = await connection.stream(`SELECT ${line} FROM ${scanOf(stored)}`);
  const { bytes } = await writeScratchFile(path, async (file) => {
    for await (const chunk of result) chunk.visitColumnValues(0, (text) => file.writeText(`${text as string}\n`));
  });
  return {
    names: columns.map(({ name }) => name),
    namedWidth: columns.length,
    bytes,
    form: FORM,
    warnings,
    ownTypes: columns.map(({ type }) => type),
    openRows: () => new SpooledRows(path),
  } satisfies TableSource;
}

/** Opens a Parquet file as rows of text. That is slower than `ingestParquet`, which never leaves DuckDB. */
export function openParquet(
  path: string,
  { folder, limits, options }: Omit<Destination, 'parquetPath'> & { options: ReadOptions },
): Promise<TableSource> {
  const stored = join(folder, 'typed.parquet');
  return withDatabase(limits, async (connection) =>
    spool(connection, stored, await store(connection, path, stored, folder, options.columns), join(folder, 'spool')),
  );
}

/**
 * Ingests a Parquet file and keeps its column types. Values go through text parsing only if `types` or `nullValues` is
 * set.
 */
export async function ingestParquet(path: string, destination: Destination, options: ReadOptions): Promise<Converted> {
  refuseOptions(options, [...TEXT_OPTIONS, ...LAYOUT_OPTIONS, ...PART_OPTIONS], 'Parquet');
  if (!options.types)
    refuseOptions(options, ['decimal', 'dateFormat', 'offsets'], 'Parquet unless types converts a column');
  const { parquetPath, folder, limits } = destination;
  if (options.types ?? options.nullValues) {
    const source = await openParquet(path, { folder, limits, options });
    // Parquet has real nulls, so words such as NA are values by default.
    return convertTable(source, destination, { nullValues: [], ...options });
  }
  return withDatabase(limits, async (connection) => {
    const table = await store(connection, path, parquetPath, folder, options.columns);
    const warnings = [...table.warnings, ...(await suspicions(connection, parquetPath, table.columns))];
    return { ...table, warnings, dialect: { ...FORM, decimal: null, dateOrder: null } };
  });
}
