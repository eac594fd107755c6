import type { Warning } from '../../../../../shared/codes/codes.js';
import { plural, quote } from '../../../../../shared/messages.js';
import { uniqueNames } from '../../../column-names.js';
import type { ReadOptions } from '../../records/read-options.js';
import type { JsonNode } from './document.js';
import type { JsonTable } from './find-table.js';
import { badJson } from './items.js';
import { isJson, unquoted } from './members.js';
import { type JsonRow, objectRow, TOO_LONG } from './rows.js';

/** The name that pandas gives to its row labels when it makes them a column. */
const INDEX = 'index';
/** Row labels like these only number the rows. Longer ones are times, in milliseconds. */
const ROW_NUMBER = /^"?\d{1,9}"?$/;

export interface TableRows {
  /** Each call starts again from the first row. */
  rows: () => Iterable<JsonRow>;
  /** True if the layout is one that pandas writes dates in as epoch milliseconds. */
  byPandas: boolean;
  warnings: Warning[];
}

function rowOf(line: number, names: string[], cells: JsonNode[]): JsonRow {
  const members: [string, string][] = [];
  for (const [at, { text }] of cells.entries()) {
    if (text === undefined) return { line, fault: TOO_LONG };
    if (!isJson(text)) return { line, fault: 'is not valid JSON' };
    members.push([names[at], text]);
  }
  return { line, members };
}

/** Puts the row labels in front as a column, unless they only number the rows. */
function* labelled(rows: Iterable<JsonRow>, labels: () => Iterable<string>): Iterable<JsonRow> {
  const each = labels()[Symbol.iterator]();
  let numbered = true;
  for (const label of labels()) if (!(numbered = ROW_NUMBER.test(label))) break;
  for (const row of rows) {
    const label = numbered ? '' : ((each.next().value as string | undefined) ?? 'null');
    if (!numbered && 'members' in row) {
      const name = row.members.some(([taken]) => taken === INDEX) ? 'level_0' : INDEX;
      row.members.unshift([name, /^"-?[1-9]\d{9,13}"$/.test(label) ? label.slice(1, -1) : label]);
    }
    yield row;
  }
}

function* mapChildren<Result>(node: JsonNode, change: (child: JsonNode) => Result): Iterable<Result> {
  for (const child of node.children()) yield change(child);
}

const keyLabels = (node: JsonNode) => () => mapChildren(node, ({ key }) => JSON.stringify(key));

/** Walks all columns side by side. */
function* transposed(node: JsonNode): Iterable<JsonRow> {
  const columns = [...node.children()];
  const names = columns.map(({ key }) => key);
  const cursors = columns.map((column) => column.children());
  for (;;) {
    const cells = cursors.map((cursor) => cursor.next().value);
    const odd = cells.findIndex((cell) => cell?.key !== cells[0]?.key);
    if (odd >= 0) throw badJson(`The columns ${quote(names[0])} and ${quote(names[odd])} do not have the same rows.`);
    if (!cells[0]) return;
    yield rowOf(cells[0].line, names, cells as JsonNode[]);
  }
}

function stringOf(node: JsonNode | undefined): string | undefined {
  const text = node?.text;
  if (text === undefined || !isJson(text)) return undefined;
  return node?.kind === 'string' ? unquoted(text) : text;
}

/** Reads the names beside an array of arrays, as in pandas' `split` orient and the answers of many SQL services. */
function namesBeside(parent: JsonNode | undefined): string[] | undefined {
  const list =
    parent &&
    [...parent.children()].find(
      ({ key, kind }) => kind === 'array' && /^(columns|column_?names|fields|headers?)$/i.test(key),
    );
  return list && [...list.children()].map((item) => stringOf(item.child('name') ?? item) ?? '');
}

/** Decides whether the first of an array of arrays holds the names. */
function firstRowNames(node: JsonNode, { header, columns }: ReadOptions) {
  const [first = [], ...below] = node.first(20).map((row) => [...row.children()]);
  const written = first.map((cell) => stringOf(cell) ?? '');
  const isWord = (cell: JsonNode) => cell.kind === 'string' && !/^"[-+]?[\d.]/.test(cell.text ?? '');
  const recurs = below.some((cells) => cells.some((cell, at) => cell.text === first.at(at)?.text));
  const hasHeader = header ?? (first.every(isWord) && below.length > 0 && !recurs);
  const warnings: Warning[] = [];
  if (header === undefined && !hasHeader && !columns) {
    const message =
      'The JSON has no column names, so they are column1 and so on. Pass columns to name them, or header=true.';
    warnings.push({ code: 'no_header', message });
  } else if (header === undefined && hasHeader && below.every((cells) => cells.every(isWord))) {
    const message = 'The first array was read as the header, though it may be data. If it is a row, pass header=false.';
    warnings.push({ code: 'header_guessed', message });
  }
  return { written: hasHeader ? written : written.map(() => ''), hasHeader, warnings };
}

function arrayRows({ node, parent }: JsonTable, options: ReadOptions): TableRows {
  const beside = options.header ? undefined : namesBeside(parent);
  const { written, hasHeader, warnings } = beside
    ? { written: beside, hasHeader: false, warnings: [] }
    : firstRowNames(node, options);
  const names = uniqueNames(written);
  function* rows(): Iterable<JsonRow> {
    for (const item of node.children()) {
      if (hasHeader && item.key === '0') continue;
      const { line } = item;
      const cells = item.first(names.length + 1);
      if (item.kind !== 'array') yield { line, fault: 'is not an array' };
      else if (cells.length > names.length) yield { line, fault: `has more than ${plural(names.length, 'value')}` };
      else if (cells.length === names.length || options.onBadRow === 'pad') yield rowOf(line, names, cells);
      else yield { line, fault: `has ${cells.length} of ${names.length} values, which onBadRow=pad would fill up` };
    }
  }
  const index = beside && parent?.child(INDEX);
  if (index?.kind !== 'array') return { rows, byPandas: beside !== undefined, warnings };
  const labels = () => mapChildren(index, ({ text = 'null' }) => (isJson(text) ? text : 'null'));
  return { rows: () => labelled(rows(), labels), byPandas: true, warnings };
}

/** pandas' `table` orient writes the row labels into each record. */
function* withoutRowNumbers(rows: Iterable<JsonRow>): Iterable<JsonRow> {
  for (const row of rows) yield 'members' in row ? { ...row, members: row.members.slice(1) } : row;
}

function hasRowNumbers(schema: JsonNode | undefined): boolean {
  const field = schema?.child('fields')?.first(1).at(0);
  const says = (node: JsonNode | undefined, word: string) => stringOf(node) === word;
  return (
    says(schema?.child('primaryKey')?.first(1).at(0), INDEX) &&
    says(field?.child('name'), INDEX) &&
    says(field?.child('type'), 'integer')
  );
}

/** Turns a table of any orient into rows of named values. */
export function tableRows(table: JsonTable, options: ReadOptions): TableRows {
  const { node, orient, parent } = table;
  const records = () => mapChildren(node, objectRow);
  switch (orient) {
    case 'values':
      return arrayRows(table, options);
    case 'records': {
      const rows = hasRowNumbers(parent?.child('schema')) ? () => withoutRowNumbers(records()) : records;
      return { rows, byPandas: false, warnings: [] };
    }
    case 'list':
      return { rows: () => transposed(node), byPandas: false, warnings: [] };
    case 'columns':
      return { rows: () => labelled(transposed(node), keyLabels(node.first(1)[0])), byPandas: true, warnings: [] };
    case 'index':
      return { rows: () => labelled(records(), keyLabels(node)), byPandas: true, warnings: [] };
  }
}
