// Tells labels that are written in digits, such as diagnosis codes and section numbers, from quantities.
import { wordsOfName } from '../../../../shared/spelling.js';
import type { Rows } from '../records/table-source.js';
import { LITERAL } from '../records/csv-record.js';
import { Cell } from './cell.js';
import type { ColumnSurvey } from './column-survey.js';

/** The number of cells with each spelling of a number. It is undefined for a column with too many spellings. */
export type Spellings = ReadonlyMap<string, number> | undefined;

const MAX_SPELLINGS = 20_000;
/** The columns of a wide table share this many spellings, which bounds the memory. */
const MAX_TOTAL_SPELLINGS = 1_000_000;

const CODE_NAME =
  /^(?:codes?|cd|diag|diagnos[ie]s|dx|icd|cpt|drg|procedure|sku|zip|zipcode|postcode|postal|id|no|nr|version|release|section|chapter|clause|category|class|label)$/;
/** Matches V57, E849.0 and AB-12, but not an amount such as USD12 or an error such as ERR4. */
const LETTERS_FIRST = /^(?!usd|eur|gbp|chf|jpy|inr|rs|err|ca\.)[a-z]{1,3}-?\d[\da-z]*(?:\.[\da-z]+)?$/i;
/** Matches 85123A and 12B4, but not 120K, nor 12O with a letter for a digit. */
const DIGITS_FIRST = /^\d+(?![KMO]$)[A-Z][\dA-Z]?\d*$/;

/** Shorter numbers are more often ages, counts or grades than codes. */
const MIN_CODE_DIGITS = 3;
/** A code recurs, whereas a typing error does not. */
const MIN_CODE_REPEATS = 3;
/** An outline seldom has more subsections than this, whereas 1.50 and 1.75 are common measurements. */
const USUAL_SUBSECTIONS = 30;

const sum = (counts: Iterable<number>): number => [...counts].reduce((total, count) => total + count, 0);
const namesCodes = ({ name }: ColumnSurvey): boolean => wordsOfName(name).some((word) => CODE_NAME.test(word));

function hasCodesAmongStrays({ notNumbers: { words } }: ColumnSurvey): boolean {
  const codes = [...words].filter((word) => LETTERS_FIRST.test(word) || DIGITS_FIRST.test(word));
  return codes.length > 0 && codes.length >= words.size / 2;
}

/** 1.1 and 1.10 can both occur only if a fraction ends in a zero and the fractions differ in length. */
const mayHaveTwins = ({ paddedFractions, fractionLengths }: ColumnSurvey): boolean =>
  paddedFractions && (fractionLengths & (fractionLengths - 1)) !== 0;

/** This is the part of `labelEvidence` that needs no spellings, so that they are counted for few columns. */
export function mayHoldLabels(survey: ColumnSurvey): boolean {
  if (survey.givenType || survey.unitsFound.length > 0 || survey.thousands) return false;
  return mayHaveTwins(survey) || hasCodesAmongStrays(survey);
}

/** Counts the spellings of the plain numbers in each of `fields`, and stops once every field has too many. */
export function countSpellings(rows: Rows, fields: readonly number[]): Spellings[] {
  const limit = Math.min(MAX_SPELLINGS, MAX_TOTAL_SPELLINGS / fields.length);
  const counts = fields.map(() => new Map<string, number>());
  const cell = new Cell();
  const isOpen = ({ size }: Map<string, number>): boolean => size <= limit;
  while (counts.some(isOpen) && rows.next()) {
    counts.forEach((spellings, at) => {
      if (!isOpen(spellings)) return;
      cell.load(rows.record, fields[at]);
      if (!cell.plain) return;
      // A typed number from JSON or XLSX has no spelling of its own.
      const text = rows.record.quoting[fields[at]] === LITERAL ? String(cell.value) : cell.text;
      spellings.set(text, (spellings.get(text) ?? 0) + 1);
    });
  }
  return counts.map((spellings) => (isOpen(spellings) ? spellings : undefined));
}

interface Numeral {
  text: string;
  whole: string;
  fraction: string;
  count: number;
}

