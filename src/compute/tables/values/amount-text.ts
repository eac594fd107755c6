// Takes the sign and the unit off a number's digits.
import { fitsUnit, isCurrencyWord, type Unit, unitOf } from './units.js';

export interface Amount {
  digits: string;
  negative: boolean;
  /** True for an accounting-style negative, (12) or 12-, which could also be a label. */
  ledger?: boolean;
  /** True for "$ -", which is how the Accounting format shows zero. */
  dash?: boolean;
  /** The unit as it is written. */
  unit?: string;
  /** Set if the unit is a word, such as kg or CHF, and not a sign. */
  word?: Unit['kind'];
  /** True if the word may be part of a label, as in 12A, 1990s, CAD101 or TOP 10. */
  likeLabel?: boolean;
}

const PREFIX = String.raw`\p{L}{0,3}\p{Sc}|S/\.?|\p{L}{1,4}\.?`;
const DIGITS = String.raw`[\d.,](?:[\d.,'’\seE+-]*[\d.])?`;
const SUFFIX = String.raw`[%‰°℃℉\p{L}\p{Sc}][\p{L}\p{Sc}/.²³23 ]{0,11}?`;
/** A sign or parenthesis may stand on either side of the unit. */
const AMOUNT = new RegExp(
  String.raw`^([(+-]?)(?:\s?(${PREFIX}))?(\s?)([(+-]?)\s?(${DIGITS})([)-]?)(\s?)(${SUFFIX})?(\s?\)|-)?$`,
  'u',
);
const DASH = new RegExp(String.raw`^(?:(${PREFIX})\s?[-—]|[-—]\s?(${SUFFIX}))$`, 'u');
/** Most text is ruled out by its first word, before the slower patterns run. */
const FIRST_WORD = /^[a-z]+(?=[ \d-])/i;
/** The Accounting format pads a cell with spaces between the sign and the digits. */
const PADDING = /(?<!\d)\s{2,}|\s{2,}(?!\d)/g;
/** Matches the dash that stands for no cents in "kr 120,-" and "Fr. 120.-". */
const NO_CENTS = /(?<=\p{L}.*\d)[.,]--?$|(?<=\d)[.,]--?(?=\s?[\p{L}\p{Sc}])/u;

/** Whether each valid run of signs and parentheses means a negative number. */
const NEGATIVE: Partial<Record<string, boolean>> = { '|': false, '+|': false, '-|': true, '(|)': true, '|-': true };

/** These currency codes are also common words or product names. */
const WORDLIKE = new Set('ALL AMD BAM BOB COP CUP GEL MAD MOP PEN PHP R RM SOS TOP TRY'.split(' '));
/** A single letter that touches the digits is usually part of a label, unless it is one of these. */
const USUAL_LETTERS = new Set('gmlLh°‰℃℉円元원');

function dashAmount(text: string): Amount | undefined {
  const match: (string | undefined)[] | null = DASH.exec(text);
  const unit = match?.[1] ?? match?.[2];
  const known = unit === undefined ? undefined : unitOf(unit);
  if (known?.kind !== 'currency') return undefined;
  const word = known.isWord ? known.kind : undefined;
  return { digits: '0', negative: false, dash: true, unit, word, likeLabel: known.isWord };
}

export function splitAmount(written: string): Amount | undefined {
  const firstWord = FIRST_WORD.exec(written)?.[0];
  if (firstWord && !isCurrencyWord(firstWord)) return undefined;
  const spaced = written.replace(/[−–]/, '-').replace(PADDING, ' ');
  const text = /[.,]-/.test(spaced) ? spaced.replace(NO_CENTS, '') : spaced;
  const match: (string | undefined)[] | null = AMOUNT.exec(text);
  if (!match) return dashAmount(text);
  const [, outer, prefix, gapBefore, inner, digits = '', closing, gapAfter, suffix, last = ''] = match;
  const after = `${closing}${last.trim()}`;
  const negative = NEGATIVE[`${outer}${inner}|${after}`];
  // A code may say which currency a sign means, as in $12 CAD.
  if (negative === undefined || (prefix && suffix && (prefix === suffix || !fitsUnit(prefix, suffix))))
    return undefined;
  const ledger = after !== '';
  const unit = suffix ?? prefix;
  if (unit === undefined) return { digits, negative, ledger };
  const known = unitOf(unit);
  if (!known || (prefix && known.kind !== 'currency')) return undefined;
  if (!known.isWord || (prefix && suffix)) return { digits, negative, ledger, unit };
  // R10.9 is a diagnosis, and 12-A a flat.
  if ((prefix?.length === 1 && !gapBefore) || (closing === '-' && !gapAfter)) return undefined;
  const touches = prefix ? !gapBefore && !prefix.endsWith('.') : !gapAfter && unit.length === 1;
  const likeLabel = WORDLIKE.has(unit) || (touches && !USUAL_LETTERS.has(unit));
  return { digits, negative, ledger, unit, word: known.kind, likeLabel };
}
