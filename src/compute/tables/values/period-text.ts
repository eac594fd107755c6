// Reads months and quarters, such as 2024-01 and 2024-Q1, which stand for their first day.
import { fullYear, monthNumber } from './date-text.js';
import { rememberLast } from './remember-last.js';

export interface Period {
  /** The first day, as UTC epoch seconds. */
  seconds: number;
  month: number;
  /** The year of Jan-24, which may also be a day. */
  shortYear?: number;
  /** True for 2011-12, which may also be the season from 2011 to 2012. */
  likeSeason: boolean;
}

/** A narrow range keeps codes such as 1234-05 out. */
const YEAR = String.raw`(?<year>(?:1[7-9]|2[01])\d\d)`;
const NAME = String.raw`(?<name>[a-z]{3,9})\.?`;
const FORMS = [
  String.raw`${YEAR}[-/](?<month>\d\d)`,
  String.raw`(?<month>\d\d?)[-/]${YEAR}`,
  String.raw`${YEAR}[- ]?M(?<month>\d\d?)`,
  String.raw`${YEAR}[年년] ?(?<month>\d\d?)[月월]`,
  String.raw`${NAME},?[-/ ]?${YEAR}`,
  String.raw`${YEAR}[-/ ]${NAME}`,
  String.raw`${NAME}(?:[-/ ]| ?['’])(?<year>\d\d)`,
  String.raw`${YEAR}[-/ ]?Q(?<quarter>[1-4])`,
  String.raw`Q(?<quarter>[1-4])[-/ ]${YEAR}`,
].map((form) => new RegExp(`^${form}$`, 'i'));
/** Rules out most other text at the cost of one test. */
const MAY_BE_PERIOD =
  /^(?:[12]\d{3}[-/ mq年년]|\d\d?[-/][12]\d{3}$|q[1-4]|[adfjmnos][a-z]{2,8}[-/ .,'’]{0,3}\d\d(?:\d\d)?$)/i;
const MAX_LENGTH = 16;

export const parsePeriod = rememberLast((text): Period | undefined => {
  if (text.length < 6 || text.length > MAX_LENGTH || !MAY_BE_PERIOD.test(text)) return undefined;
  for (const form of FORMS) {
    const parts: Partial<Record<string, string>> | undefined = form.exec(text)?.groups;
    if (!parts) continue;
    const { year = '', name, quarter } = parts;
    const month = name ? monthNumber(name) : quarter ? +quarter * 3 - 2 : Number(parts.month);
    if (month < 1 || month > 12) return undefined;
    return {
      seconds: Date.UTC(fullYear(year), month - 1) / 1000,
      month,
      shortYear: year.length === 2 ? +year : undefined,
      likeSeason: form === FORMS[0] && (+year + 1) % 100 === month,
    };
  }
  return undefined;
});
