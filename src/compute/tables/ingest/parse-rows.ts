import type { Warning, WarningCode } from '../../../shared/codes/codes.js';
import { limits } from '../../../shared/limits.js';
import { isTemporal } from '../../ml/data/frame.js';
import type { Signature } from '../../ml/onnx/contract.js';
import { aboutColumns } from '../column-warning.js';
import type { ModelReading } from '../values/row-packer.js';
import { type DateSystem, parseSerial, serialToSeconds } from '../values/serial-date.js';
import { nullNumbers, type Spelling } from '../values/value-reader.js';
import { findSpellings } from './body-spellings.js';
import { jsonShape } from './formats/json/json.js';
import { decodeSent, openSentText, type TrainedOn } from './formats/sent-text.js';
import { respell } from './layout/names.js';
import { LITERAL } from './records/csv-record.js';
import type { ReadOptions } from './records/read-options.js';
import type { TableSource } from './records/table-source.js';
import { Cell } from './types/cell.js';
import { ColumnSurvey } from './types/column-survey.js';
import { givenTypes } from './types/given-types.js';

export interface ExpectedRows extends TrainedOn {
  /** The columns that only the training file's rules apply to, such as categories. Their spelling is not detected. */
  settled?: ReadonlySet<string>;
  /** The columns that the model takes as categories or text. */
  strings?: ReadonlySet<string>;
  /** The model's date columns, and whether the training file wrote each as a spreadsheet's serial numbers. */
  dates?: ReadonlyMap<string, boolean>;
  /** The date columns whose order of day and month the training file does not settle. */
  unordered?: ReadonlySet<string>;
}

/** How a request asks for its body to be read. */
export interface BodyHints {
  options: ReadOptions;
  /** The charset of the content type. */
  charset?: string;
}

/** A prediction's table. It is plain JSON data, so that it can pass between processes. */
export interface ParsedRows {
  names: string[];
  /**
   * Each row has one cell for each name: trimmed text, or a number that the format typed. Cells of columns that the
   * model does not use are empty. Rows beyond MAX_PREDICT_ROWS are only counted.
   */
  rows: (string | number)[][];
  rowCount: number;
  /**
   * The decimal mark and date order detected in each column. Pass them to `numberReader`, or a body formatted
   * differently from the training file may be misread.
   */
  spellings: Spelling[];
  warnings: Warning[];
  /** The first of `warnings` that is about rows which the caller may expect an answer for. */
  unanswered?: Warning;
}

/** These concern the shape of a dataset, and say nothing about a prediction. */
const ABOUT_DATASETS = new Set<WarningCode>(['columns_renamed', 'type_converted', 'single_column']);

/** Describes the rows that a model takes. */
export function expectedRows({ numbers, strings }: Signature, reading: ModelReading): ExpectedRows {
  const settled = [...strings, ...numbers.filter((_, at) => reading.numbers[at].mixedMarks)];
  const dates = numbers.flatMap(({ name, type }, at) =>
    isTemporal(type) ? [[name, reading.numbers[at].serialDates !== undefined] as const] : [],
  );
  const unordered = numbers.filter(({ type }, at) => isTemporal(type) && !reading.numbers[at].dateOrder);
  return {
    names: reading.names,
    dialect: reading.dialect,
    settled: new Set(settled.map(({ name }) => name)),
    strings: new Set(strings.map(({ name }) => name)),
    dates: new Map(dates),
    unordered: new Set(unordered.map(({ name }) => name)),
  };
}

/** Returns a function that gives a cell as `RowPacker` takes it. With `serials`, a number is a spreadsheet's date. */
function valueReader(isString: boolean, nullValues: string[] | undefined, serials: DateSystem | undefined) {
  const nulls = nullValues && new Set([...nullValues, ...(isString ? [] : nullNumbers({ nullValues }))]);
  return (cell: Cell, isTyped: boolean): string | number => {
    const { text } = cell;
    if (nulls?.has(text) || (cell.plain && nulls?.has(cell.value))) return '';
    const serial = serials && parseSerial(text);
    if (serial) return new Date(serialToSeconds(serial, serials) * 1000).toISOString();
    return isTyped && !isString && cell.plain ? cell.value : text;
  };
}

