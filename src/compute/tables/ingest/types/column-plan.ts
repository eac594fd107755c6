import { isTemporal, type ColumnType } from '../../../ml/data/frame.js';
import { list, plural, quote } from '../../../../shared/messages.js';
import type { Reading } from '../../table-schema.js';
import { isErrorValue, isMissingMark, STRING_NULL_WORDS } from '../../values/null-words.js';
import { scaleOfOwnUnit } from '../../values/unit-scale.js';
import type { ColumnSurvey } from './column-survey.js';
import {
  evidentDateOrder,
  evidentDecimal,
  type FileContext,
  settleCentury,
  settleDateOrder,
  settleDecimal,
  settleOffsets,
  unanimous,
} from './conventions.js';
import type { Findings } from './findings.js';
import { missingAmongStrings, onlyWithheld, warnOfMarks } from './missing-marks.js';
import { MAX_STRAY_WORDS, type Strays } from './sightings.js';
import type { ReadOptions } from '../records/read-options.js';
import type { TableSource } from '../records/table-source.js';

/** The type and parsing rules chosen for a column. `category` may still become `text` after its values are counted. */
export interface ColumnPlan {
  type: ColumnType;
  reading: Reading;
  /** True if the column has integers beyond 2^53, which would lose digits as doubles. */
  wideIntegers?: boolean;
}

const STRAY_SHARE = 0.05;
/** One unparseable value is tolerated in a column with at least this many values, even if it exceeds `STRAY_SHARE`. */
const MIN_VALUES_FOR_ONE_STRAY = 4;

function fewStrays(fitting: number, { values }: ColumnSurvey, { words }: Strays): boolean {
  const strays = values - fitting;
  const few = strays <= values * STRAY_SHARE || (strays === 1 && values >= MIN_VALUES_FOR_ONE_STRAY);
  return fitting > 0 && few && words.size <= MAX_STRAY_WORDS;
}

const numericCount = ({ numbers, infinite, values }: ColumnSurvey) => Math.min(values, numbers + infinite.count);

export function holdsNumbers(survey: ColumnSurvey): boolean {
  if (survey.givenType) return survey.givenType === 'integer' || survey.givenType === 'number';
  if (survey.onlyStrings || survey.labels) return false;
  const longIds = survey.beyondInt64.count > 0 && survey.fractions.count === 0;
  if (survey.numbers === 0 || survey.leadingZeros.count > 0 || longIds || survey.unitsFound.length > 1) return false;
  return fewStrays(numericCount(survey), survey, survey.notNumbers) || onlyWithheld(survey);
}

export function holdsDates(survey: ColumnSurvey): boolean {
  if (survey.givenType) return isTemporal(survey.givenType);
  return fewStrays(survey.dates, survey, survey.notDates);
}

function wrongType({ name, givenType }: ColumnSurvey, example: string, findings: Findings): void {
  findings.fail(
    'wrong_type',
    `Column ${quote(name)} cannot be read as ${givenType}: it holds ${example}. Change types.`,
  );
}

/** Adds the column's unparseable words to its null values, so that predictions also treat them as missing. */
function strayRules(strays: Strays, noun: string, survey: ColumnSurvey, file: FileContext): Reading {
  const { count } = strays;
  if (count > 0 && count === survey.values) wrongType(survey, strays.describe(), file.findings);
  else if (count > 0) {
    const text =
      `${plural(count, 'value')} that ${count === 1 ? `is not a ${noun}` : `are not ${noun}s`} became missing: ` +
      `${strays.describe()}. To keep them, pass types=${survey.name}:category.`;
    file.findings.warn('stray_values', survey.name, text);
  }
  warnOfMarks(survey, [...survey.nullWords], file.findings);
  const nullValues = [...(file.options.nullValues ?? []), ...strays.words];
  return { nullValues, ...(strays.words.size > MAX_STRAY_WORDS && { lenient: true }) };
}

function planNumbers(survey: ColumnSurvey, file: FileContext): ColumnPlan {
  const { name, givenType, ambiguousNumbers, infinite, units, unitsFound } = survey;
  const { findings } = file;
  const decimal = settleDecimal(survey, file);
  const otherMark = decimal === '.' ? ',' : '.';
  const thousands = ambiguousNumbers[otherMark].count > 0 ? otherMark : survey.thousands;
  const unit = unitsFound.at(0);
  const fractions = givenType ? survey.notIntegers : survey.fractions;
  const notInteger = fractions.example || ambiguousNumbers[decimal].example || survey.beyondInt64.example;
  if (givenType === 'integer' && notInteger) wrongType(survey, notInteger, findings);
  if (unitsFound.length > 1) wrongType(survey, `amounts in ${list(unitsFound)}`, findings);
  const scale = units.own ? scaleOfOwnUnit(units.own) : unit && { unit };
  if (unit && units.isWritten && units.own !== '%') {
    const text = `the unit ${unit} was dropped, and the numbers kept as written. To keep the text, pass types=NAME:category.`;
    findings.warn('unit_dropped', name, text);
  }
  if (survey.ledgerNegatives.count > 0) {
    findings.warn('negatives_guessed', name, `values such as ${survey.ledgerNegatives.example} were read as negative.`);
  }
  if (infinite.count > 0) {
    const text = `${plural(infinite.count, 'infinite value')} became missing: ${infinite.describe('row')}.`;
    findings.warn('infinite_values', name, text);
  }
  const type = givenType ?? (notInteger ? 'number' : 'integer');
  if (type === 'number' && survey.rounded.count > 0) {
    const text =
      `${plural(survey.rounded.count, 'value')} with too many digits for a number, such as ${survey.rounded.example}, ` +
      `had to be rounded. To keep every digit, pass types=${name}:category.`;
    findings.warn('numbers_rounded', name, text);
  }
  const strays = strayRules(survey.notNumbers, 'number', survey, file);
  const mixedMarks = survey.decimalEvidence['.'].count > 0 && survey.decimalEvidence[','].count > 0;
  return {
    type,
    reading: {
      ...strays,
      decimal,
      ...(thousands && { thousands }),
      ...scale,
      ...(mixedMarks && { mixedMarks }),
    },
    wideIntegers: type === 'integer' && survey.beyondDouble,
  };
}

