import type { DuckDBConnection } from '@duckdb/node-api';
import { TableError } from '../errors.js';
import { toJsonValue } from '../json-values.js';
import { checkAnswerSize, type Rows } from '../rows.js';
import { storeTable, typeRelation, type StoredTable } from '../store-table.js';
import type { TableFile } from '../table-file.js';
import { inheritReadings } from './inheritance.js';
import { checkSelect, type SyntaxNode } from './check-select.js';
import { columnOrigins } from './column-origins.js';
import { runUsersSql, withSandbox, type Resources, type SandboxRequest } from './sandbox.js';
import { withoutFinalSemicolons } from './tokens.js';

const MAX_QUERY_ROWS = 10_000;
const MAX_DERIVED_ROWS = 200_000_000;
/** This table name cannot collide with an input, because aliases cannot contain spaces. */
const RESULT = '"the result"';

/** Materializes the query into the table RESULT. `fits` is true if it has at most `maxRows` rows. */
async function evaluate(
  connection: DuckDBConnection,
  sql: string,
  inputs: SandboxRequest['inputs'],
  maxRows: number,
): Promise<{ statement: SyntaxNode; fits: boolean }> {
  const select = withoutFinalSemicolons(sql);
  const statement = await checkSelect(
    connection,
    select,
    inputs.map(([alias]) => alias),
  );
  await runUsersSql(connection, `CREATE TEMP TABLE ${RESULT} AS FROM (${select}\n) LIMIT ${maxRows + 1}`);
  const rowCount = Number((await connection.runAndReadAll(`SELECT count(*) FROM ${RESULT}`)).value(0, 0));
  return { statement, fits: rowCount <= maxRows };
}

/** Runs a user's SELECT over the table `data`, and returns its rows. */
export function queryTable({ table, sql, ...resources }: Resources & { table: TableFile; sql: string }): Promise<Rows> {
  const inputs: SandboxRequest['inputs'] = [['data', table]];
  return withSandbox({ inputs, ...resources }, async (connection) => {
    if (!(await evaluate(connection, sql, inputs, MAX_QUERY_ROWS)).fits) {
      throw new TableError(
        'result_too_large',
        `The result is over the limit of ${MAX_QUERY_ROWS} rows. Add a LIMIT, or derive a dataset.`,
      );
    }
    const { select, names } = await typeRelation(connection, RESULT);
    const result = await connection.runAndReadAll(select);
    return checkAnswerSize({ names, rows: result.getRows().map((row) => row.map(toJsonValue)) });
  });
}

/** Stores the result of a user's SELECT over several datasets. */
export function deriveTable({
  sql,
  ...request
}: SandboxRequest & { sql: string; outputPath: string }): Promise<StoredTable> {
  return withSandbox(request, async (connection) => {
    const { statement, fits } = await evaluate(connection, sql, request.inputs, MAX_DERIVED_ROWS);
    if (!fits) {
      throw new TableError(
        'result_too_large',
        `The result is over the limit of ${MAX_DERIVED_ROWS} rows. Check the joins' conditions.`,
      );
    }
    const stored = await storeTable(connection, { from: RESULT, parquetPath: request.outputPath });
    const names = stored.columns.map(({ name }) => name);
    return inheritReadings(connection, request.outputPath, stored, columnOrigins(statement, request.inputs, names));
  });
}
