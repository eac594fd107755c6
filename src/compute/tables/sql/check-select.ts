import type { DuckDBConnection } from '@duckdb/node-api';
import { listOf, quote } from '../../../shared/messages.js';
import { suggest } from '../../../shared/spelling.js';
import { TableError } from '../errors.js';
import { foldName } from '../table-file.js';
import { withListedPivotValues } from './pivot.js';
import { SYSTEM_TABLE } from './sql-schema.js';

const TABLE_FUNCTIONS = ['range', 'generate_series', 'unnest'];
/** Matches DuckDB functions that read settings or the catalog, bind other SQL, or have side effects. */
const SYSTEM_FUNCTION =
  /^(duckdb_|pragma_|pg_|json_serialize_|current_(setting|query|database|catalog|schema))|^(getenv|getvariable|get_block_size|format_type|in_search_path|write_log|sleep_ms|nextval|currval)$/;

/** The fields of DuckDB's JSON syntax tree that the SQL checks and column lineage use. */
export interface SyntaxNode {
  type?: unknown;
  table_name?: string;
  schema_name?: string;
  catalog_name?: string;
  function_name?: string;
  function?: SyntaxNode;
  cte_map?: { map?: { key: string; value: { aliases?: string[]; query?: SyntaxNode } }[] };
  node?: SyntaxNode;
  alias?: string;
  select_list?: SyntaxNode[];
  column_names?: string[];
  from_table?: SyntaxNode;
  subquery?: SyntaxNode;
  column_name_alias?: string[];
  // These fields belong to joins and set operations.
  left?: SyntaxNode;
  right?: SyntaxNode;
  join_type?: string;
  ref_type?: string;
  using_columns?: string[];
  setop_type?: string;
  // These fields belong to `*` and COLUMNS(…).
  relation_name?: string;
  columns?: boolean;
  expr?: SyntaxNode;
  exclude_list?: string[];
  qualified_exclude_list?: object[];
  rename_list?: { key: { column: string }; value: string }[];
}

type Parsed = { error: false; statements?: SyntaxNode[] } | { error: true; error_type: string; error_message: string };

const refusal = (message: string): TableError => new TableError('sql_not_allowed', message);

async function parse(connection: DuckDBConnection, sql: string): Promise<Parsed> {
  const result = await connection.runAndReadAll(
    'SELECT json_serialize_sql($1::VARCHAR, skip_empty := true, skip_null := true)',
    [sql],
  );
  // DuckDB serializes a literal such as 1e999 as a bare Infinity, which is not valid JSON.
  return JSON.parse(String(result.value(0, 0)).replace(/(?<="value":)-?(Infinity|NaN)/g, 'null')) as Parsed;
}

export function nodesOf(root: object): SyntaxNode[] {
  const nodes: object[] = [root];
  for (const node of nodes) {
    for (const child of Object.values(node) as unknown[])
      if (typeof child === 'object' && child !== null) nodes.push(child);
  }
  return nodes;
}

function checkTable(node: SyntaxNode, inputs: readonly string[], defined: ReadonlySet<string>): void {
  const name = [node.catalog_name, node.schema_name, node.table_name].filter(Boolean).join('.');
  if (defined.has(foldName(name)) && !SYSTEM_TABLE.test(foldName(name))) return;
  throw new TableError('unknown_table', `The query has no table ${quote(name)}. ${suggest(name, inputs)}`);
}

function checkFunction({ type, function: called, function_name: name = '' }: SyntaxNode): void {
  const tableFunction = called?.function_name ?? '';
  if (type === 'TABLE_FUNCTION' && !TABLE_FUNCTIONS.includes(foldName(tableFunction))) {
    throw refusal(
      `A query reads only its inputs, so ${quote(tableFunction)} is not available. FROM may call ${listOf(TABLE_FUNCTIONS)}.`,
    );
  }
  if (SYSTEM_FUNCTION.test(foldName(name)))
    throw refusal(`A query reads only its inputs, so ${quote(name)} is not available.`);
}

/**
 * Returns the syntax tree of `sql`. Throws unless it is exactly one SELECT that reads only `inputs` and its own CTEs,
 * and uses no system table or function.
 */
export async function checkSelect(
  connection: DuckDBConnection,
  sql: string,
  inputs: readonly string[],
): Promise<SyntaxNode> {
  let parsed = await parse(connection, sql);
  if (parsed.error && parsed.error_type === 'parser')
    throw new TableError('invalid_sql', `The SQL is not valid: ${parsed.error_message}.`);
  if (parsed.error) parsed = await parse(connection, withListedPivotValues(sql));
  const nodes = !parsed.error && parsed.statements?.length === 1 ? nodesOf(parsed.statements[0]) : [];
  if (nodes.length === 0 || nodes.some(({ type }) => type === 'SHOW_REF'))
    throw refusal('The SQL must be exactly one SELECT.');

  const ownTables = nodes.flatMap(({ cte_map }) => cte_map?.map ?? []).map(({ key }) => key);
  const defined = new Set([...inputs, ...ownTables].map(foldName));
  for (const node of nodes) {
    if (node.type === 'BASE_TABLE') checkTable(node, inputs, defined);
    checkFunction(node);
  }
  return nodes[0];
}