function planDates(survey: ColumnSurvey, file: FileContext): ColumnPlan {
  const dateOrder = settleDateOrder(survey, file);
  const lastYear = settleCentury(survey, dateOrder, file);
  const offsets = settleOffsets(survey, file);
  const strays = strayRules(survey.notDates, 'date', survey, file);
  return {
    type: survey.givenType ?? (survey.hasTime ? 'timestamp' : 'date'),
    reading: {
      ...strays,
      ...(dateOrder && { dateOrder }),
      ...(survey.takesPeriods && { periods: true }),
      ...(survey.twoDigitYears.size > 0 && { shortYears: true }),
      ...(lastYear && { lastYear }),
      ...(offsets && { offsets }),
      ...(survey.serials > 0 && { serialDates: file.dateSystem }),
    },
  };
}

/** Adds a warning that explains why a column of mostly numbers or dates was kept as strings. */
function explainStrings(survey: ColumnSurvey, findings: Findings): void {
  const { name, values, numbers, dates, notNumbers, unitsFound } = survey;
  if (survey.labels) {
    const text =
      `values such as ${list(survey.labels.map(quote))} look like codes, and were kept as written. ` +
      `To compute with them, pass types=${name}:number.`;
    findings.warn('numbers_kept_as_written', name, text);
  } else if (unitsFound.length > 1 && numbers >= values / 2) {
    const text = `amounts in mixed units (${list(unitsFound)}) were kept as written. To compute with them, convert them to one.`;
    findings.warn('numbers_kept_as_written', name, text);
  } else if (numbers > 0 && notNumbers.count === 0) {
    const kind = survey.onlyStrings ? 'in JSON strings' : 'with leading zeros or too many digits';
    const text = `numbers ${kind} were kept as written. To compute with them, pass types=NAME:number.`;
    findings.warn('numbers_kept_as_written', name, text);
  } else if (Math.max(numbers, dates) >= values / 2 && values > 0) {
    const [type, strays] = numbers >= dates ? ['number', notNumbers] : ['date', survey.notDates];
    const text =
      `kept as written, because beside its ${type}s it holds ${strays.describe()}. ` +
      `To make those missing, pass types=${name}:${type}.`;
    findings.warn('mixed_values', name, text);
  }
}

function planStrings(survey: ColumnSurvey, { options, findings }: FileContext): ColumnPlan {
  const { name, givenType, nullWords } = survey;
  const type = givenType ?? 'category';
  if (!givenType) explainStrings(survey, findings);
  if (options.nullValues) return { type, reading: { nullValues: options.nullValues } };
  if (givenType === 'text') return { type, reading: { nullValues: [], asWritten: true } };
  const naIsCode = survey.allCodes && survey.values > 1 && nullWords.has('NA');
  const usual = STRING_NULL_WORDS.filter((word) => !(naIsCode && word === 'NA'));
  const marks = missingAmongStrings(survey);
  warnOfMarks(survey, marks, findings);
  const nullValues = [...usual, ...marks];
  if (usual.some((word) => nullWords.has(word))) {
    const text =
      'words such as NA, null and ? were read as missing. If they are real categories, pass an empty nullValues=, ' +
      'or list in it the words that do mean missing.';
    findings.warn('null_words_missing', name, text);
  }
  if ([...nullWords].some((word) => !nullValues.includes(word) && !isMissingMark(word) && !isErrorValue(word))) {
    const text =
      'words such as None, - or (among two-letter codes) NA were kept as categories. ' +
      'If they mean missing, list them in nullValues.';
    findings.warn('null_words_kept', name, text);
  }
  return { type, reading: { nullValues } };
}

function planColumn(survey: ColumnSurvey, file: FileContext): ColumnPlan {
  if (holdsNumbers(survey)) return planNumbers(survey, file);
  if (holdsDates(survey)) return planDates(survey, file);
  const { givenType, booleans, values, notBooleans } = survey;
  const holdsBooleans = givenType
    ? givenType === 'boolean'
    : booleans > 0 && booleans === values && !survey.onlyStrings;
  if (!holdsBooleans) return planStrings(survey, file);
  if (notBooleans.count > 0) wrongType(survey, notBooleans.example, file.findings);
  warnOfMarks(survey, [...survey.nullWords], file.findings);
  return { type: 'boolean', reading: { nullValues: file.options.nullValues ?? [] } };
}

export function planColumns(
  surveys: readonly ColumnSurvey[],
  { form: { delimiter }, dateSystem = 1900 }: TableSource,
  options: ReadOptions,
  findings: Findings,
): ColumnPlan[] {
  const decimal = unanimous(surveys.filter(holdsNumbers).map(evidentDecimal));
  const dateOrder = unanimous(surveys.filter(holdsDates).map(evidentDateOrder));
  return surveys.map((survey) => planColumn(survey, { options, delimiter, dateSystem, decimal, dateOrder, findings }));
}
