import { quote } from '../../../shared/messages.js';
import type { Signature } from '../../ml/onnx/contract.js';
import { TableError } from '../errors.js';
import type { Dialect } from '../table-schema.js';
import type { ModelReading } from '../values/row-packer.js';
import type { Spelling } from '../values/value-reader.js';
import { Cell } from './types/cell.js';
import { ColumnSurvey } from './types/column-survey.js';
import { evidentDateOrder, evidentDecimal, unanimous } from './types/conventions.js';
import { decodeText, unsupported } from './records/decode.js';
import { jsonShape } from './formats/json.js';
import { openDelimited } from './formats/delimited.js';
import type { ErrorCode } from '../../../shared/codes/codes.js';

export interface ExpectedRows {
  /** The columns that the model needs. */
  names: string[];
  /** The dialect of the training file. */
  dialect: Dialect | null;
  /** The columns that only the training file's rules apply to, such as categories. Their spelling is not detected. */
  settled?: ReadonlySet<string>;
}

export interface ParsedRows {
  names: string[];
  /** The trimmed cells. Each row has one cell for each name. */
  rows: string[][];
  /**
   * The decimal mark and date order detected in each column. Pass them to `numberReader`, or a body formatted
   * differently from the training file may be misread.
   */
  spellings: Spelling[];
}

const allNumbers = ({ numbers, values }: ColumnSurvey) => numbers > 0 && numbers === values;
const allDates = ({ dates, values }: ColumnSurvey) => dates > 0 && dates === values;

function ambiguous(code: ErrorCode, { name }: ColumnSurvey, example: string, advice: string): TableError {
  return new TableError(code, `In column ${quote(name)}, ${example} can be read in two ways. ${advice}`);
}

/**
 * Rejects ambiguous numbers such as 1,234 if the column mixes decimal marks, or if the delimiter suggests another
 * locale than the training file's. Otherwise the training file's decimal mark applies.
 */
function checkNumbers(survey: ColumnSurvey, spelling: Spelling, delimiter: string, dialect: Dialect | null): void {
  const { decimalEvidence, ambiguousNumbers } = survey;
  const mixed = decimalEvidence['.'].count > 0 && decimalEvidence[','].count > 0;
  const suggested = delimiter === ';' ? ',' : '.';
  const trained = dialect?.decimal ?? '.';
  const foreign =
    dialect && delimiter !== dialect.delimiter && suggested !== (dialect.delimiter ? dialect.decimal : trained);
  const atRisk = mixed || (foreign && !spelling.decimal);
  const example = ambiguousNumbers[trained === '.' ? ',' : '.'].example || (mixed && ambiguousNumbers[trained].example);
  if (atRisk && example) {
    throw ambiguous('ambiguous_number', survey, example, 'Write it without thousands marks, as 1234 or 1.2340.');
  }
}

function checkDates(survey: ColumnSurvey, spelling: Spelling, delimiter: string, dialect: Dialect | null): void {
  const { against, ambiguousDates, dottedDates } = survey;
  const mixed = against.dmy.count > 0 && against.mdy.count > 0;
  // Dotted dates, such as 01.02.2020, usually have the day first.
  const foreign = dottedDates > 0 && dialect?.dateOrder === 'mdy' && delimiter !== dialect.delimiter;
  const atRisk = mixed ? !evidentDateOrder(survey) : foreign && !spelling.dateOrder;
  if (atRisk && ambiguousDates.count > 0) {
    throw ambiguous('ambiguous_date', survey, ambiguousDates.example, 'Write dates as 2020-01-31.');
  }
}

/**
 * Detects each column's decimal mark and date order. A column without evidence of its own follows the other columns,
 * unless the training file's columns disagreed.
 */
function findSpellings(
  surveys: ColumnSurvey[],
  delimiter: string,
  { names, dialect, settled }: ExpectedRows,
): Spelling[] {
  const needed = new Set(names);
  const open = surveys.filter(({ name }) => !settled?.has(name));
  const decimal = unanimous(open.filter(allNumbers).map(evidentDecimal));
  const dateOrder = unanimous(open.filter(allDates).map(evidentDateOrder));
  // In a comma-separated body, "1,2" may be a list, so it is not evidence of a decimal comma in other columns.
  const differed = dialect?.format === 'csv' && dialect.decimal === null;
  const sharesDecimal = !differed && !(delimiter === ',' && decimal === ',');
  return surveys.map((survey) => {
    if (settled?.has(survey.name)) return {};
    const order = evidentDateOrder(survey) ?? (dialect?.dateOrder === null ? undefined : dateOrder);
    const spelling = {
      decimal: evidentDecimal(survey) ?? (sharesDecimal ? decimal : undefined),
      // 20-01-31 is valid as both ymd and dmy, so it does not override a training file's ymd order.
      dateOrder: dialect?.dateOrder === 'ymd' && survey.against.ymd.count === 0 ? undefined : order,
    };
    if (needed.has(survey.name) && allNumbers(survey)) checkNumbers(survey, spelling, delimiter, dialect);
    if (needed.has(survey.name) && allDates(survey)) checkDates(survey, spelling, delimiter, dialect);
    return spelling;
  });
}

/** Describes the rows that a model takes. */
export function expectedRows({ numbers, strings }: Signature, reading: ModelReading): ExpectedRows {
  const settled = [...strings, ...numbers.filter((_, at) => reading.numbers[at].mixedMarks)];
  return { names: reading.names, dialect: reading.dialect, settled: new Set(settled.map(({ name }) => name)) };
}

/** Parses the CSV body of a prediction request with the same rules as an upload. Throws `TableError`. */
export function parseRows(body: Buffer, expected: ExpectedRows): ParsedRows {
  const trained = expected.dialect?.encoding ?? undefined;
  const text = decodeText(() => [body], undefined, trained?.startsWith('utf-') ? undefined : trained);
  if (jsonShape(text.source)) throw unsupported('JSON');
  const { names, dialect } = expected;
  const known = { names, delimiter: dialect?.delimiter ?? undefined, header: dialect?.header ?? undefined };
  const table = openDelimited(text, body.length, { quote: dialect?.quote ?? undefined }, known);
  const reader = table.openRows();
  const cell = new Cell();
  const surveys = table.names.map((name) => new ColumnSurvey(name));
  const rows: string[][] = [];
  const readCell = (survey: ColumnSurvey, field: number) => {
    cell.load(reader.record, field);
    survey.add(cell, reader.rowCount);
    return cell.text;
  };
  // Predictions are matched to rows by position, so a row of empty cells is kept. An empty line counts as such a row
  // only in a one-column body, and not at its end.
  const keepBlank = (fieldCount: number) => {
    if (fieldCount > 1 || surveys.length === 1) rows.push(surveys.map(() => ''));
  };
  let filledRows = 0;
  while (reader.next(keepBlank)) filledRows = rows.push(surveys.map(readCell));
  if (surveys.length === 1) rows.length = filledRows;
  return { names: table.names, rows, spellings: findSpellings(surveys, table.form.delimiter ?? ',', expected) };
}
