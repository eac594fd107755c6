import type { DateOrder } from '../table-schema.js';
import { rememberLast } from './remember-last.js';
import { parseTime } from './time-text.js';

/**
 * A parsed date, as UTC epoch seconds for each date order, with NaN where that order is invalid. At least one order is
 * valid.
 */
export interface DateText extends Record<DateOrder, number> {
  /** False if the format itself fixes the order, as in 2020-01-02 and 2 Jan 2020. */
  needsOrder: boolean;
  hasTime: boolean;
  /** The seconds by which the stated clock is ahead of UTC. It is 0 if no offset is stated. */
  offset: number;
  guessedZone?: string;
  shortYear: boolean;
  dotted: boolean;
  /** True if the year could be first or last, as in 20-01-31. */
  yearUnclear: boolean;
}

export const SECONDS_PER_DAY = 86_400;
const MAX_LENGTH = 100;
/** Two-digit years follow POSIX: 69 is 1969 and 68 is 2068. */
export const CENTURY_PIVOT = 69;
const MONTHS = 'january february march april may june july august september october november december'.split(' ');

const PLAIN_ISO = /^\d{4}-\d\d-\d\d(?:[T ](?:[01]\d|2[0-3]):[0-5]\d:[0-5]\dZ?)?$/;
const COMPACT_ISO = /^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)((?:[.,]\d+)?(?:Z|[+-][\d:]+)?)$/;
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)(?!\d)(.*)$/;
const YEAR_LAST = /^(\d\d?)([-/]|\. ?)(\d\d?)\2(\d{4}|\d\d)(?!\d)(.*)$/;
const EAST_ASIAN = /^(\d{4})([年년]) ?(\d\d?)[月월] ?(\d\d?)[日일](.*)$/;
const DAY_NAME = String.raw`(?:mon|tue|wed|thu|fri|sat|sun)(?:s|r|rs|day|sday|nesday|rsday|urday)?\.?`;
const WEEKDAY_FIRST = new RegExp(`^${DAY_NAME},? +(?:the )?`, 'i');
const WEEKDAY_LAST = new RegExp(String.raw`,? ?(?: ${DAY_NAME}|\(${DAY_NAME}\))$`, 'i');
/** Rules out most other text at the cost of one test. */
const MAY_BE_DATE = new RegExp(
  String.raw`^(?:\[?\d|${DAY_NAME}|${MONTHS.map((name) => name.slice(0, 3)).join('|')})`,
  'i',
);
const NAMED_MONTH = [
  /^(?<day>\d\d?)(?:st|nd|rd|th|\.)?(?: of)?[-/ ]?(?<month>[a-z]{3,9})\.?,?[-/ ]?(?<year>\d{4}|\d\d)(?!\d)(?<time>.*)$/i,
  /^(?<month>[a-z]{3,9})\.?[-/ ]+(?<day>\d\d?)(?:st|nd|rd|th)?(?:, ?|[-/ ])(?<year>\d{4}|\d\d)(?!\d)(?<time>.*)$/i,
  /^(?<year>\d{4})[-/ ](?<month>[a-z]{3,9})[-/ ](?<day>\d\d?)(?!\d)(?<time>.*)$/i,
  // The year comes last in ctime's and Twitter's stamps: Mar 11 09:05:10 +0000 2024.
  /^(?<month>[a-z]{3,9}) +(?<day>\d\d?)(?<time> \d\d?:.*) (?<year>\d{4})$/i,
];

export function fullYear(text: string): number {
  return text.length > 2 ? +text : +text + (+text < CENTURY_PIVOT ? 2000 : 1900);
}

/** Returns the number from 1 of a month's name or its start, or 0 if it is none. */
export function monthNumber(name: string): number {
  const start = name.toLowerCase();
  return MONTHS.findIndex((month) => month.startsWith(start)) + 1;
}

function epochSeconds(yearText: string, month: number, day: number, microseconds: number): number {
  const year = fullYear(yearText);
  if (year < 1000 || month < 1 || month > 12 || day < 1) return NaN;
  const midnight = Date.UTC(year, month - 1, day);
  if (day > 28 && midnight >= Date.UTC(year, month, 1)) return NaN;
  return (midnight * 1000 + microseconds) / 1e6;
}

