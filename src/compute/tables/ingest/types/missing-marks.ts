// The marks by which statistics offices and spreadsheets show that a value is missing.
import { listOf, plural } from '../../../../shared/messages.js';
import { isErrorValue, isMissingMark } from '../../values/null-words.js';
import type { ColumnSurvey } from './column-survey.js';
import type { Findings } from './findings.js';

/** These mark a withheld figure, but are also values, as in the football results 1, X and 2. */
const WITHHELD = /^(?:[xXcF]|\*{1,3}|n\.?d\.?|n\/d|k\.A\.)$/;

/** Returns whether the column's only words mark withheld figures, as they do among fractions or beside other marks. */
export function onlyWithheld({ notNumbers, fractions, ambiguousNumbers, nullWords }: ColumnSurvey): boolean {
  const hasFigures = fractions.count + ambiguousNumbers['.'].count + ambiguousNumbers[','].count > 0;
  return (
    (hasFigures || [...nullWords].some(isMissingMark)) && [...notNumbers.words].every((word) => WITHHELD.test(word))
  );
}

/** Returns the marks and errors of a column that holds nothing else. Beside words they are values, as "..." may be. */
export function missingAmongStrings({ givenType, values, nullWords }: ColumnSurvey): string[] {
  return givenType || values > 0 ? [] : [...nullWords].filter((word) => isErrorValue(word) || isMissingMark(word));
}

/** `missing` lists the column's null words that became missing. */
export function warnOfMarks({ name, errors }: ColumnSurvey, missing: readonly string[], findings: Findings): void {
  const advice = 'To keep them, pass types=NAME:category.';
  const [marks, errorValues] = [isMissingMark, isErrorValue].map((holds) => missing.filter(holds).sort());
  if (marks.length > 0) findings.warn('null_words_missing', name, `${listOf(marks)} became missing. ${advice}`);
  if (errorValues.length === 0) return;
  const text = `${plural(errors.count, 'spreadsheet error')} (${listOf(errorValues)}) became missing: ${errors.describe('row')}.`;
  findings.warn('error_cells', name, `${text} ${advice}`);
}
