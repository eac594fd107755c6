import type { Grouping } from './grouping.js';
import type { ColumnProfile } from './profile-schema.js';
import { emptyProfile, inBatches, type ProfiledColumn, type Source, type StoredColumn, TOP_VALUES } from './source.js';

const MAX_TEXT_LENGTH = 100;
const BATCH_CELLS = 1 << 20;

interface Tally {
  position: number;
  code: number;
  count: number;
  distinct: number;
  topValues: ColumnProfile['topValues'];
}

/** Counts string values in DuckDB, which can spill to disk when a column has many distinct values. */
async function tally({ connection, table }: Source, batch: StoredColumn[], codeSql: string): Promise<Tally[]> {
  const cells =
    batch.length === 1
      ? `0 AS position, ${batch[0].stored} AS value`
      : `unnest(range(${batch.length}))::INTEGER AS position, unnest([${batch.map(({ stored }) => stored).join()}]) AS value`;
  const shortened = `CASE WHEN length(value) > ${MAX_TEXT_LENGTH} THEN left(value, ${MAX_TEXT_LENGTH}) || '…' ELSE value END`;
  const result = await connection.runAndReadAll(`
    WITH cells AS (SELECT ${codeSql} AS code, ${cells} FROM ${table}),
      counts AS (SELECT position, code, value, count(*) AS n FROM cells WHERE value IS NOT NULL GROUP BY ALL)
    SELECT position, code, sum(n)::DOUBLE AS "count", count(*)::DOUBLE AS "distinct",
      min_by({'value': ${shortened}, 'count': n::DOUBLE}, (-n, value), ${TOP_VALUES}) AS "topValues"
    FROM counts GROUP BY position, code`);
  return result.getRowObjectsJS() as unknown as Tally[];
}

function fill(profile: ColumnProfile, { count, distinct, topValues }: Tally): void {
  Object.assign(profile, { count, missing: profile.missing - count, distinct, mode: topValues[0].value, topValues });
}

export async function profileTextColumns(
  source: Source,
  columns: StoredColumn[],
  { groups, codeSql }: Grouping,
): Promise<ProfiledColumn[]> {
  const profiled: ProfiledColumn[] = [];
  for (const batch of inBatches(columns, source.rowCount, BATCH_CELLS)) {
    const profiles = batch.map((column) => ({
      overall: emptyProfile(column, source.rowCount),
      groups: groups.map(({ rowCount }) => emptyProfile(column, rowCount)),
    }));
    for (const found of await tally(source, batch, '0')) fill(profiles[found.position].overall, found);
    if (groups.length > 0) {
      for (const found of await tally(source, batch, codeSql)) fill(profiles[found.position].groups[found.code], found);
    }
    profiled.push(...profiles);
  }
  return profiled;
}
