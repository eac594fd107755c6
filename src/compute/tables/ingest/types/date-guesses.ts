// Settles what a column's dates leave open by their pattern: the century, and the day in a run of months.
import { wordsOfName } from '../../../../shared/spelling.js';
import { CENTURY_PIVOT, type DateText, SECONDS_PER_DAY } from '../../values/date-text.js';

const PAST_NAME = /birth|geburt|naissance|nacimiento|nascimento|nascita|geboorte|^(?:dob|bday|born|hired?|died|death)$/;
const FUTURE_NAME = /^(?:expir.*|exp|due|matur.*|until|valid|end|retire.*|renewal|forecast|expected|planned)$/;
/** A column with years from here to the pivot, and beyond it, would otherwise have a gap of most of a century. */
const NEAR_PIVOT = CENTURY_PIVOT - 14;

export function twoDigitYear({ dmy, mdy, ymd, offset }: DateText): number {
  const seconds = [dmy, mdy].find((one) => !Number.isNaN(one)) ?? ymd;
  return new Date((seconds + offset) * 1000).getUTCFullYear() % 100;
}

/** Returns the last year that two digits can mean, if the column's name or its years show the dates to be past. */
export function lastYearOf(name: string, years: ReadonlySet<number>, arePeriods: boolean): number | undefined {
  const words = wordsOfName(name.replaceAll('.', ''));
  if (words.some((word) => FUTURE_NAME.test(word))) return undefined;
  const nearPivot = [...years].some((year) => year >= NEAR_PIVOT && year < CENTURY_PIVOT);
  // A monthly series is a record of the 1950s and 1960s far more often than a forecast for the 2060s.
  const looksPast = nearPivot && (arePeriods || Math.max(...years) >= CENTURY_PIVOT);
  return looksPast || words.some((word) => PAST_NAME.test(word)) ? new Date().getUTCFullYear() : undefined;
}

const ORDERS = ['dmy', 'mdy'] as const;
const MIN_RUN = 3;

/** Finds the order in which dates such as 01/01/2024, 01/02/2024 and 01/03/2024 are the firsts of a run of months. */
export class MonthRuns {
  /** For each order, the months since year 0. An order is dropped at its first date that is not a month's start. */
  private readonly months = new Map(ORDERS.map((order) => [order, new Set<number>()]));

  add(date: DateText): void {
    if (this.months.size === 0) return;
    for (const [order, months] of this.months) {
      const day = new Date(date[order] * 1000);
      const startsMonth = day.getUTCDate() === 1 && date[order] % SECONDS_PER_DAY === 0;
      if (startsMonth) months.add(day.getUTCFullYear() * 12 + day.getUTCMonth());
      else this.months.delete(order);
    }
  }

  /** Months in one year must be evenly spaced, because they could be a few days of January. */
  order(): 'dmy' | 'mdy' | undefined {
    return ORDERS.find((order) => {
      const months = [...(this.months.get(order) ?? [])].sort((a, b) => a - b);
      const gaps = new Set(months.slice(1).map((month, at) => month - months[at]));
      const years = new Set(months.map((month) => Math.floor(month / 12)));
      return months.length >= MIN_RUN && (gaps.size === 1 || years.size > 1);
    });
  }
}
