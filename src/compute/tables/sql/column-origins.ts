import { foldName, namesInSql, type TableFile } from '../table-file.js';
import type { TableColumn } from '../table-schema.js';
import { nodesOf, type SyntaxNode } from './check-select.js';

/** A column of a relation, with its lineage: the input columns that it may come from. `name` is case-folded. */
interface Traced {
  name: string;
  origins: TableColumn[];
}

/** The columns that a FROM clause puts in scope: those of `*`, and those of each table by its alias. */
interface Scope {
  columns: Traced[];
  tables: Map<string, Traced[]>;
}

type Tables = ReadonlyMap<string, Traced[]>;

/** A placeholder for any number of columns that the syntax tree does not list, such as those of a PIVOT. */
const UNKNOWN: Traced = { name: '', origins: [] };

const named = (columns: Traced[], name: string): Traced | undefined => columns.find((column) => column.name === name);

function merge(first: Traced, second?: Traced): Traced {
  return second && first !== UNKNOWN
    ? { ...first, origins: [...new Set([...first.origins, ...second.origins])] }
    : first;
}

/**
 * Names a subquery's columns as the outer query sees them: aliases as in `t(a, b)` apply, and a repeated `a` becomes
 * `a_1`.
 */
function asTable(columns: Traced[], aliases: string[] = []): Traced[] {
  if (aliases.length > 0 && columns.includes(UNKNOWN)) return [UNKNOWN];
  const copies = new Map<string, number>();
  return columns.map((column, at) => {
    const name = foldName(aliases.at(at) ?? column.name);
    const copy = copies.get(name) ?? 0;
    copies.set(name, copy + 1);
    return column === UNKNOWN ? column : { ...column, name: copy > 0 ? `${name}_${copy}` : name };
  });
}

function joined({ join_type: kind, ref_type, using_columns = [] }: SyntaxNode, left: Scope, right: Scope): Scope {
  if (kind === 'SEMI' || kind === 'ANTI') return left;
  const shared = new Set(ref_type === 'NATURAL' ? left.columns.map(({ name }) => name) : using_columns.map(foldName));
  const fromLeft = left.columns.map((column) => {
    const other = shared.has(column.name) ? named(right.columns, column.name) : undefined;
    return kind === 'RIGHT' ? (other ?? column) : kind === 'FULL' ? merge(column, other) : column;
  });
  return {
    columns: [...fromLeft, ...right.columns.filter((column) => column === UNKNOWN || !shared.has(column.name))],
    tables: new Map([...left.tables, ...right.tables]),
  };
}

function united({ setop_type: kind }: SyntaxNode, left: Traced[], right: Traced[]): Traced[] {
  if (kind === 'EXCEPT' || kind === 'INTERSECT') return left;
  if (left.includes(UNKNOWN) || right.includes(UNKNOWN)) return [UNKNOWN];
  if (kind !== 'UNION_BY_NAME') return left.map((column, at) => merge(column, right.at(at)));
  const added = right.filter(({ name }) => !named(left, name));
  return [...left.map((column) => merge(column, named(right, column.name))), ...added];
}

function expandStar(star: SyntaxNode, scope: Scope): Traced[] {
  if (star.expr ?? star.qualified_exclude_list) return [UNKNOWN];
  const columns = star.relation_name ? (scope.tables.get(foldName(star.relation_name)) ?? [UNKNOWN]) : scope.columns;
  const excluded = new Set(star.exclude_list?.map(foldName));
  const renamed = new Map(star.rename_list?.map(({ key, value }) => [foldName(key.column), foldName(value)]));
  return columns
    .filter(({ name }) => !excluded.has(name))
    .map((column) => (column === UNKNOWN ? column : { ...column, name: renamed.get(column.name) ?? column.name }));
}

class Tracer {
  /** The input columns by name. A column that cannot be traced falls back to all input columns with its name. */
  private readonly namesakes = new Map<string, TableColumn[]>();

  constructor(inputs: Tables) {
    for (const { name, origins } of [...inputs.values()].flat()) {
      this.namesakes.set(name, [...this.byName(name), ...origins]);
    }
  }

  byName(name: string): TableColumn[] {
    return this.namesakes.get(name) ?? [];
  }

  query(node: SyntaxNode | undefined, outer: Tables): Traced[] {
    const tables = new Map(outer);
    for (const { key, value } of node?.cte_map?.map ?? []) {
      tables.set(foldName(key), asTable(this.query(value.query?.node, tables), value.aliases));
    }
    if (node?.type === 'SET_OPERATION_NODE') {
      return united(node, this.query(node.left, tables), this.query(node.right, tables));
    }
    if (!node?.select_list) return [UNKNOWN];
    const scope = this.from(node.from_table, tables);
    const columns: Traced[] = [];
    for (const item of node.select_list) {
      columns.push(...(item.type === 'STAR' ? expandStar(item, scope) : [this.expression(item, scope, columns)]));
    }
    return columns;
  }

  private from(node: SyntaxNode = {}, tables: Tables): Scope {
    if (node.type === 'JOIN') return joined(node, this.from(node.left, tables), this.from(node.right, tables));
    const name = foldName(node.table_name ?? '');
    const source = node.type === 'SUBQUERY' ? this.query(node.subquery?.node, tables) : (tables.get(name) ?? [UNKNOWN]);
    const columns = asTable(source, node.column_name_alias);
    return { columns, tables: new Map([[foldName(node.alias ?? name), columns]]) };
  }

  private reference(path: string[], scope: Scope, earlier: Traced[]): Traced {
    const [name, table] = path.map(foldName).reverse() as [string, string?];
    const found = table
      ? named(scope.tables.get(table) ?? [], name)
      : (named(scope.columns, name) ?? named(earlier, name));
    return found ?? { name, origins: this.byName(name) };
  }

  /**
   * Traces one select item. A computed column, such as `coalesce(b.x, 0) AS x`, comes from the columns with the same
   * name that it references.
   */
  private expression(item: SyntaxNode, scope: Scope, earlier: Traced[]): Traced {
    const name = foldName(item.alias ?? item.column_names?.at(-1) ?? '');
    if (item.column_names) return { name, origins: this.reference(item.column_names, scope, earlier).origins };
    const nodes = nodesOf(item);
    if (nodes.some(({ type, columns }) => type === 'STAR' && columns)) return UNKNOWN;
    const mentioned = nodes
      .flatMap(({ column_names }) => (column_names ? [this.reference(column_names, scope, earlier)] : []))
      .filter((column) => column.name === name);
    return { name, origins: mentioned.length > 0 ? mentioned.flatMap(({ origins }) => origins) : this.byName(name) };
  }
}

/** Traces column lineage: for each of the result's `names`, it returns the input columns that it may come from. */
export function columnOrigins(
  statement: SyntaxNode,
  inputs: readonly [alias: string, table: TableFile][],
  names: readonly string[],
): TableColumn[][] {
  const traceInput = ({ columns }: TableFile): Traced[] =>
    namesInSql(columns).map((name, at) => ({ name: foldName(name), origins: [columns[at]] }));
  const tables = new Map(inputs.map(([alias, table]) => [foldName(alias), traceInput(table)]));
  const tracer = new Tracer(tables);
  const traced = tracer.query(statement.node, tables);
  if (traced.length === names.length && !traced.includes(UNKNOWN)) return traced.map(({ origins }) => origins);
  const known = asTable(traced);
  return names.map(foldName).map((name) => named(known, name)?.origins ?? tracer.byName(name));
}