/** Returns whether the numbers beside a few codes such as V57 are codes too. */
function areCodes(survey: ColumnSurvey, numerals: readonly Numeral[]): boolean {
  const { words, count: codeCount } = survey.notNumbers;
  const total = sum(numerals.map(({ count }) => count));
  const share = (holds: (numeral: Numeral) => boolean) => sum(numerals.filter(holds).map(({ count }) => count)) / total;
  const repeats = numerals.length <= total / 2;
  const areWhole = numerals.every(({ fraction }) => fraction === '');
  if (namesCodes(survey)) return repeats || share(({ fraction }) => fraction.length > 2) === 0;
  // Where nearly every number has a fraction, a code has one too.
  if (share(({ fraction }) => fraction !== '') > 0.8 && ![...words].some((word) => word.includes('.'))) return false;
  const widths = new Set(numerals.map(({ whole }) => whole.length));
  const codeWidth = [...widths].find(
    (width) => width >= MIN_CODE_DIGITS && share(({ whole }) => whole.length === width) >= 0.9,
  );
  // The letter takes the place of a digit, as in V57 beside 428, or is added to the digits, as in E849.
  const fitsWidth = (width: number) => [...words].some((word) => Math.abs(word.split('.')[0].length - width) <= 1);
  if (codeWidth !== undefined && fitsWidth(codeWidth) && (repeats || areWhole)) return true;
  return repeats && share(({ fraction }) => fraction === '') > 0.5 && codeCount >= MIN_CODE_REPEATS * words.size;
}

/** Returns whether the fractions count subsections, as in 1.9, 1.10, 1.11. */
function isOutline(numerals: readonly Numeral[], twins: readonly Numeral[][]): boolean {
  if (numerals.some(({ fraction }) => /^0\d/.test(fraction))) return false;
  // 1.100 is no further from 1.1 than 1.10 is.
  const minors = new Set(numerals.map(({ fraction }) => Number(fraction.replace(/00+$/, '0'))));
  const last = Math.max(...minors);
  const twinned = new Set(twins.flat());
  const singles = numerals.filter((numeral) => !twinned.has(numeral));
  const shortSingles = singles.filter(({ fraction }) => /^[1-9]$/.test(fraction));
  // In a narrow range of measurements, such as 1.10 to 1.29, every short spelling has a twin.
  if (shortSingles.length === 0 && singles.filter(({ fraction }) => fraction.length > 1).length >= 5) return false;
  // A slip in the format of a few cells makes a twin that is rare, or one for few of the whole parts.
  const padded = numerals.filter(({ fraction }) => /\d0$/.test(fraction));
  const wholesOf = (some: readonly Numeral[]) => new Set(some.map(({ whole }) => whole)).size;
  const goesOn = numerals.some(({ fraction }) => /\d[1-9]$/.test(fraction));
  const isSlip = sum(padded.map(({ count }) => count)) < 2 || wholesOf(padded) < wholesOf(numerals) / 4;
  if (isSlip && !goesOn) return false;
  if (minors.size >= 0.9 * last) return true;
  if (numerals.some(({ whole }) => whole === '0')) return false;
  if (last <= USUAL_SUBSECTIONS) return true;
  // A change of format would pad every frequent value now and then, and not only some of them.
  const isFrequent = ({ count }: Numeral) => count >= 20;
  return numerals.length <= USUAL_SUBSECTIONS && shortSingles.some(isFrequent) && twins.flat().every(isFrequent);
}

/** Returns two spellings of one number that are different labels, if the column has such. */
function twinLabels(survey: ColumnSurvey, numerals: readonly Numeral[]): Numeral[] | undefined {
  const byValue = new Map<number, Numeral[]>();
  for (const numeral of numerals) {
    const value = Number(numeral.text);
    byValue.set(value, [...(byValue.get(value) ?? []), numeral]);
  }
  const twins = [...byValue.values()].filter((group) => group.length > 1);
  // 1 and 1.0 are one label, and show that the format varies.
  const fractional = twins.filter(([{ text }]) => !Number.isInteger(Number(text)));
  if (fractional.length === 0 || numerals.length > sum(numerals.map(({ count }) => count)) / 2) return undefined;
  const areLabels = namesCodes(survey) || (fractional.length === twins.length && isOutline(numerals, twins));
  return areLabels ? fractional[0] : undefined;
}

/**
 * Returns the spellings which show that a column of numbers holds labels, or undefined if it holds quantities. The
 * column must pass `mayHoldLabels`.
 */
export function labelEvidence(survey: ColumnSurvey, spellings: Spellings): string[] | undefined {
  if (!spellings?.size || [...spellings.keys()].some((text) => /[-,]/.test(text))) return undefined;
  const numerals = [...spellings].map(([text, count]) => {
    const [whole, fraction = ''] = text.split('.');
    return { text, whole, fraction, count };
  });
  if (hasCodesAmongStrays(survey) && areCodes(survey, numerals)) {
    return [numerals[0].text, ...survey.notNumbers.words].slice(0, 3);
  }
  return twinLabels(survey, numerals)?.map(({ text }) => text);
}
