import type { Warning } from '../../../../shared/codes/codes.js';
import type { ReadOptions } from '../records/read-options.js';
import { parseDateText } from '../../values/date-text.js';
import { isTyped, isValue, type SampleRow, share } from './sample.js';

/**
 * How likely the first row is to be a header. `likelyHeader` and `likelyData` mean that the evidence is mixed.
 * `unknown` means that there is none, as with a row of text above columns of text.
 */
export type HeaderEvidence = 'header' | 'likelyHeader' | 'unknown' | 'likelyData' | 'data';

export const isData = (evidence: HeaderEvidence): boolean => evidence === 'data' || evidence === 'likelyData';

/**
 * What one cell of the first row suggests, compared with its column. An `outsider` is text that is not among the
 * column's few categories.
 */
type Vote = 'name' | 'outsider' | 'value' | 'repeat' | 'rareRepeat';

const COMPARED_ROWS = 50;
const MIN_CATEGORY_CELLS = 10;

const isDate = (cell: string) => parseDateText(cell) !== undefined;
const occurrences = <Item>(items: Item[], item: Item) => items.filter((other) => other === item).length;

/** Detects numeric column names that form a sequence, such as pandas' default 0, 1, 2, or years. */
function isCounting(cells: string[]): boolean {
  const numbers = cells.filter(isTyped).map(Number);
  const step = numbers[1] - numbers[0];
  const years = numbers.length > 1 && numbers.every((year) => Number.isInteger(year) && year >= 1900 && year <= 2100);
  const positions = numbers.length > 2 && numbers[0] === 0 && step === 1;
  return (years || positions) && step > 0 && numbers.every((number, index) => number === numbers[0] + index * step);
}

/** Detects pandas' default header: an unnamed index column, then columns numbered from 0. */
function isIndexedFrame([index, ...names]: string[], body: string[][]): boolean {
  const isNumbered = names.length > 0 && names.every((name, at) => name === String(at));
  return index === '' && isNumbered && body.every((cells) => cells[0] !== '');
}

/** Detects numeric column names in ascending order, such as wavelengths or doses. */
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

/** Estimates whether the first row is a header. It is one if it holds text and the rows below hold numbers or dates. */
export function weighHeader(rows: SampleRow[]): HeaderEvidence {
  const [first, ...rest] = rows.slice(0, COMPARED_ROWS).map(({ cells }) => cells);
  if (rest.length > 0 && (isIndexedFrame(first, rest) || (isCounting(first) && !rest.some(isCounting)))) {
    return 'likelyHeader';
  }
  // Copies of the first row are ignored, because they may be repeated headers.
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
  // A single repeat counts half, because a column name may occur once as a value, as `word` does in a word list.
  return names > values + count('repeat') + count('rareRepeat') / 2 ? 'likelyHeader' : 'likelyData';
}

/** Decides whether the first row is a header, and adds a warning if that is a guess. */
export function decideHeader(rows: SampleRow[], { header, columns }: ReadOptions, warnings: Warning[]): boolean {
  if (header !== undefined) return header;
  const { line, cells } = rows[0];
  const evidence = weighHeader(rows);
  const matches = columns?.filter((name, at) => name.toLowerCase() === cells.at(at)?.toLowerCase()).length ?? 0;
  if (evidence === 'header' || matches === columns?.length) return true;
  if (columns && evidence === 'data') return false;
  const isHeader = columns ? matches > 0 : !isData(evidence);
  if (isHeader) {
    const doubt = evidence === 'unknown' ? 'nothing sets it apart from the rows' : 'some of its cells look like values';
    const message = `Line ${line} was read as the header, though ${doubt}. If it is a row, pass header=false.`;
    warnings.push({ code: 'header_guessed', message });
  } else {
    const message = columns
      ? `Line ${line} has none of the given names, so it was read as a row. If it is a header, pass header=true.`
      : `Line ${line} looks like data, so the columns were named column1, column2 and so on. ` +
        'Pass header=true if it holds the names, or give names with the columns option.';
    warnings.push({ code: 'no_header', message });
  }
  return isHeader;
}
