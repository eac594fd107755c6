import { quote } from '../../../../shared/messages.js';
import type { DateOrder, DecimalMark, Reading } from '../../table-schema.js';
import type { DateSystem } from '../../values/serial-date.js';
import { GUESSED_ZONES } from '../../values/time-text.js';
import type { ColumnSurvey } from './column-survey.js';
import { lastYearOf } from './date-guesses.js';
import type { Findings } from './findings.js';
import type { ReadOptions } from '../records/read-options.js';

/**
 * The file-level context that resolves an ambiguous column. `decimal` and `dateOrder` are what the file's unambiguous
 * columns agree on.
 */
export interface FileContext {
  options: ReadOptions;
  delimiter: string | null;
  dateSystem: DateSystem;
  decimal: DecimalMark | undefined;
  dateOrder: DateOrder | undefined;
  findings: Findings;
}

/** Returns the value that all defined items share, or undefined if they differ or there are none. */
export function unanimous<Item>(items: readonly (Item | undefined)[]): Item | undefined {
  const values = new Set(items.filter((item) => item !== undefined));
  return values.size === 1 ? [...values][0] : undefined;
}

export function evidentDecimal({ decimalEvidence }: ColumnSurvey): DecimalMark | undefined {
  return unanimous((['.', ','] as const).filter((mark) => decimalEvidence[mark].count > 0));
}

export function yearMayBeFirst({ unclearYears, orderedDates }: ColumnSurvey): boolean {
  return orderedDates > 0 && unclearYears.count === orderedDates;
}

export function evidentDateOrder(survey: ColumnSurvey): DateOrder | undefined {
  const { against } = survey;
  const order = unanimous((['dmy', 'mdy'] as const).filter((order) => against[order].count === 0));
  const onlyYearFirst = against.dmy.count > 0 && against.mdy.count > 0 && against.ymd.count === 0;
  if (onlyYearFirst) return 'ymd';
  return yearMayBeFirst(survey) ? undefined : order;
}

const DECIMAL_ADVICE = 'Pass decimal=. or decimal=, to say which is the decimal mark.';

export function settleDecimal(survey: ColumnSurvey, file: FileContext): DecimalMark {
  const { name, decimalEvidence: evidence, ambiguousNumbers: ambiguous } = survey;
  const { options, delimiter, findings } = file;
  const mixed = evidence['.'].count > 0 && evidence[','].count > 0;
  if (mixed) {
    const text = `both marks were read as they stand, in ${evidence['.'].example} and ${evidence[','].example}.`;
    findings.warn('mixed_decimal_marks', name, text);
  }
  if (options.decimal) return options.decimal;
  const own = evidentDecimal(survey);
  const decimal = own ?? file.decimal ?? '.';
  const example = ambiguous[','].example || ambiguous['.'].example;
  if (!example) return decimal;

  const grouped = ambiguous[decimal === '.' ? ',' : '.'].count > 0;
  const unsettled = !own && !file.decimal;
  // Decimal commas are rare in comma-separated files, but plausible with any other delimiter.
  const unlikely = delimiter === ',' ? !own && decimal === ',' && grouped : unsettled && grouped;
  if (mixed || unlikely) {
    const cause = `In column ${quote(name)}, the mark in ${example} may be a decimal mark or separate thousands.`;
    findings.fail('ambiguous_number', `${cause} ${DECIMAL_ADVICE}`);
  } else if (grouped && own !== '.') {
    const [written, other] = decimal === '.' ? ['1,234', ','] : ['1.234', '.'];
    findings.warn(
      'number_format_guessed',
      name,
      `${written} was read as 1234. If it is a fraction, pass decimal=${other}`,
    );
  } else if (unsettled && delimiter === ';') {
    findings.warn('number_format_guessed', name, '1.234 was read as a fraction. If it is 1234, pass decimal=,');
  }
  return decimal;
}

export function settleOffsets(survey: ColumnSurvey, { options, findings }: FileContext): Reading['offsets'] {
  if (options.offsets === 'ignore') return 'ignored';
  for (const zone of survey.guessedZones) {
    const text = `${zone} was read as ${GUESSED_ZONES[zone]}. To keep the times as written, pass offsets=ignore.`;
    findings.warn('time_zone_guessed', survey.name, text);
  }
  if (survey.otherOffsets.count === 0) return survey.offset ? 'fixed' : undefined;
  if (!options.offsets) {
    const text =
      `the offset from UTC changes, first in ${survey.otherOffsets.example}. Times were converted to UTC, so the ` +
      'local hour and weekday are lost. To keep the times as written, pass offsets=ignore.';
    findings.warn('mixed_offsets', survey.name, text);
  }
  return 'mixed';
}

export function settleCentury(
  survey: ColumnSurvey,
  order: DateOrder | undefined,
  file: FileContext,
): number | undefined {
  const { name, twoDigitYears } = survey;
  // With the year first, the survey has collected days.
  const lastYear = lastYearOf(name, order === 'ymd' ? new Set() : twoDigitYears, survey.takesPeriods);
  if (twoDigitYears.size > 0 && (lastYear || !file.options.dateFormat)) {
    const last = lastYear ?? 2068;
    const advice = survey.takesPeriods
      ? 'If Jan-24 is a day, pass types=NAME:category.'
      : 'If the year comes first, pass dateFormat=ymd.';
    file.findings.warn('short_years', name, `two-digit years were read as ${last - 99} to ${last}. ${advice}`);
  }
  return lastYear;
}

export function settleDateOrder(survey: ColumnSurvey, file: FileContext): DateOrder | undefined {
  const { name, against, ambiguousDates } = survey;
  const { options, findings } = file;
  if (survey.orderedDates === 0) return options.dateFormat;
  const known = options.dateFormat ?? evidentDateOrder(survey);
  const keepAsText = `or keep the column as it is with types=${name}:category.`;
  if (known && against[known].count === 0) return known;
  if (!known && survey.unclearYears.count > 0) {
    const cause = `In column ${quote(name)}, ${survey.unclearYears.example} may have the year first or last.`;
    findings.fail('ambiguous_date', `${cause} Pass dateFormat=ymd, dmy or mdy, ${keepAsText}`);
    return undefined;
  }
  if (known || against.dmy.count > 0) {
    const cause = known
      ? `${against[known].example} does not fit dateFormat=${known}`
      : `${against.mdy.example} has the day first and ${against.dmy.example} the month`;
    findings.fail(
      'mixed_date_order',
      `In column ${quote(name)}, ${cause}. Mend the dates or dateFormat, ${keepAsText}`,
    );
    return known;
  }
  if (ambiguousDates.count === 0) return file.dateOrder;
  const guesses: [DateOrder | undefined, string][] = [
    [file.dateOrder, "as in the file's other dates"],
    [survey.dottedDates === survey.orderedDates ? 'dmy' : undefined, 'as is usual with dots'],
    [survey.monthRuns.order(), 'which makes them the firsts of a run of months'],
  ];
  const [guess, reason] = guesses.find(([order]) => order) ?? [];
  if (guess && against[guess].count === 0) {
    findings.warn(
      'date_order_guessed',
      name,
      `dates were read as ${guess}, ${reason}. Pass dateFormat if that is wrong.`,
    );
    return guess;
  }
  const cause = `In column ${quote(name)}, ${ambiguousDates.example} may have the day or the month first.`;
  findings.fail('ambiguous_date', `${cause} Pass dateFormat=dmy or dateFormat=mdy, ${keepAsText}`);
  return undefined;
}
