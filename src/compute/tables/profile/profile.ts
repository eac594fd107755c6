import { type ColumnType, holdsStrings } from '../../ml/data/frame.js';
import { memoryLimit, withDatabase } from '../database.js';
import { TableError } from '../errors.js';
import type { Resources } from '../sql/sandbox.js';
import { scanOf } from '../table-file.js';
import { storedName, type TableColumn } from '../table-schema.js';
import { correlate, MAX_CORRELATED } from './correlation.js';
import { findGroups, NO_GROUPING } from './grouping.js';
import { findIdLikeColumns } from './id-like-columns.js';
import { profileOrderedColumns } from './ordered-columns.js';
import type { Profile } from './profile-schema.js';
import type { Source, StoredColumn } from './source.js';
import { profileTextColumns } from './text-columns.js';
import { columnWarnings, correlationWarnings } from './warnings.js';

export interface ProfileRequest extends Resources {
  path: string;
  /** All of the table's columns. */
  columns: TableColumn[];
  rowCount: number;
  /** The names of the columns to profile, in the order of the result. */
  chosen: string[];
  by?: string;
}

const CORRELATED_TYPES: ColumnType[] = ['integer', 'number', 'boolean'];
/** DuckDB gets less than its usual half of the memory, to leave room for the columns that are sorted outside it. */
const DATABASE_MEMORY_SHARE = 5 / 16;

function lookUp<Value>(byName: Map<string, Value>, name: string): Value {
  const value = byName.get(name);
  if (value === undefined) throw new TableError('unknown_column', `The dataset has no column "${name}".`);
  return value;
}

async function profileSource(source: Source, chosen: StoredColumn[], by?: StoredColumn): Promise<Profile> {
  const grouping = by ? await findGroups(source, by, chosen.length) : NO_GROUPING;
  const texts = chosen.filter(({ type }) => holdsStrings(type));
  const ordered = chosen.filter(({ type }) => !holdsStrings(type));
  const unordered = [
    ...(await profileTextColumns(source, texts, grouping)),
    ...(await profileOrderedColumns(source, ordered, grouping)),
  ];
  const byName = new Map(unordered.map((column) => [column.overall.name, column]));
  const profiled = chosen.map(({ name }) => lookUp(byName, name));
  const columns = profiled.map(({ overall }) => overall);
  const summarized = chosen.map((column, index) => ({ ...column, profile: columns[index] }));
  const numeric = summarized.filter(({ type }) => CORRELATED_TYPES.includes(type));
  const idLike = await findIdLikeColumns(source, summarized);
  return {
    rowCount: source.rowCount,
    columns,
    correlation: await correlate(source, numeric.slice(0, MAX_CORRELATED)),
    groups: grouping.groups.map((group, index) => ({ ...group, columns: profiled.map(({ groups }) => groups[index]) })),
    warnings: [...columnWarnings(columns, idLike), ...correlationWarnings(numeric.length)],
  };
}

/** Computes exact statistics of a stored table. The result does not depend on the thread count. Throws `TableError`. */
export async function profileTable(request: ProfileRequest): Promise<Profile> {
  const { path, columns, rowCount } = request;
  const stored = new Map(columns.map(({ name, type }, index) => [name, { name, type, stored: storedName(index) }]));
  const chosen = request.chosen.map((name) => lookUp(stored, name));
  const by = request.by === undefined ? undefined : lookUp(stored, request.by);
  return withDatabase(request, async (connection) => {
    await connection.run(`SET memory_limit = '${memoryLimit(request, DATABASE_MEMORY_SHARE)}'`);
    // The file is read once for each batch of columns, so its footer is cached. Its data pages are not worth caching.
    await connection.run('SET parquet_metadata_cache = true; SET enable_external_file_cache = false');
    const table = scanOf(path);
    return profileSource({ connection, table, rowCount }, chosen, by);
  });
}
