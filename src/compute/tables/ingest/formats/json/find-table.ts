import { limits } from '../../../../../shared/limits.js';
import { listOf, quote } from '../../../../../shared/messages.js';
import { TableError } from '../../../errors.js';
import type { ReadOptions } from '../../records/read-options.js';
import type { JsonNode } from './document.js';

/**
 * How a JSON value holds a table, in pandas' words:
 * - `records` is an array of objects, and `values` an array of arrays.
 * - `list` is an object with an array for each column.
 * - `columns` is an object of columns, and `index` an object of rows. Both are keyed by row labels.
 */
export type Orient = 'records' | 'values' | 'list' | 'columns' | 'index';

export interface JsonTable {
  node: JsonNode;
  orient: Orient;
  /** The keys that lead to the node. */
  path: string[];
  /** The object around the node, which may name its columns. */
  parent?: JsonNode;
}

const MAX_DEPTH = 5;
const SAMPLED_ITEMS = 20;
/** Anything shorter may be a field of a single record, such as a pair of coordinates, unless other signs say not. */
const MIN_ROWS: Record<Orient, number> = { records: 2, values: 5, list: 3, columns: 3, index: 3 };
const HOLDS_ROWS = /^(data|rows|records|results?|items|values?|entries|hits|features|docs|table)$/i;
/** Matches pandas' usual row labels: numbers, dates, and the tuples of a MultiIndex. */
const ROW_LABEL = /^(-?\d+(\.\d+)?$|\d{4}-\d\d|\(.*,.*\)$)/;

const areLabels = (nodes: JsonNode[]) => nodes.every(({ key }) => ROW_LABEL.test(key));
const allAre = (nodes: JsonNode[], kind: string) => nodes.length > 0 && nodes.every((node) => node.kind === kind);
const keysOf = (nodes: JsonNode[]) => JSON.stringify(nodes.map(({ key }) => key));

function lengthOf(node: JsonNode): number {
  let length = 0;
  for (const items = node.children(); !items.next().done;) length++;
  return length;
}

/** Tells an object of columns from an object of rows: by row labels, else by where types mix, else by the longer side. */
function orientOfObjects(outer: JsonNode[]): 'columns' | 'index' | undefined {
  const inner = outer.slice(0, SAMPLED_ITEMS).map((node) => node.first(SAMPLED_ITEMS));
  if (inner[0].length === 0) return undefined;
  const alike = inner.every((cells) => keysOf(cells) === keysOf(inner[0]));
  const [outerLabels, innerLabels] = [areLabels(outer), inner.every(areLabels)];
  // Rows that count from 0 outrank columns that are named after years.
  if (outerLabels && (!innerLabels || (outer[0].key === '0' && inner[0][0].key !== '0'))) return 'index';
  if (!alike) return undefined;
  if (innerLabels) return 'columns';
  if (outer.length < 2 || inner[0].some(({ kind }) => kind === 'array')) return undefined;
  const mixes = (cells: JsonNode[]) =>
    new Set(cells.filter(({ text }) => text !== 'null').map(({ kind }) => kind)).size > 1;
  if (inner.some(mixes)) return 'index';
  if (inner[0].some((_, at) => mixes(inner.map((cells) => cells[at])))) return 'columns';
  return outer.length > lengthOf(outer[0]) ? 'index' : 'columns';
}

function orientOf(node: JsonNode, children: JsonNode[]): Orient | undefined {
  if (node.kind === 'array') {
    if (children[0]?.kind === 'array') return 'values';
    return children.length === 0 || children[0].kind === 'object' ? 'records' : undefined;
  }
  if (allAre(children, 'object')) return orientOfObjects(children);
  if (!allAre(children, 'array')) return undefined;
  const starts = children.map((column) => column.first(1).at(0)?.kind);
  const isNested = (kind?: string) => kind === 'object' || kind === 'array';
  if (starts.every(isNested) || children.some(({ key }, at) => HOLDS_ROWS.test(key) && isNested(starts[at])))
    return undefined;
  const length = lengthOf(children[0]);
  return length > 0 && children.every((column) => lengthOf(column) === length) ? 'list' : undefined;
}

const sampleOf = (node: JsonNode) => node.first(node.kind === 'array' ? SAMPLED_ITEMS : limits.MAX_COLUMNS + 1);

/** Decides whether a table is what the document is about, and not a field of the one record that it may be. */
function isEvident({ node, orient, path }: JsonTable, children: JsonNode[], alone: boolean): boolean {
  if (node.kind === 'array' && (alone || HOLDS_ROWS.test(path.at(-1) ?? ''))) return true;
  const rows = orient === 'list' || orient === 'columns' ? children[0].first(SAMPLED_ITEMS) : children;
  if (orient === 'list') return rows.length >= (children.length === 1 ? SAMPLED_ITEMS / 2 : alone ? 2 : MIN_ROWS.list);
  if (node.kind === 'object' && alone && rows[0].key === '0') return true;
  return rows.length >= MIN_ROWS[orient];
}

/** `alone` means that the document holds nothing besides this node. */
function tablesIn(node: JsonNode, path: string[], alone: boolean, parent?: JsonNode): JsonTable[] {
  const children = sampleOf(node);
  const orient = orientOf(node, children);
  if (orient && isEvident({ node, orient, path }, children, alone)) return [{ node, orient, path, parent }];
  if (node.kind !== 'object' || path.length === MAX_DEPTH) return [];
  return children.flatMap((child) => tablesIn(child, [...path, child.key], alone && children.length === 1, node));
}

/** Follows the `jsonPath` option. A key may itself contain dots. */
function follow(node: JsonNode, rest: string, path: string[] = [], parent?: JsonNode): Omit<JsonTable, 'orient'> {
  if (rest === '') return { node, path, parent };
  for (const child of node.children()) {
    if (`${rest}.`.startsWith(`${child.key}.`))
      return follow(child, rest.slice(child.key.length + 1), [...path, child.key], node);
  }
  const keys = listOf(sampleOf(node).map(({ key }) => key)) || 'none';
  throw new TableError(
    'bad_option',
    `jsonPath leads to ${quote(rest)}, which the JSON lacks. The keys there are: ${keys}.`,
  );
}

function givenTable(root: JsonNode, { jsonPath = '', orient: given }: ReadOptions): JsonTable {
  const place = follow(root, jsonPath);
  const children = sampleOf(place.node);
  if (given === 'columns' || given === 'index') {
    if (place.node.kind === 'object' && allAre(children, 'object')) return { ...place, orient: given };
    throw new TableError('bad_option', `orient=${given} needs an object of objects. Leave it out, or pass jsonPath.`);
  }
  const orient = orientOf(place.node, children);
  if (orient) return { ...place, orient };
  throw new TableError(
    'bad_option',
    `The JSON holds no table at ${quote(jsonPath)}. Correct jsonPath or leave it out.`,
  );
}

/** Returns the tables in a document, with the likeliest first: one under a key such as `data`, or else the largest. */
export function findTables(root: JsonNode, options: ReadOptions): JsonTable[] {
  if (options.jsonPath !== undefined || options.orient) return [givenTable(root, options)];
  const tables = tablesIn(root, [], true).filter(({ path }) => !/(^|\.)(schema\.fields|columns)$/.test(path.join('.')));
  const isNamed = ({ path, node }: JsonTable) => Number(HOLDS_ROWS.test(path.at(-1) ?? '') && node.first(1).length > 0);
  return tables.sort((a, b) => isNamed(b) - isNamed(a) || b.node.bytes - a.node.bytes);
}
