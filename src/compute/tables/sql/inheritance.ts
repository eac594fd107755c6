import { isDeepStrictEqual } from 'node:util';
import { DuckDBListValue, type DuckDBConnection } from '@duckdb/node-api';
import { holdsStrings } from '../../ml/data/frame.js';
import { aggregate } from '../aggregate.js';
import { sqlString } from '../database.js';
import { aboutColumns } from '../column-warning.js';
import type { StoredTable } from '../store-table.js';
import { scanOf } from '../table-file.js';
import { storedName, type TableColumn } from '../table-schema.js';
import type { Warning } from '../../../shared/codes/codes.js';

const AMBIGUOUS =
  'the values may come from input columns with different rules for reading, and the rule of the first was kept. ' +
  'To choose, select the column from one input, as in b.x.';

function isSameKind(a: TableColumn, b: TableColumn): boolean {
  return a.type === b.type || (holdsStrings(a.type) && holdsStrings(b.type));
}

function inherit(column: TableColumn, parent?: TableColumn): TableColumn {
  return parent ? { ...column, type: parent.type, reading: parent.reading } : column;
}

function disagree(parents: TableColumn[]): boolean {
  return parents.some(({ reading }) => !isDeepStrictEqual(reading, parents[0].reading));
}

/**
 * Returns an aggregate that lists the column's null words that now occur as real values, as after `coalesce(c, 'NA')`.
 */
function nullWordsHeld({ type, reading }: TableColumn, position: number): string | undefined {
  const isNumeric = type === 'integer' || type === 'number';
  if (reading.nullValues.length === 0 || !(isNumeric || holdsStrings(type))) return undefined;
  const words = reading.nullValues.map((word) =>
    isNumeric ? `try_cast(${sqlString(word)} AS DOUBLE)` : sqlString(word),
  );
  return `list(DISTINCT ${storedName(position)}) FILTER (${storedName(position)} IN (${words.join(', ')}))`;
}

/**
 * Copies each input column's parsing rules to the result columns that come from it and keep its kind of type. A model
 * trained on the result then still accepts rows in the uploaded file's format. The choice between category and text is
 * inherited too, because a small result cannot show it. `origins` lists, for each column, the input columns that it may
 * come from.
 */
export async function inheritReadings(
  connection: DuckDBConnection,
  path: string,
  table: StoredTable,
  origins: readonly TableColumn[][],
): Promise<StoredTable> {
  const parents = table.columns.map((column, at) => origins[at].filter((origin) => isSameKind(origin, column)));
  const heirs = table.columns.map((column, at) => inherit(column, parents[at].at(0)));
  const unsure = heirs.filter((_, at) => disagree(parents[at])).map(({ name }) => name);
  const held = await aggregate(connection, scanOf(path), heirs.map(nullWordsHeld));
  const columns = heirs.map((column, at) => {
    const values = held[at] instanceof DuckDBListValue ? held[at].items : [];
    const isValue = (word: string): boolean =>
      values.some((value) => (typeof value === 'string' ? value === word : Number(value) === Number(word)));
    return {
      ...column,
      reading: { ...column.reading, nullValues: column.reading.nullValues.filter((word) => !isValue(word)) },
    };
  });
  const empty: Warning[] = table.rowCount === 0 ? [{ code: 'no_rows', message: 'The result has no rows.' }] : [];
  return {
    ...table,
    columns,
    warnings: [...empty, ...table.warnings, ...aboutColumns('reading_guessed', unsure, AMBIGUOUS)],
  };
}
