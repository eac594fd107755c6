import { isTemporal } from '../../ml/data/frame.js';
import { chooseDate, parseKnownDate } from './date-text.js';
import { chooseReading, parseQuantity } from './number-text.js';
import type { ReadColumn } from './value-reader.js';

const MARKS = { '.': 'point', ',': 'comma' };
const ORDERS = { dmy: 'has the day first', mdy: 'has the month first', ymd: 'has the year first' };

function explainNumber({ reading }: ReadColumn, text: string): string | undefined {
  const number = parseQuantity(text);
  if (!number?.mark || chooseReading(number, reading)) return undefined;
  const readings = [number[number.mark], number[number.mark === '.' ? ',' : '.']].map((one) => one?.value);
  const mark = MARKS[reading.decimal ?? '.'];
  return (
    `could mean ${readings.join(' or ')}, because the training file has a decimal ${mark} and no ` +
    `${MARKS[number.mark]} between thousands. Write it with a decimal ${mark} and no other mark, or as a JSON number.`
  );
}

function explainDate({ reading: { dateOrder } }: ReadColumn, text: string): string | undefined {
  const date = parseKnownDate(text);
  if (!date || !Number.isNaN(chooseDate(date, dateOrder))) return undefined;
  const cause = dateOrder
    ? `is no date in the order of the training file, which ${ORDERS[dateOrder]}`
    : 'could be more than one date, and the training file does not settle the order of day, month and year';
  return `${cause}. Write it as YYYY-MM-DD.`;
}

/**
 * Explains why a well-formed number or date cannot be parsed in this column. The result continues a sentence that
 * starts with the value.
 */
export function explainAmbiguity(column: ReadColumn, raw: unknown): string | undefined {
  if (typeof raw !== 'string') return undefined;
  if (column.type === 'integer' || column.type === 'number') return explainNumber(column, raw.trim());
  return isTemporal(column.type) ? explainDate(column, raw.trim()) : undefined;
}
