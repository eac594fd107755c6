import { closeSync, openSync } from 'node:fs';
import { join } from 'node:path';
import type { Warning } from '../../../../../shared/codes/codes.js';
import { listOf, quote } from '../../../../../shared/messages.js';
import { uniqueNames } from '../../../column-names.js';
import { aboutColumns } from '../../../column-warning.js';
import { TableError } from '../../../errors.js';
import { chooseNames, renamingWarnings } from '../../layout/names.js';
import { type ByteSource, firstChunk } from '../../records/byte-source.js';
import type { DecodedText } from '../../records/decode.js';
import type { ReadOptions } from '../../records/read-options.js';
import type { TableSource } from '../../records/table-source.js';
import { givenTypes } from '../../types/given-types.js';
import { refuseOptions } from '../refuse-options.js';
import { writeScratchFile } from '../scratch-file.js';
import { SpooledRows } from '../spool.js';
import { textLines } from '../text-lines.js';
import { JsonNode } from './document.js';
import { findEpochColumns, withDates } from './epoch-dates.js';
import { findTables, type JsonTable, type Orient } from './find-table.js';
import { jsonValues } from './items.js';
import { type JsonRow, objectRow, RowSpooler } from './rows.js';
import { tableRows } from './table-rows.js';

const PROBE_BYTES = 4096;
const OPENS_OBJECT = /^\s*\{\s*("[^"]*"\s*:|\}\s*$)/;

/** `lines` is JSON Lines, `array` is one array, and `objects` is concatenated, pretty-printed objects. */
export type JsonShape = 'lines' | 'array' | 'objects';

export function jsonShape(source: ByteSource): JsonShape | undefined {
  const start = firstChunk(source).toString('utf8', 0, PROBE_BYTES).trimStart();
  if (/^\[\s*(\{\s*["}]|\[|\]\s*$)/.test(start)) return 'array';
  if (/^\{ *[\r\n]\s*"/.test(start)) return 'objects';
  // The next two lines are checked too, in case the first line is malformed.
  const [first, ...others] = start.split(/[\r\n]+/, 3).map((line) => OPENS_OBJECT.test(line));
  return first || (others.length === 2 && others.every(Boolean)) ? 'lines' : undefined;
}

const DESCRIPTIONS: Record<Orient, string> = {
  records: 'an array of objects',
  values: 'an array of arrays',
  list: 'an array for each column',
  columns: 'an object for each column',
  index: 'an object for each row',
};

interface Request {
  text: DecodedText;
  folder: string;
  options: ReadOptions;
}

async function spoolRows(
  rows: Iterable<JsonRow>,
  shape: JsonShape,
  { text, folder, options }: Request,
): Promise<TableSource> {
  const path = join(folder, 'spool');
  const spooler = new RowSpooler(shape === 'array' ? 'item' : 'line', options.onBadRow === 'skip');
  const { bytes } = await writeScratchFile(path, (file) => {
    for (const row of rows) spooler.add(row, file);
  });
  const keys = [...spooler.keys.values()];
  if (keys.length === 0) {
    throw new TableError('no_rows', 'The JSON holds no rows. Write each as an object such as {"column": value}.');
  }
  const written = keys.map(({ name }) => name.trim());
  const names = options.columns ? chooseNames(written, true, options.columns, keys.length) : uniqueNames(written);
  const format = shape === 'lines' ? 'jsonl' : 'json';
  return {
    names,
    namedWidth: names.length,
    bytes,
    form: { format, encoding: text.encoding, delimiter: null, quote: null, header: null, skipRows: null },
    warnings: [
      ...text.warnings,
      ...(options.columns ? [] : renamingWarnings(names, written)),
      ...spooler.warnings(names),
    ],
    onlyStrings: keys.map((key) => key.onlyStrings),
    openRows: () => new SpooledRows(path),
  };
}

function unwrapWarnings([{ node, orient, path }, ...others]: JsonTable[], options: ReadOptions): Warning[] {
  if (options.jsonPath !== undefined || options.orient || (path.length === 0 && node.kind === 'array')) return [];
  const where = path.length > 0 ? ` at ${quote(path.join('.'))}` : '';
  const turned = { columns: 'index', index: 'columns' }[orient as string];
  const sentences = [
    `The rows were taken from the JSON${where}, which holds ${DESCRIPTIONS[orient]}.`,
    turned && `To swap rows and columns, pass orient=${turned}${where && ` and jsonPath=${path.join('.')}`}.`,
    others.length > 0 &&
      `To read another table, pass jsonPath: ${listOf(others.map((table) => table.path.join('.')))}.`,
    'To read the whole file as one row, pass orient=record.',
  ];
  return [{ code: 'json_unwrapped', message: sentences.filter(Boolean).join(' ') }];
}

async function spoolTable(tables: JsonTable[], request: Request): Promise<TableSource> {
  const { options } = request;
  if (tables[0].orient !== 'values') refuseOptions(options, ['header'], 'JSON with keys');
  const { rows, byPandas, warnings } = tableRows(tables[0], options);
  const dates = findEpochColumns(byPandas ? rows() : []);
  if (dates.size > 0 && options.types) {
    const [first] = rows();
    const written = 'members' in first ? first.members.map(([name]) => name) : [];
    const types = givenTypes(options.columns ?? written, options.types);
    for (const [at, type] of types.entries())
      if (type && type !== 'date' && type !== 'timestamp') dates.delete(written[at]);
  }
  const source = await spoolRows(dates.size > 0 ? withDates(rows(), dates) : rows(), 'array', request);
  const asDates =
    'numbers were read as milliseconds since 1970, as pandas writes dates. To keep them, pass types=NAME:integer.';
  source.warnings.push(
    ...unwrapWarnings(tables, options),
    ...warnings,
    ...aboutColumns('type_converted', [...dates.keys()], asDates),
  );
  return source;
}

/** Decides whether the text is a single value that may hold a table, and not a row after a row. */
function isDocument({ text: { source }, options }: Request, shape: JsonShape): boolean {
  if (shape === 'array') {
    const nested = /^\s*\[\s*\[/.test(firstChunk(source).toString('latin1', 0, PROBE_BYTES));
    if (!nested && options.jsonPath === undefined) return false;
  }
  try {
    const [, second]: Iterable<unknown> = jsonValues(source, false);
    return second === undefined;
  } catch (error) {
    // With several lines, this is JSON Lines whose first line is malformed, and `onBadRow` decides.
    const [, second]: Iterable<unknown> = textLines(source);
    if (shape === 'lines' && second) return false;
    throw error;
  }
}

/** Returns undefined if the document holds no table, and so is a single row. */
async function openDocument(request: Request, shape: JsonShape): Promise<TableSource | undefined> {
  // Columns are read side by side, which needs the decoded text in a file.
  const path = join(request.folder, 'document');
  const { bytes } = await writeScratchFile(path, (file) => {
    for (const chunk of request.text.source()) file.writeBytes(chunk);
  });
  const descriptor = openSync(path, 'r');
  try {
    const tables = findTables(
      JsonNode.root(descriptor, bytes, shape === 'array' ? 'array' : 'object'),
      request.options,
    );
    return tables.length > 0 ? await spoolTable(tables, request) : undefined;
  } finally {
    closeSync(descriptor);
  }
}

function* objectRows(source: ByteSource, shape: JsonShape): Iterable<JsonRow> {
  for (const item of shape === 'lines' ? textLines(source) : jsonValues(source, shape === 'array'))
    yield objectRow(item);
}

export async function openJson(
  text: DecodedText,
  shape: JsonShape,
  folder: string,
  options: ReadOptions,
): Promise<TableSource> {
  refuseOptions(options, ['delimiter', 'quote', 'skipRows', 'headerRows', 'skipFooter'], 'JSON');
  const request = { text, folder, options };
  if (options.orient !== 'record') {
    const table = isDocument(request, shape) && (await openDocument(request, shape));
    if (table) return table;
    refuseOptions(options, ['orient'], 'JSON that is a row after a row');
  }
  refuseOptions(options, ['header', 'jsonPath'], 'JSON that is a row after a row');
  return spoolRows(objectRows(text.source, shape), shape, request);
}
