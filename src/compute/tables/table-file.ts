import { sqlString } from './database.js';
import { storedName, type TableColumn } from './table-schema.js';

/** A dataset's Parquet file on this machine. */
export interface TableFile {
  datasetId: string;
  path: string;
  rowCount: number;
  columns: TableColumn[];
}

/**
 * Returns the SQL that scans a dataset's Parquet file. The 0-based `file_row_number` can be selected beside its
 * columns.
 */
export function scanOf(path: string): string {
  return `read_parquet(${sqlString(path)}, hive_partitioning = false)`;
}

export function sqlName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** Case-folds an identifier as DuckDB does, which ignores the case of ASCII letters only. */
export const foldName = (name: string): string => name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());

/**
 * Returns the names that a user's SQL sees. A name that differs from an earlier one only in case gets `_2`, `_3` and so
 * on.
 */
export function namesInSql(columns: readonly { name: string }[]): string[] {
  const written = new Set(columns.map(({ name }) => foldName(name)));
  const taken = new Set<string>();
  return columns.map(({ name }) => {
    let unique = name;
    for (let copy = 2; taken.has(foldName(unique)) || (unique !== name && written.has(foldName(unique))); copy++) {
      unique = `${name}_${copy}`;
    }
    taken.add(foldName(unique));
    return unique;
  });
}

/** Returns a select list that renames the stored columns to the user's names. */
export function namedColumns(columns: readonly TableColumn[]): string {
  return namesInSql(columns)
    .map((name, position) => `${storedName(position)} AS ${sqlName(name)}`)
    .join(', ');
}
