import { holdsStrings } from '../../ml/data/frame.js';
import { ID_SAMPLE_ROWS, isIdLike, mayBeIdLike, type FirstValues } from '../../ml/spec/id-like.js';
import { doubleSql, inBatches, type Source, type SummarizedColumn } from './source.js';

const BATCH_CELLS = 1 << 16;

/** Returns the names of the columns that training would leave out as identifiers. */
export async function findIdLikeColumns(
  { connection, table, rowCount }: Source,
  columns: SummarizedColumn[],
): Promise<Set<string>> {
  const candidates = columns.filter(({ profile }) => mayBeIdLike(profile, rowCount));
  const names = new Set<string>();
  for (const batch of inBatches(candidates, ID_SAMPLE_ROWS, BATCH_CELLS)) {
    const list = batch.map((column) =>
      holdsStrings(column.type) ? `coalesce(${column.stored}, '')` : doubleSql(column),
    );
    const sample = await connection.runAndReadAll(`SELECT ${list.join(', ')} FROM ${table} LIMIT ${ID_SAMPLE_ROWS}`);
    for (const [at, values] of sample.getColumns().entries()) {
      const { name, type, profile } = batch[at];
      const firstValues = (): FirstValues =>
        holdsStrings(type) ? values.map(String) : Float64Array.from(values, Number);
      if (isIdLike(profile, rowCount, firstValues)) names.add(name);
    }
  }
  return names;
}