function evidentDate(
  year: string,
  month: number,
  day: number,
  time: string,
  { microseconds, offset, guessedZone } = parseTime(time),
): DateText | undefined {
  const seconds = epochSeconds(year, month, day, microseconds);
  if (Number.isNaN(seconds)) return undefined;
  const shortYear = year.length === 2;
  return {
    dmy: seconds,
    mdy: seconds,
    ymd: seconds,
    needsOrder: false,
    hasTime: time !== '',
    offset,
    guessedZone,
    shortYear,
    dotted: false,
    yearUnclear: false,
  };
}

/** This is a fast path for ISO 8601 dates, whose digits are at fixed offsets. */
function plainIsoDate(text: string): DateText | undefined {
  const pair = (at: number) => (text.charCodeAt(at) & 15) * 10 + (text.charCodeAt(at + 1) & 15);
  const time = text.slice(10);
  const seconds = time === '' ? 0 : (pair(11) * 60 + pair(14)) * 60 + pair(17);
  return evidentDate(text.slice(0, 4), pair(5), pair(8), time, { microseconds: seconds * 1e6, offset: 0 });
}

function orderedDate([, first, separator, second, last, time]: string[]): DateText | undefined {
  const shortYear = last.length === 2;
  const dotted = separator.startsWith('.');
  const isVersionNumber = dotted && shortYear && first.length + second.length < 4;
  if (isVersionNumber) return undefined;
  const { microseconds, offset, guessedZone } = parseTime(time);
  const dmy = epochSeconds(last, +second, +first, microseconds);
  const mdy = epochSeconds(last, +first, +second, microseconds);
  const ymd = shortYear && first.length === 2 ? epochSeconds(first, +second, +last, microseconds) : NaN;
  if ([dmy, mdy, ymd].every(Number.isNaN)) return undefined;
  const yearUnclear = separator === '-' && !Number.isNaN(ymd);
  return { dmy, mdy, ymd, needsOrder: true, hasTime: time !== '', offset, guessedZone, shortYear, dotted, yearUnclear };
}

function namedMonthDate(text: string): DateText | undefined {
  for (const pattern of NAMED_MONTH) {
    const parts = pattern.exec(text)?.groups;
    const date = parts && evidentDate(parts.year, monthNumber(parts.month), +parts.day, parts.time);
    if (date) return date;
  }
  return undefined;
}

function anyDate(text: string): DateText | undefined {
  const yearFirst = YEAR_FIRST.exec(text.replace(COMPACT_ISO, '$1-$2-$3T$4:$5:$6$7')) ?? EAST_ASIAN.exec(text);
  if (yearFirst) return evidentDate(yearFirst[1], +yearFirst[3], +yearFirst[4], yearFirst[5]);
  const yearLast = YEAR_LAST.exec(text);
  return yearLast ? orderedDate(yearLast) : namedMonthDate(text);
}

export const parseDateText = rememberLast((text): DateText | undefined => {
  if (PLAIN_ISO.test(text)) return plainIsoDate(text);
  if (text.length < 6 || text.length > MAX_LENGTH || !MAY_BE_DATE.test(text) || !/\d\d/.test(text)) return undefined;
  // Web servers log their stamps in brackets.
  const bare = text.startsWith('[') && text.endsWith(']') ? text.slice(1, -1) : text;
  return (
    anyDate(bare.replace(WEEKDAY_FIRST, '')) ??
    (WEEKDAY_LAST.test(bare) ? anyDate(bare.replace(WEEKDAY_LAST, '')) : undefined)
  );
});

/** Moves a date whose year had two digits back by a century, if its clock shows a year after `lastYear`. */
export function notAfter(lastYear: number | undefined, seconds: number, offset = 0): number {
  if (lastYear === undefined) return seconds;
  const clock = new Date((seconds + offset) * 1000);
  const year = clock.getUTCFullYear();
  return year > lastYear ? clock.setUTCFullYear(year - 100) / 1000 - offset : seconds;
}

/** Parses a value in a column that is known to hold dates. It also accepts 20200102, which is otherwise a number. */
export function parseKnownDate(text: string): DateText | undefined {
  return parseDateText(text) ?? parseDateText(text.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3'));
}

/** Returns a date's epoch seconds, or NaN if it is invalid in `order`, or is ambiguous and no order is given. */
export function chooseDate(date: DateText, order: DateOrder | undefined): number {
  if (order) return date[order];
  if (date.yearUnclear) return NaN;
  if (Number.isNaN(date.dmy)) return date.mdy;
  return Number.isNaN(date.mdy) || date.mdy === date.dmy ? date.dmy : NaN;
}
