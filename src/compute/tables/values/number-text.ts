import type { DecimalMark } from '../table-schema.js';
import { type Amount, splitAmount } from './amount-text.js';
import { rememberLast } from './remember-last.js';

/** A number as parsed with one choice of decimal mark. */
export interface NumberReading {
  /** The number in JavaScript syntax, with every digit kept. */
  canonical: string;
  value: number;
  whole: boolean;
  thousands?: string;
}

/**
 * A number parsed with each decimal mark, of which at least one is valid. If `mark` is set, as for 1,234, both are
 * valid and their values differ.
 */
export interface NumberText extends Omit<Amount, 'digits' | 'negative'> {
  '.'?: NumberReading;
  ','?: NumberReading;
  /** The single point or comma that could be either a decimal mark or a thousands separator. */
  mark?: DecimalMark;
  leadingZero: boolean;
}

const MAX_LENGTH = 400;
/** Rules out most words, dates and times at the cost of one test. */
const NO_NUMBER = /^[a-z](?:[a-z]{4}|.*[^\d).,\-−–—]$)|:|^\d+[-/]\d/i;
const FULL_WIDTH = /[\uff01-\uff5e]/;

/**
 * The pattern captures the integer part, its thousands separator (groups of three, or Indian groups of two), the
 * fraction and the exponent.
 */
function digitsPattern(decimal: string, thousands: string): RegExp {
  const grouped = `[1-9]\\d{0,2}([${thousands}'’ \u00a0\u202f\u2009])(?:(?:\\d{3}\\2)*|(?<=^\\d\\d?,)(?:\\d\\d,)+)\\d{3}`;
  return new RegExp(`^(?=[${decimal}]?\\d)(${grouped}|\\d*)(?:[${decimal}](\\d*))?([eE][+-]?\\d+)?$`);
}
const DIGITS = { '.': digitsPattern('.', ','), ',': digitsPattern(',', '.') };

function readDigits(sign: string, digits: string, decimal: DecimalMark): NumberReading | undefined {
  const match: (string | undefined)[] | null = DIGITS[decimal].exec(digits);
  if (!match) return undefined;
  const [, integer = '', thousands, fraction, exponent = ''] = match;
  const whole = fraction === undefined && exponent === '';
  const canonical = sign + (thousands ? integer.replaceAll(thousands, '') : integer) + (fraction ? `.${fraction}` : '');
  // Adding zero turns -0 into 0, as an integer column would.
  return { canonical: canonical + exponent, value: Number(canonical + exponent) + 0, whole, thousands };
}

/** This is a fast path for plain integers, such as long ids. */
function wholeNumber(text: string): NumberText {
  const reading = { canonical: text, value: Number(text), whole: true };
  return { '.': reading, ',': reading, leadingZero: false };
}

/** Parses a number with any unit, including words such as kg and CHF. */
export const parseQuantity = rememberLast((text): NumberText | undefined => {
  if (text.length > MAX_LENGTH || NO_NUMBER.test(text)) return undefined;
  if (/^-?[1-9]\d*$/.test(text)) return wholeNumber(text);
  const amount = splitAmount(FULL_WIDTH.test(text) ? text.normalize('NFKC') : text);
  if (!amount) return undefined;
  const { digits, negative, unit, word, likeLabel, ledger, dash } = amount;
  const point = readDigits(negative ? '-' : '', digits, '.');
  const comma = readDigits(negative ? '-' : '', digits, ',');
  const leadingZero = /^0\d+$/.test(digits);
  if ((!point && !comma) || (word && leadingZero)) return undefined;
  const differ = point && comma && point.value !== comma.value;
  const mark = differ ? (point.thousands ? ',' : '.') : undefined;
  return { '.': point, ',': comma, mark, unit, word, likeLabel, ledger, dash, leadingZero };
});

/** Parses a cell that is a number whatever its column holds, which 100m or TOP 10 is not. */
export function parseNumberText(text: string): NumberText | undefined {
  const number = parseQuantity(text);
  return number?.word ? undefined : number;
}

/** Picks a number's value, using the column's marks if it is ambiguous. Returns undefined if they do not resolve it. */
export function chooseReading(
  number: NumberText,
  { decimal = '.', thousands }: { decimal?: DecimalMark; thousands?: string },
): NumberReading | undefined {
  if (!number.mark) return number['.'] ?? number[','];
  return number.mark === decimal || number.mark === thousands ? number[decimal] : undefined;
}
