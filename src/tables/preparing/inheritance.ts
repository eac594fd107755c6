import { DuckDBListValue, type DuckDBConnection } from '@duckdb/node-api';
import { holdsStrings } from '../../ml/data/frame.js';
import { aggregate } from '../aggregate.js';
import { sqlString } from '../database.js';
import type { StoredTable } from '../store-table.js';
import { scanOf } from '../table-file.js';
import { storedName, type TableColumn } from '../table-schema.js';

function inherit(column: TableColumn, parent?: TableColumn): TableColumn {
  const isSameKind =
    parent && (parent.type === column.type || (holdsStrings(parent.type) && holdsStrings(column.type)));
  return isSameKind ? { ...column, type: parent.type, reading: parent.reading } : column;
}

/** An aggregate that lists which of a column's null words it holds as values, as after `coalesce(c, 'NA')`. */
function nullWordsHeld({ type, reading }: TableColumn, position: number): string | undefined {
  const isNumeric = type === 'integer' || type === 'number';
  if (reading.nullValues.length === 0 || !(isNumeric || holdsStrings(type))) return undefined;
  const words = reading.nullValues.map((word) =>
    isNumeric ? `try_cast(${sqlString(word)} AS DOUBLE)` : sqlString(word),
  );
  return `list(DISTINCT ${storedName(position)}) FILTER (${storedName(position)} IN (${words.join(', ')}))`;
}

/**
 * A column that keeps an input's name and kind keeps its rule for reading, so a model trained on the result still takes
 * rows as the uploaded file spelled them. It also stays a category or text, which a few rows could not show.
 */
export async function inheritReadings(
  connection: DuckDBConnection,
  path: string,
  table: StoredTable,
  inputs: readonly TableColumn[],
): Promise<StoredTable> {
  const parents = new Map(inputs.toReversed().map((column) => [column.name, column]));
  const heirs = table.columns.map((column) => inherit(column, parents.get(column.name)));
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
  const empty = table.rowCount === 0 ? [{ code: 'no_rows', message: 'The result has no rows.' }] : [];
  return { ...table, columns, warnings: [...empty, ...table.warnings] };
}
