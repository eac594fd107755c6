import type { DecimalMark } from '../table-schema.js';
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
export interface NumberText {
  '.'?: NumberReading;
  ','?: NumberReading;
  /** The single point or comma that could be either a decimal mark or a thousands separator. */
  mark?: DecimalMark;
  unit?: string;
  leadingZero: boolean;
  /** True for an accounting-style negative, (12) or 12-, which could also be a label. */
  ledger?: boolean;
}

const MAX_LENGTH = 400;
const AFFIXES = /^([+-]?)([$€£¥₹]?)\s?([+-]?)([\d.,](?:[\d.,'’\seE+-]*[\d.])?)\s?([$€£¥₹%]?)$/;
/** Matches accounting-style negative numbers, such as (12.50) and 12.50-. */
const LEDGER_NEGATIVE = /^\(([^+-]+)\)$|^([^+-]+)-$/;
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

export const parseNumberText = rememberLast((text): NumberText | undefined => {
  if (text.length > MAX_LENGTH || /^[a-z]|:/i.test(text)) return undefined;
  if (/^-?[1-9]\d*$/.test(text)) return wholeNumber(text);
  const narrow = FULL_WIDTH.test(text) ? text.normalize('NFKC') : text;
  const match = AFFIXES.exec(narrow.replace(/[−–]/, '-').replace(LEDGER_NEGATIVE, '-$1$2'));
  if (!match) return undefined;
  const [, outerSign, prefix, innerSign, digits, suffix] = match;
  if ((outerSign && innerSign) || (prefix && suffix)) return undefined;
  const sign = outerSign === '-' || innerSign === '-' ? '-' : '';
  const point = readDigits(sign, digits, '.');
  const comma = readDigits(sign, digits, ',');
  if (!point && !comma) return undefined;
  const differ = point && comma && point.value !== comma.value;
  return {
    '.': point,
    ',': comma,
    mark: differ ? (point.thousands ? ',' : '.') : undefined,
    unit: prefix || suffix || undefined,
    leadingZero: /^0\d+$/.test(digits),
    ledger: LEDGER_NEGATIVE.test(narrow),
  };
});

/** Picks a number's value, using the column's marks if it is ambiguous. Returns undefined if they do not resolve it. */
export function chooseReading(
  number: NumberText,
  { decimal = '.', thousands }: { decimal?: DecimalMark; thousands?: string },
): NumberReading | undefined {
  if (!number.mark) return number['.'] ?? number[','];
  return number.mark === decimal || number.mark === thousands ? number[decimal] : undefined;
}
