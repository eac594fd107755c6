// A column is read by one rule over all its files. These checks refuse files that the shared rule would misread.
import { quote } from '../../../../shared/messages.js';
import { TableError } from '../../errors.js';
import type { ReadOptions } from '../records/read-options.js';
import { Cell } from '../types/cell.js';
import { holdsDates, holdsNumbers } from '../types/column-plan.js';
import { ColumnSurvey } from '../types/column-survey.js';
import { evidentDateOrder, evidentDecimal, unanimous } from '../types/conventions.js';
import { givenTypes } from '../types/given-types.js';
import { quoteFile } from './in-file.js';
import { JoinedRows } from './joined-rows.js';
import type { Part } from './parts.js';

/** Files of one dialect most likely come from one program, so only their first rows are compared. */
const SAMPLED_ROWS = 200;

interface Surveyed {
  part: Part;
  /** These are in the order of the table's columns. */
  surveys: ColumnSurvey[];
}

/** A way of writing, such as the decimal mark, that some values show and others leave open. */
interface Convention {
  code: 'ambiguous_number' | 'ambiguous_date';
  applies: (survey: ColumnSurvey) => boolean;
  evident: (survey: ColumnSurvey) => string | undefined;
  openExample: (survey: ColumnSurvey) => string;
  /** What a file without evidence most likely follows. */
  usual?: (part: Part) => string;
  advice: string;
}

const DECIMAL: Convention = {
  code: 'ambiguous_number',
  applies: holdsNumbers,
  evident: evidentDecimal,
  openExample: ({ ambiguousNumbers }) => ambiguousNumbers[','].example || ambiguousNumbers['.'].example,
  usual: ({ table }) => (table.form.delimiter === ';' ? ',' : '.'),
  advice: 'Pass decimal=. or decimal=, to say which is its decimal mark',
};

const DATE_ORDER: Convention = {
  code: 'ambiguous_date',
  applies: holdsDates,
  evident: evidentDateOrder,
  openExample: ({ ambiguousDates }) => ambiguousDates.example,
  advice: 'Pass dateFormat=dmy or dateFormat=mdy if all the files have that order',
};

const dialectOf = ({ table: { form } }: Part) => `${form.format} ${form.delimiter}`;

function surveyPart(part: Part, blank: ColumnSurvey[], mostRows: number): Surveyed {
  const names = blank.map(({ name }) => name);
  const [rows, cell] = [new JoinedRows([part], names), new Cell()];
  try {
    while (rows.rowCount < mostRows && rows.next()) {
      for (const [field, survey] of blank.entries()) {
        cell.load(rows.record, field);
        survey.add(cell, rows.rowCount);
      }
    }
  } finally {
    rows.record.close();
  }
  return { part, surveys: blank };
}

/** Refuses an open value, such as 1,234, that one file would settle although the value's own file is written otherwise. */
function checkConvention(files: Surveyed[], { code, applies, evident, openExample, usual, advice }: Convention): void {
  const shown = (survey: ColumnSurvey) => (applies(survey) ? evident(survey) : undefined);
  const habits = files.map(({ surveys }) => unanimous(surveys.map(shown)));
  for (const column of files[0].surveys.keys()) {
    const inColumn = files.findIndex(({ surveys }) => shown(surveys[column]));
    const lender = inColumn >= 0 ? inColumn : habits.findIndex(Boolean);
    if (lender < 0) continue;
    const lent = shown(files[lender].surveys[column]) ?? habits[lender];
    for (const [at, { part, surveys }] of files.entries()) {
      const survey = surveys[column];
      if (!applies(survey) || !openExample(survey)) continue;
      const isAlike = dialectOf(part) === dialectOf(files[lender].part);
      if ((shown(survey) ?? habits[at] ?? (isAlike ? lent : usual?.(part))) === lent) continue;
      const cause =
        `In column ${quote(survey.name)}, ${openExample(survey)} can be read in two ways, and ` +
        `${quoteFile(files[lender].part.file.name)} is written differently.`;
      throw new TableError(code, `${cause} ${advice}, or send each file by itself.`);
    }
  }
}

/** 12% is 0.12 in a workbook and 12 in text, and a bare number beside either may be on any scale. */
function checkUnits(files: Surveyed[]): void {
  for (const [column, { name }] of files[0].surveys.entries()) {
    const scales = new Map<string, string>();
    const currencies = new Map<string, string>();
    for (const { part, surveys } of files) {
      if (!holdsNumbers(surveys[column])) continue;
      const own = part.table.ownUnits?.[part.table.names.indexOf(name)];
      const written = surveys[column].unitsFound.includes('%') ? 'percentages such as 12%' : 'bare numbers';
      scales.set(own === '%' ? 'fractions that are shown as percentages' : written, part.file.name);
      if (own) currencies.set(`amounts in ${own}`, part.file.name);
    }
    const kinds = [scales, currencies].find(({ size }) => size > 1);
    if (!kinds) continue;
    const [one, other] = [...kinds].map(([kind, file]) => `${kind} in ${quoteFile(file)}`);
    const advice = 'Write it in one way in all the files, or send each by itself.';
    throw new TableError('files_differ', `Column ${quote(name)} holds ${one}, but ${other}. ${advice}`);
  }
}

export function checkAgreement(parts: Part[], names: string[], options: ReadOptions): void {
  const mostRows = new Set(parts.map(dialectOf)).size > 1 ? Infinity : SAMPLED_ROWS;
  const types = givenTypes(names, options.types);
  const blank = () => names.map((name, at) => new ColumnSurvey(name, types[at], options.nullValues));
  const files = parts.map((part) => surveyPart(part, blank(), mostRows));
  if (!options.decimal) checkConvention(files, DECIMAL);
  if (!options.dateFormat) checkConvention(files, DATE_ORDER);
  checkUnits(files);
}