function valueReaders(table: TableSource, names: string[], expected: ExpectedRows, options: ReadOptions) {
  const needed = new Set(expected.names);
  const types = givenTypes(names, options.types);
  return names.map((name, field) => {
    if (!needed.has(name)) return () => '';
    const wereSerials = expected.dates?.get(name);
    const isAsked = wereSerials !== undefined && isTemporal(types[field]);
    // A workbook counts days in its own system, whatever the training file's was.
    const serials =
      (wereSerials || isAsked ? table.dateSystem : undefined) ?? (isAsked && !wereSerials ? 1900 : undefined);
    return valueReader(expected.strings?.has(name) ?? false, options.nullValues, serials);
  });
}

/** Reads the rows that an upload of the same table would have. `onRow` may throw to stop. Throws `TableError`. */
export function readTable(
  table: TableSource,
  expected: ExpectedRows,
  options: ReadOptions,
  onRow?: (row: (string | number)[]) => void,
): ParsedRows {
  const names = respell(table.names, new Set(expected.names));
  const readers = valueReaders(table, names, expected, options);
  const surveys = names.map((name) => new ColumnSurvey(name, undefined, options.nullValues));
  const [reader, cell] = [table.openRows(), new Cell()];
  const rows: ParsedRows['rows'] = [];
  const readCell = (survey: ColumnSurvey, field: number) => {
    cell.load(reader.record, field);
    survey.add(cell, reader.rowCount);
    return readers[field](cell, reader.record.quoting[field] === LITERAL);
  };
  // An empty line is how a table of one column writes a missing value, so there it is a row, except at the end.
  const keepsBlanks = names.length === 1;
  let [rowCount, blanks, hasEmptyCells] = [0, 0, false];
  const onBlank = (fieldCount: number) => {
    if (keepsBlanks) blanks++;
    else hasEmptyCells ||= fieldCount > 1;
  };
  try {
    for (; reader.next(onBlank); blanks = 0) {
      if ((rowCount += blanks + 1) > limits.MAX_PREDICT_ROWS) continue;
      while (blanks-- > 0) rows.push(['']);
      const row = surveys.map(readCell);
      onRow?.(row);
      rows.push(row);
    }
  } finally {
    reader.record.close();
  }

  const isExpected = ({ code }: Warning) =>
    ABOUT_DATASETS.has(code) ||
    (code === 'blank_rows_skipped' && keepsBlanks) ||
    (code === 'encoding_guessed' && table.form.encoding === expected.dialect?.encoding);
  const warnings = [...table.warnings, ...reader.warnings()].filter((warning) => !isExpected(warning));
  const unanswered = warnings.find(({ code }) =>
    code === 'blank_rows_skipped'
      ? hasEmptyCells
      : (code === 'totals_skipped' || code === 'footer_skipped') && options.skipFooter === undefined,
  );
  const spellings = findSpellings(surveys, table.form.delimiter, expected, options).map((spelling, field) => ({
    ...spelling,
    ownUnit: table.ownUnits?.[field],
    offsets: options.offsets,
  }));
  for (const [field, { name, ambiguousDates, monthRuns }] of surveys.entries()) {
    const isOpen = expected.unordered?.has(name) && !spellings[field].dateOrder && ambiguousDates.count > 0;
    const order = isOpen && monthRuns.order();
    if (!order) continue;
    spellings[field].dateOrder = order;
    const text = `dates were read as ${order}, which makes them the firsts of a run of months. Pass dateFormat if that is wrong.`;
    warnings.push(...aboutColumns('date_order_guessed', [name], text));
  }
  return { names, rows, rowCount, spellings, warnings, unanswered };
}

/** Reads a body of delimited text in memory. It returns undefined for JSON, which `openBody` reads. */
export function parseRows(
  body: Buffer,
  expected: ExpectedRows,
  hints: BodyHints = { options: {} },
): ParsedRows | undefined {
  const opening = { ...hints, model: expected };
  const text = decodeSent(() => [body], opening);
  if (jsonShape(text.source)) return undefined;
  return readTable(openSentText(text, body.length, opening), expected, hints.options);
}
