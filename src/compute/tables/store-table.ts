import type { DuckDBConnection, DuckDBResult, DuckDBType } from '@duckdb/node-api';
import { limits, theLimit } from '../../shared/limits.js';
import { holdsStrings } from '../ml/data/frame.js';
import type { WarningCode, Warning } from '../../shared/codes/codes.js';
import { listOf, quote } from '../../shared/messages.js';
import { aggregate } from './aggregate.js';
import { sqlString } from './database.js';
import { TableError } from './errors.js';
import { uniqueNames } from './column-names.js';
import { conversionOf, isWideInteger, type Conversion } from './stored-types.js';
import { scanOf } from './table-file.js';
import { storedName, type TableColumn, type TableSummary } from './table-schema.js';
import { CHARACTERS_PER_WORD, looksLikeText } from './text-or-category.js';

const EXACT_DISTINCT_CELLS = 5_000_000;
/**
 * Distinct counts estimated below this are recounted exactly. The margin ensures that counts up to 1,000 are always
 * exact.
 */
const RECOUNT_BELOW = 4000;
const CELLS_PER_ROW_GROUP = 4_000_000;

export interface StoreRequest {
  /** A SQL relation. It must be deterministic, because it is read several times. */
  from: string;
  parquetPath: string;
  /** Column names to use instead of the relation's own. */
  names?: string[];
}

export type StoredTable = Omit<TableSummary, 'dialect'>;

export interface TypedRelation {
  /** A SELECT of the columns `storedName(0)`, `storedName(1)` and so on, converted to the stored types. */
  select: string;
  names: string[];
  conversions: Conversion[];
  /** A relation with the same rows and column names as `select`, before conversion. */
  source: string;
}

/**
 * Returns the result's column types. DuckDB's Node client throws on some, such as an aggregate state, which becomes a
 * user error.
 */
function readableTypes(result: DuckDBResult): DuckDBType[] {
  return result.columnNames().map((name, at) => {
    try {
      return result.columnType(at);
    } catch {
      throw new TableError(
        'invalid_sql',
        `The column ${quote(name)} has a type that cannot be read. Cast it to a number, a date or text, or leave it out.`,
      );
    }
  });
}

export async function typeRelation(connection: DuckDBConnection, from: string): Promise<TypedRelation> {
  const empty = await connection.run(`FROM ${from} LIMIT 0`);
  const types = readableTypes(empty);
  if (types.length > limits.MAX_COLUMNS) {
    throw new TableError('too_many_columns', `The table has ${types.length} columns, over ${theLimit('MAX_COLUMNS')}.`);
  }
  const source = `(FROM ${from}) AS source(${types.map((_, at) => storedName(at)).join(', ')})`;
  const tooWide = await aggregate(
    connection,
    source,
    types.map((type, at) =>
      isWideInteger(type) ? `count(${storedName(at)}) > count(try_cast(${storedName(at)} AS BIGINT))` : undefined,
    ),
  );
  const conversions = types.map((type, at) => conversionOf(storedName(at), type, !tooWide[at]));
  const select = `SELECT ${conversions.map(({ sql }, at) => `${sql} AS ${storedName(at)}`).join(', ')} FROM ${source}`;
  return { select, source, conversions, names: uniqueNames(empty.columnNames().map((name) => name.trim())) };
}

async function conversionWarnings(
  connection: DuckDBConnection,
  { source, conversions }: TypedRelation,
  names: string[],
): Promise<Warning[]> {
  const lost = await aggregate(
    connection,
    source,
    conversions.map(({ lost }) => lost && `bool_or(${lost})`),
  );
  const warn = (code: WarningCode, text: string, applies: (at: number) => unknown): Warning[] => {
    const affected = names.filter((_, at) => applies(at));
    return affected.length > 0
      ? [{ code, message: `${affected.length === 1 ? 'Column' : 'Columns'} ${listOf(affected)}: ${text}.` }]
      : [];
  };
  const notes = new Set(conversions.flatMap(({ note }) => note ?? []));
  return [
    ...warn(
      'infinite_values',
      'values that are infinite, not a number or out of range became missing',
      (at) => lost[at],
    ),
    ...[...notes].flatMap((note) => warn('type_converted', note, (at) => conversions[at].note === note)),
  ];
}

