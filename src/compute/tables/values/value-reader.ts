import { isTemporal } from '../../ml/data/frame.js';
import type { DateOrder, DecimalMark, Reading, TableColumn } from '../table-schema.js';
import { chooseDate, notAfter, parseKnownDate, SECONDS_PER_DAY } from './date-text.js';
import { isInfinity, isNullWord } from './null-words.js';
import { chooseReading, parseQuantity } from './number-text.js';
import { parsePeriod } from './period-text.js';
import { parseSerial, serialToSeconds } from './serial-date.js';
import { rescale, scaleFactor, scaleOfOwnUnit, unitsClash } from './unit-scale.js';

export type ReadColumn = Pick<TableColumn, 'type' | 'reading'>;

/** The decimal mark and date order detected in one column of a CSV body. They override those of the training file. */
export interface Spelling {
  decimal?: DecimalMark;
  dateOrder?: DateOrder;
  /** The column's entry in `TableSource.ownUnits`. */
  ownUnit?: string;
  /** The request's `offsets` option. */
  offsets?: 'apply' | 'ignore';
}

type TextParser = (text: string) => number | undefined;

/** A column's `nullValues` hold only this many characters of a stray value. */
export const MAX_STRAY_LENGTH = 200;

const BOOLEANS = new Map([
  ...['true', 't', 'yes', 'y', '1'].map((word) => [word, 1] as const),
  ...['false', 'f', 'no', 'n', '0'].map((word) => [word, 0] as const),
]);

export const parseBoolean: TextParser = (text) => BOOLEANS.get(text.toLowerCase());

function dateParser(reading: Reading, order: DateOrder | undefined, wholeDays: boolean): TextParser {
  const { serialDates, offsets, periods, lastYear } = reading;
  const parse = (text: string): number => {
    const date = parseKnownDate(text);
    if (date) {
      const seconds = notAfter(date.shortYear ? lastYear : undefined, chooseDate(date, order), date.offset);
      return offsets === 'ignored' ? seconds + date.offset : seconds;
    }
    const period = periods && parsePeriod(text);
    if (period) return notAfter(period.shortYear === undefined ? undefined : lastYear, period.seconds);
    const serial = serialDates && parseSerial(text);
    return serial ? serialToSeconds(serial, serialDates) : NaN;
  };
  return (text) => {
    const seconds = parse(text);
    if (Number.isNaN(seconds)) return undefined;
    return wholeDays ? Math.floor(seconds / SECONDS_PER_DAY) * SECONDS_PER_DAY : seconds;
  };
}

/** `bareFactor` brings a number without a unit to the column's scale. */
function numberParser(reading: Reading, bareFactor = 1): TextParser {
  return (text) => {
    const number = parseQuantity(text);
    if (!number) return isInfinity(text) ? NaN : undefined;
    // A unit that differs from the training file's is rejected: 5% may mean 5 or 0.05, and euros are not dollars.
    const isForeign = reading.unit ? unitsClash(number, reading) : number.unit === '%' || number.word !== undefined;
    const value = isForeign ? undefined : chooseReading(number, reading)?.value;
    return value && rescale(value, number.unit ? scaleFactor(number, reading) : bareFactor);
  };
}

/**
 * Returns the numeric null values. They are compared as numbers, so -200 also matches -200.0. Release 0.1.0 listed
 * "$ -" and "$(5)" as stray words, which must not make every 0 and -5 missing.
 */
export function nullNumbers(reading: Reading): Set<number> {
  const words = reading.nullValues.filter((word) => {
    const { unit, dash, ledger } = parseQuantity(word) ?? {};
    return !unit || (unit === reading.unit && !dash && !ledger);
  });
  return new Set(words.map(numberParser(reading)).filter((value) => value !== undefined));
}

/** Returns whether an unreadable value is one that the upload made missing, also if JSON has changed its spelling. */
function isKnownStray(raw: unknown, { nullValues, lenient }: Reading): boolean {
  if (raw === undefined) return false;
  if (lenient) return true;
  if (typeof raw === 'number') return nullValues.some((word) => Number(word) === raw);
  if (typeof raw === 'boolean') return nullValues.some((word) => word.toLowerCase() === String(raw));
  const text = typeof raw === 'string' ? raw.trim() : JSON.stringify(raw);
  return nullValues.includes(text.slice(0, MAX_STRAY_LENGTH));
}

function textReader(reading: Reading, parse: TextParser): (raw: unknown) => number | undefined {
  const nulls = new Set(['', ...reading.nullValues]);
  const readText = (text: string) => (nulls.has(text) ? NaN : (parse(text) ?? (isNullWord(text) ? NaN : undefined)));
  return (raw) => {
    if (raw === null) return NaN;
    const isScalar = typeof raw === 'string' || typeof raw === 'number' || typeof raw === 'boolean';
    return (isScalar ? readText(String(raw).trim()) : undefined) ?? (isKnownStray(raw, reading) ? NaN : undefined);
  };
}

/**
 * Returns a parser for JSON values and CSV cells that applies the column's rules. It gives NaN for a missing value and
 * undefined for an invalid one.
 */
export function numberReader(
  { type, reading }: ReadColumn,
  { decimal, dateOrder, ownUnit, offsets }: Spelling = {},
): (raw: unknown) => number | undefined {
  if (type === 'boolean') return textReader(reading, parseBoolean);
  if (isTemporal(type)) {
    const rules: Reading = offsets ? { ...reading, offsets: offsets === 'ignore' ? 'ignored' : 'mixed' } : reading;
    return textReader(reading, dateParser(rules, dateOrder ?? reading.dateOrder, type === 'date'));
  }
  const marks = decimal && { decimal, thousands: decimal === '.' ? ',' : '.' };
  const factor = scaleFactor(scaleOfOwnUnit(ownUnit), reading);
  const readText = textReader(reading, numberParser({ ...reading, ...marks }, factor));
  const nulls = nullNumbers(reading);
  return (raw) => {
    const value = typeof raw === 'number' ? rescale(raw, factor) : readText(raw);
    if (value === undefined) return undefined;
    return Number.isFinite(value) && !nulls.has(value) ? value + 0 : NaN;
  };
}

/** Returns a parser like `numberReader`'s, for category and text columns. It gives "" for a missing value. */
export function stringReader({ reading }: ReadColumn): (raw: unknown) => string | undefined {
  const nulls = new Set(reading.nullValues);
  return (raw) => {
    if (raw === null) return '';
    if (typeof raw === 'object' && reading.nested) return JSON.stringify(raw);
    if (typeof raw !== 'string' && typeof raw !== 'number' && typeof raw !== 'boolean') return undefined;
    const lostDigits = typeof raw === 'number' && Math.abs(raw) > Number.MAX_SAFE_INTEGER;
    if (lostDigits) return undefined;
    const text = String(raw).trim();
    return nulls.has(text) ? '' : text;
  };
}
