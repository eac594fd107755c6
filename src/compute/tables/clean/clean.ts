import type { DuckDBConnection } from '@duckdb/node-api';
import { checkSelect } from '../sql/check-select.js';
import { withSandbox, type Resources } from '../sql/sandbox.js';
import { storeTable, type StoredTable } from '../store-table.js';
import { namedColumns, namesInSql, sqlName, type TableFile } from '../table-file.js';
import { storedName, type TableColumn } from '../table-schema.js';
import { resolveCleanColumns, type CleanSpec, type CleanStep } from './clean-spec.js';
import { inheritReadings } from '../sql/inheritance.js';
import { inlierCondition } from './outliers.js';
import { RowSelection } from './row-selection.js';

export interface CleanRequest extends Resources {
  table: TableFile;
  spec: CleanSpec;
  outputPath: string;
}

/** Returns a seeded random sort key. It uses MD5 because DuckDB's `hash` may change between releases. */
const randomOrder = (purpose: string, seed: number): string => `md5_number('${purpose} ${seed} ' || row_id)`;

/**
 * Returns SQL for the ids of the rows that pass the user's condition. The condition sees a table `data` with the user's
 * column names.
 */
async function rowsWhere(
  connection: DuckDBConnection,
  { columns }: TableFile,
  relation: string,
  condition: string,
): Promise<string> {
  const rowId = sqlName(namesInSql([...columns, { name: 'row id' }])[columns.length]);
  const select = `SELECT ${rowId} FROM data WHERE (${condition}\n)`;
  await checkSelect(connection, select, ['data']);
  return `WITH data AS (SELECT ${namedColumns(columns)}, row_id AS ${rowId} FROM ${relation}) FROM (${select})`;
}

async function clean(
  connection: DuckDBConnection,
  { table, spec, outputPath }: CleanRequest,
): Promise<StoredTable & { steps: CleanStep[] }> {
  const positions = new Map(table.columns.map((column, position) => [column, position]));
  const stored = (columns: TableColumn[]): string[] => columns.map((column) => storedName(positions.get(column) ?? 0));
  const { select, dropNulls, dropDuplicates, outliers } = resolveCleanColumns(spec, table.columns);
  const rows = new RowSelection(connection, table);
  const steps: CleanStep[] = [];
  const record = (step: CleanStep['step'], removed: number, column?: string): number =>
    steps.push({ step, column, removed, remaining: rows.count });

  if (dropNulls) {
    const withGaps = stored(dropNulls.filter(({ missing }) => missing > 0));
    record('dropNulls', await rows.keepWhere(withGaps.map((column) => `${column} IS NOT NULL`)));
  }
  if (dropDuplicates) {
    record(
      'dropDuplicates',
      await rows.narrow(`SELECT min(row_id) FROM ${rows.relation} GROUP BY ${stored(dropDuplicates).join(', ')}`),
    );
  }
  if (spec.where) record('where', await rows.narrow(await rowsWhere(connection, table, rows.relation, spec.where)));
  for (const [at, rule] of (spec.outliers ?? []).entries()) {
    const conditions: string[] = [];
    for (const column of stored(outliers[at]))
      conditions.push(await inlierCondition(connection, rows.relation, column, rule));
    record('outliers', await rows.keepWhere(conditions), rule.column);
  }
  if (spec.sample) {
    const size = spec.sample.rows ?? Math.round(rows.count * (spec.sample.fraction ?? 1));
    record(
      'sample',
      await rows.narrow(
        `SELECT row_id FROM ${rows.relation} ORDER BY ${randomOrder('sample', spec.seed)} LIMIT ${size}`,
      ),
    );
  }

  const order = spec.shuffle ? randomOrder('shuffle', spec.seed) : 'row_id';
  await connection.run(
    `CREATE TEMP TABLE cleaned AS SELECT ${stored(select).join(', ')} FROM ${rows.relation} ORDER BY ${order}`,
  );
  const result = await storeTable(connection, {
    from: 'cleaned',
    parquetPath: outputPath,
    names: select.map(({ name }) => name),
  });
  const origins = select.map((column) => [column]);
  return { ...(await inheritReadings(connection, outputPath, result, origins)), steps };
}

/** Applies the cleaning steps in a fixed order, and reports how many rows each removed. */
export function cleanTable(request: CleanRequest): Promise<StoredTable & { steps: CleanStep[] }> {
  const { table, outputPath, threads, spillDir, memoryMegabytes } = request;
  return withSandbox({ inputs: [['data', table]], outputPath, threads, spillDir, memoryMegabytes }, (connection) =>
    clean(connection, request),
  );
}