async function describeColumns(
  connection: DuckDBConnection,
  stored: string,
  rowCount: number,
  names: string[],
  conversions: Conversion[],
): Promise<TableColumn[]> {
  const each = async (expression: (column: string, at: number) => string | undefined): Promise<number[]> =>
    (
      await aggregate(
        connection,
        stored,
        names.map((_, at) => expression(storedName(at), at)),
      )
    ).map(Number);
  const present = await each((column) => `count(${column})`);
  const isSmall = rowCount * names.length <= EXACT_DISTINCT_CELLS;
  const estimates = await each((column) => (isSmall ? undefined : `approx_count_distinct(${column})`));
  const exact = await each((column, at) => (estimates[at] < RECOUNT_BELOW ? `count(DISTINCT ${column})` : undefined));
  const meanWords = await each((column, at) => {
    const words = `greatest(length(${column}) - length(replace(${column}, ' ', '')) + 1, length(${column}) / ${CHARACTERS_PER_WORD})`;
    return holdsStrings(conversions[at].type) ? `avg(${words})` : undefined;
  });
  const longest = await each((column, at) =>
    holdsStrings(conversions[at].type) ? `max(length(${column}))` : undefined,
  );
  const tooLong = longest.findIndex((length) => length > limits.MAX_CELL_KB * 1024);
  if (tooLong >= 0)
    throw new TableError(
      'cell_too_long',
      `A value of the column ${quote(names[tooLong])} is over ${theLimit('MAX_CELL_KB')}.`,
    );
  return names.map((name, at) => {
    const distinct = Math.min(estimates[at] < RECOUNT_BELOW ? exact[at] : estimates[at], present[at]);
    const isText =
      holdsStrings(conversions[at].type) && looksLikeText({ distinct, present: present[at], meanWords: meanWords[at] });
    return {
      name,
      type: isText ? 'text' : conversions[at].type,
      missing: rowCount - present[at],
      distinct,
      reading: { nullValues: [], ...(conversions[at].nested && { nested: true }) },
    };
  });
}

/**
 * Returns the COPY options for Parquet with `rowGroup` rows in a row group. Dictionaries are kept small, because
 * building a large one for a continuous column takes longer than the rest of the write. LZ4 reads twice as fast as
 * Snappy.
 */
export function parquetOptions(rowGroup: number, codec: 'lz4' | 'snappy' = 'lz4'): string {
  const size = Math.min(122_880, Math.max(2048, Math.floor(rowGroup)));
  return `FORMAT parquet, COMPRESSION ${codec}, ROW_GROUP_SIZE ${size}, DICTIONARY_SIZE_LIMIT 1024, WRITE_BLOOM_FILTER false`;
}

/** Returns `parquetOptions` with a row group size that keeps its memory constant for any number of columns. */
export function parquetFormat(columnCount: number, codec?: 'snappy'): string {
  return parquetOptions(CELLS_PER_ROW_GROUP / columnCount, codec);
}

/** Writes a relation of any DuckDB types as a dataset's Parquet file, and preserves the row order. */
export async function storeTable(
  connection: DuckDBConnection,
  { from, parquetPath, ...given }: StoreRequest,
): Promise<StoredTable> {
  const typed = await typeRelation(connection, from);
  const names = given.names ?? typed.names;
  const format = `${parquetFormat(names.length)}, USE_TMP_FILE false`;
  const written = await connection.runAndReadAll(`COPY (${typed.select}) TO ${sqlString(parquetPath)} (${format})`);
  const rowCount = Number(written.value(0, 0));
  const stored = scanOf(parquetPath);
  const columns = await describeColumns(connection, stored, rowCount, names, typed.conversions);
  return { rowCount, columns, warnings: await conversionWarnings(connection, typed, names) };
}
