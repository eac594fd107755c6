import type { ErrorCode } from '../../../shared/codes/codes.js';
import { quote } from '../../../shared/messages.js';
import { TableError } from '../errors.js';
import type { Dialect } from '../table-schema.js';
import type { Spelling } from '../values/value-reader.js';
import type { TrainedOn } from './formats/sent-text.js';
import type { ReadOptions } from './records/read-options.js';
import type { ColumnSurvey } from './types/column-survey.js';
import { evidentDateOrder, evidentDecimal, unanimous } from './types/conventions.js';

const allNumbers = ({ numbers, values }: ColumnSurvey) => numbers > 0 && numbers === values;
const allDates = ({ dates, values }: ColumnSurvey) => dates > 0 && dates === values;

function ambiguous(code: ErrorCode, { name }: ColumnSurvey, example: string, advice: string): TableError {
  return new TableError(code, `In column ${quote(name)}, ${example} can be read in two ways. ${advice}`);
}

/**
 * Rejects ambiguous numbers such as 1,234 if the column mixes decimal marks, or if the delimiter suggests another
 * locale than the training file's. Otherwise the training file's decimal mark applies.
 */
function checkNumbers(
  survey: ColumnSurvey,
  spelling: Spelling,
  delimiter: string | null,
  dialect: Dialect | null,
): void {
  const { decimalEvidence, ambiguousNumbers } = survey;
  const mixed = decimalEvidence['.'].count > 0 && decimalEvidence[','].count > 0;
  const suggested = delimiter === ';' ? ',' : '.';
  const trained = dialect?.decimal ?? '.';
  const foreign =
    dialect &&
    delimiter &&
    delimiter !== dialect.delimiter &&
    suggested !== (dialect.delimiter ? dialect.decimal : trained);
  const atRisk = mixed || (foreign && !spelling.decimal);
  const example = ambiguousNumbers[trained === '.' ? ',' : '.'].example || (mixed && ambiguousNumbers[trained].example);
  if (atRisk && example) {
    throw ambiguous('ambiguous_number', survey, example, 'Pass decimal=. or decimal=, or write it as 1234 or 1.2340.');
  }
}

function checkDates(survey: ColumnSurvey, spelling: Spelling, delimiter: string | null, dialect: Dialect | null): void {
  const { against, ambiguousDates, dottedDates } = survey;
  const mixed = against.dmy.count > 0 && against.mdy.count > 0;
  // Dotted dates, such as 01.02.2020, usually have the day first.
  const foreign = dottedDates > 0 && dialect?.dateOrder === 'mdy' && delimiter !== dialect.delimiter;
  const atRisk = mixed ? !evidentDateOrder(survey) : foreign && !spelling.dateOrder;
  if (atRisk && ambiguousDates.count > 0) {
    throw ambiguous('ambiguous_date', survey, ambiguousDates.example, 'Write dates as 2020-01-31, or pass dateFormat.');
  }
}

/**
 * Detects each column's decimal mark and date order. A column without evidence of its own follows the other columns,
 * unless the training file's columns disagreed.
 */
export function findSpellings(
  surveys: ColumnSurvey[],
  delimiter: string | null,
  { names, dialect, settled }: TrainedOn & { settled?: ReadonlySet<string> },
  options: ReadOptions,
): Spelling[] {
  const needed = new Set(names);
  const open = surveys.filter(({ name }) => !settled?.has(name));
  const decimal = unanimous(open.filter(allNumbers).map(evidentDecimal));
  const dateOrder = unanimous(open.filter(allDates).map(evidentDateOrder));
  // In a comma-separated body, "1,2" may be a list, so it is not evidence of a decimal comma in other columns.
  const differed = dialect?.format === 'csv' && dialect.decimal === null;
  const sharesDecimal = !differed && !(delimiter === ',' && decimal === ',');
  return surveys.map((survey) => {
    if (settled?.has(survey.name)) return { decimal: options.decimal };
    const order = evidentDateOrder(survey) ?? (dialect?.dateOrder === null ? undefined : dateOrder);
    const spelling = {
      decimal: options.decimal ?? evidentDecimal(survey) ?? (sharesDecimal ? decimal : undefined),
      // 20-01-31 is valid as both ymd and dmy, so it does not override a training file's ymd order.
      dateOrder:
        options.dateFormat ?? (dialect?.dateOrder === 'ymd' && survey.against.ymd.count === 0 ? undefined : order),
    };
    if (!needed.has(survey.name)) return spelling;
    if (!options.decimal && allNumbers(survey)) checkNumbers(survey, spelling, delimiter, dialect);
    if (!options.dateFormat && allDates(survey)) checkDates(survey, spelling, delimiter, dialect);
    return spelling;
  });
}
