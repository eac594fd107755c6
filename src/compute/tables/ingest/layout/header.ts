import { parseDateText } from '../../values/date-text.js';
import { isNullWord } from '../../values/null-words.js';
import { isTyped, type SampleRow, share } from './sample.js';

/**
 * `likelyHeader` and `likelyData` hold both names and values, and are guesses. So is `unknown`, a row of words above
 * columns of words.
 */
export type HeaderEvidence = 'header' | 'likelyHeader' | 'unknown' | 'likelyData' | 'data';

export const isData = (evidence: HeaderEvidence): boolean => evidence === 'data' || evidence === 'likelyData';

/** What a cell of the first row is to its column. An `outsider` is a word that is none of the column's few categories. */
type Vote = 'name' | 'outsider' | 'value' | 'repeat' | 'rareRepeat';

const COMPARED_ROWS = 50;
const MIN_CATEGORY_CELLS = 10;

const isValue = (cell: string | undefined): cell is string => Boolean(cell) && !isNullWord(cell ?? '');
const isDate = (cell: string) => parseDateText(cell) !== undefined;
const occurrences = <Item>(items: Item[], item: Item) => items.filter((other) => other === item).length;

/** Names such as pandas' 0, 1, 2, or years. */
function isCounting(cells: string[]): boolean {
  const numbers = cells.filter(isTyped).map(Number);
  const step = numbers[1] - numbers[0];
  const years = numbers.length > 1 && numbers.every((year) => Number.isInteger(year) && year >= 1900 && year <= 2100);
  const positions = numbers.length > 2 && numbers[0] === 0 && step === 1;
  return (years || positions) && step > 0 && numbers.every((number, index) => number === numbers[0] + index * step);
}

/** pandas leaves its index without a name, and numbers the other columns from 0. */
function isIndexedFrame([index, ...names]: string[], body: string[][]): boolean {
  const isNumbered = names.length > 0 && names.every((name, at) => name === String(at));
  return index === '' && isNumbered && body.every((cells) => cells[0] !== '');
}

/** Names such as wavelengths or doses. */
function isAscending(cells: string[]): boolean {
  const numbers = cells.filter(isTyped).map(Number);
  return numbers.length > 2 && numbers.every((number, at) => at === 0 || number > numbers[at - 1]);
}

function vote(cell: string, below: string[]): Vote | undefined {
  const typedBelow = share(below, isTyped) >= 0.5;
  if (isTyped(cell)) {
    if (typedBelow && isDate(cell) && !below.some(isDate)) return 'name';
    return typedBelow || below.length === 0 ? 'value' : undefined;
  }
  const repeats = occurrences(below, cell);
  if (repeats > 0) return repeats > 1 ? 'repeat' : 'rareRepeat';
  if (typedBelow) return 'name';
  const isClosedSet = below.length >= MIN_CATEGORY_CELLS && below.every((word) => occurrences(below, word) > 1);
  return isClosedSet ? 'outsider' : undefined;
}

/** Compares the first row with the rows below it. */
export function weighHeader(rows: SampleRow[]): HeaderEvidence {
  const [first, ...rest] = rows.slice(0, COMPARED_ROWS).map(({ cells }) => cells);
  if (rest.length > 0 && (isIndexedFrame(first, rest) || (isCounting(first) && !rest.some(isCounting)))) {
    return 'likelyHeader';
  }
  // A copy of the first row may be a repeated header, and so shows nothing.
  const body = rest.filter((cells) => cells.join() !== first.join());
  const votes = first.map((cell, at) =>
    isValue(cell) ? vote(cell, body.map((cells) => cells.at(at)).filter(isValue)) : undefined,
  );
  const count = (kind: Vote) => occurrences(votes, kind);
  const [names, values, repeats] = [count('name'), count('value'), count('repeat') + count('rareRepeat')];
  if (names === 0) {
    if (values > 0) return 'data';
    if (repeats > first.length / 2) return 'likelyData';
    return repeats === 0 && count('outsider') > 0 ? 'header' : 'unknown';
  }
  if (values + repeats === 0) return 'header';
  if (repeats === 0 && (names >= values || (isAscending(first) && !body.some(isAscending)))) return 'likelyHeader';
  // A name may well occur once in its own column, as `word` does in a list of words.
  return names > values + count('repeat') + count('rareRepeat') / 2 ? 'likelyHeader' : 'likelyData';
}

/** By lower case. Null where several names share it. */
function byLowerCase(names: readonly string[]): Map<string, string | null> {
  const found = new Map<string, string | null>();
  for (const name of names) found.set(name.toLowerCase(), found.has(name.toLowerCase()) ? null : name);
  return found;
}

/** Gives a name the wanted spelling where they differ only in letter case, and neither could be paired otherwise. */
export function respell(names: readonly string[], wanted: ReadonlySet<string>): string[] {
  const given = new Set(names);
  const absent = byLowerCase([...wanted].filter((name) => !given.has(name)));
  const spare = byLowerCase(names.filter((name) => !wanted.has(name)));
  return names.map((name) =>
    spare.get(name.toLowerCase()) === name ? (absent.get(name.toLowerCase()) ?? name) : name,
  );
}
