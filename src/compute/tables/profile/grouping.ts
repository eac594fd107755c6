import { quote } from '../../../shared/messages.js';
import { TableError } from '../errors.js';
import { toJsonValue } from '../json-values.js';
import type { ProfileValue } from './profile-schema.js';
import { load, type Source, type StoredColumn } from './source.js';

export interface Grouping {
  groups: { value: ProfileValue | null; rowCount: number }[];
  /** `codeSql` computes a row's group index in SQL, and `codes` holds that index for every row. */
  codeSql: string;
  codes: Uint8Array;
}

export const NO_GROUPING: Grouping = { groups: [], codeSql: '0', codes: new Uint8Array(0) };

const MAX_GROUPS = 100;
export const MAX_GROUP_COLUMNS = 100_000;

function checkSize(by: string, groups: number, columns: number): void {
  if (groups > MAX_GROUPS) {
    throw new TableError(
      'too_many_groups',
      `Column ${quote(by)} makes more than ${MAX_GROUPS} groups. Set \`by\` to a column with fewer different values.`,
    );
  }
  if (groups * columns > MAX_GROUP_COLUMNS) {
    throw new TableError(
      'profile_too_large',
      `${groups} groups of ${columns} columns are more than the 100,000 groups × columns that a profile holds. ` +
        `Choose at most ${Math.floor(MAX_GROUP_COLUMNS / groups)} columns with the query option \`columns\`.`,
    );
  }
}

export async function findGroups(source: Source, by: StoredColumn, columnCount: number): Promise<Grouping> {
  const { connection, table, rowCount } = source;
  if (rowCount === 0) return NO_GROUPING;
  const key = by.type === 'number' ? `CASE WHEN isfinite(${by.stored}) THEN ${by.stored} + 0 END` : by.stored;
  await connection.run(`CREATE TABLE levels AS SELECT DISTINCT ${key} AS level FROM ${table} LIMIT ${MAX_GROUPS + 1}`);
  const [levels] = (await connection.runAndReadAll('FROM levels ORDER BY level NULLS LAST')).getColumns();
  checkSize(by.name, levels.length, columnCount);

  // A list lookup preserves the row order, which a join would not.
  await connection.run('SET VARIABLE levels = (SELECT list(level ORDER BY level NULLS LAST) FROM levels)');
  const codeSql = `(coalesce(list_position(getvariable('levels'), ${key}), ${levels.length}) - 1)::UTINYINT`;
  const codes = new Uint8Array(rowCount);
  await load(source, [codeSql], [codes]);
  const groups = levels.map((level) => ({ value: toJsonValue(level), rowCount: 0 }));
  for (let row = 0; row < rowCount; row++) groups[codes[row]].rowCount++;
  return { groups, codeSql, codes };
}
