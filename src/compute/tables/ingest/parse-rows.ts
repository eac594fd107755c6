import { quote } from '../../../shared/messages.js';
import { TableError } from '../errors.js';
import type { Dialect } from '../table-schema.js';
import type { Spelling } from '../values/value-reader.js';
import { type ByteSource, withoutQuoting } from './records/byte-source.js';
import { Cell } from './types/cell.js';
import { ColumnSurvey } from './types/column-survey.js';
import { evidentDateOrder, evidentDecimal, unanimous } from './types/conventions.js';
import { decodeText, unsupported } from './records/decode.js';
import { jsonShape } from './formats/json.js';
import { detectLayout, findLayout, type Layout } from './layout/layout.js';
import { RowReader } from './layout/row-reader.js';
import type { ErrorCode } from '../../../shared/codes/codes.js';

export interface ExpectedRows {
  /** The columns that the model needs. */
  names: string[];
  /** The training file's. */
  dialect: Dialect | null;
}

export interface ParsedRows {
  names: string[];
  /** Trimmed cells, as many in each row as there are names. */
  rows: string[][];
  /** One for each name. Give it to `numberReader`, or a body spelled unlike the training file may be misread. */
  spellings: Spelling[];
}

function locateTable(source: ByteSource, { names, dialect }: ExpectedRows): Layout {
  const found = findLayout(source, names, dialect?.delimiter ?? undefined);
  if (found) return found;
  // Positional names mean that the training file had no header, and so a row of words here is a row.
  const positional = dialect?.header === false && names.every((name) => /^column\d+$/.test(name));
  return detectLayout(source, positional ? { header: false } : {});
}

const allNumbers = ({ numbers, values }: ColumnSurvey) => numbers > 0 && numbers === values;
const allDates = ({ dates, values }: ColumnSurvey) => dates > 0 && dates === values;

function ambiguous(code: ErrorCode, { name }: ColumnSurvey, example: string, advice: string): TableError {
  return new TableError(code, `In column ${quote(name)}, ${example} can be read in two ways. ${advice}`);
}

/** Without evidence the training file's mark holds, unless the delimiter suggests that the body comes from elsewhere. */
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
  // Dots suggest that the day is first.
  const foreign = dottedDates > 0 && dialect?.dateOrder === 'mdy' && delimiter !== dialect.delimiter;
  const atRisk = mixed ? !evidentDateOrder(survey) : foreign && !spelling.dateOrder;
  if (atRisk && ambiguousDates.count > 0) {
    throw ambiguous('ambiguous_date', survey, ambiguousDates.example, 'Write dates as 2020-01-31.');
  }
}

/** A column's own evidence comes first. The other columns speak for it, unless they differed in the training file. */
function findSpellings(surveys: ColumnSurvey[], delimiter: string, { names, dialect }: ExpectedRows): Spelling[] {
  const needed = new Set(names);
  const decimal = unanimous(surveys.filter(allNumbers).map(evidentDecimal));
  const dateOrder = unanimous(surveys.filter(allDates).map(evidentDateOrder));
  // In a comma-separated body, "1,2" in another column is as likely a list as a fraction.
  const differed = dialect?.format === 'csv' && dialect.decimal === null;
  const sharesDecimal = !differed && !(delimiter === ',' && decimal === ',');
  return surveys.map((survey) => {
    const order = evidentDateOrder(survey) ?? (dialect?.dateOrder === null ? undefined : dateOrder);
    const spelling = {
      decimal: evidentDecimal(survey) ?? (sharesDecimal ? decimal : undefined),
      // 20-01-31 is a date in two orders, so it is no evidence against a training file with the year first.
      dateOrder: dialect?.dateOrder === 'ymd' && survey.against.ymd.count === 0 ? undefined : order,
    };
    if (needed.has(survey.name) && allNumbers(survey)) checkNumbers(survey, spelling, delimiter, dialect);
    if (needed.has(survey.name) && allDates(survey)) checkDates(survey, spelling, delimiter, dialect);
    return spelling;
  });
}

/** Reads a small CSV body by the rules of an upload. Throws `TableError`. */
export function parseRows(body: Buffer, expected: ExpectedRows): ParsedRows {
  const trained = expected.dialect?.encoding ?? undefined;
  const text = decodeText(() => [body], undefined, trained?.startsWith('utf-') ? undefined : trained);
  if (jsonShape(text.source)) throw unsupported('JSON');
  const source = expected.dialect?.quote === 'none' ? withoutQuoting(text.source) : text.source;
  const layout = locateTable(source, expected);
  const reader = new RowReader(source, layout);
  const cell = new Cell();
  const surveys = layout.names.map((name) => new ColumnSurvey(name));
  const rows: string[][] = [];
  const readCell = (survey: ColumnSurvey, field: number) => {
    cell.load(reader.record, field);
    survey.add(cell, reader.rowCount);
    return cell.text;
  };
  // Answers are matched to rows by position, so a row without any value still counts. An empty line is such a row only
  // in a single column, and not at its end.
  const keepBlank = (fieldCount: number) => {
    if (fieldCount > 1 || surveys.length === 1) rows.push(surveys.map(() => ''));
  };
  let filledRows = 0;
  while (reader.next(keepBlank)) filledRows = rows.push(surveys.map(readCell));
  if (surveys.length === 1) rows.length = filledRows;
  return { names: layout.names, rows, spellings: findSpellings(surveys, layout.delimiter, expected) };
}
