import { isNullWord } from '../values/null-words.js';
import { isTyped, type Sample, type SampleRow, share } from './sample.js';

/** `doubtful` is a header that also holds values, and `unknown` a row of words above columns of words. */
export type HeaderEvidence = 'header' | 'doubtful' | 'data' | 'unknown';

const MAX_TITLE_ROWS = 50;
const COMPARED_ROWS = 50;

const isValue = (cell: string | undefined): cell is string => Boolean(cell) && !isNullWord(cell ?? '');
const filledCount = ({ cells }: SampleRow) => cells.filter(Boolean).length;

/** Names such as pandas' 0, 1, 2, or years. */
function isCounting(cells: string[]): boolean {
  const numbers = cells.filter(isTyped).map(Number);
  const step = numbers[1] - numbers[0];
  const years = numbers.length > 1 && numbers.every((year) => Number.isInteger(year) && year >= 1900 && year <= 2100);
  const positions = numbers.length > 2 && numbers[0] === 0 && step === 1;
  return (years || positions) && step > 0 && numbers.every((number, index) => number === numbers[0] + index * step);
}

/** Compares the first row with the rows below it. */
export function weighHeader(rows: SampleRow[]): HeaderEvidence {
  const [first, ...body] = rows.slice(0, COMPARED_ROWS).map(({ cells }) => cells);
  if (isCounting(first) && body.length > 0 && !body.some(isCounting)) return 'doubtful';
  let [names, values, repeated] = [0, 0, 0];
  first.forEach((cell, position) => {
    if (!isValue(cell)) return;
    const below = body.map((cells) => cells.at(position)).filter(isValue);
    const typedBelow = share(below, isTyped) >= 0.5;
    if (isTyped(cell)) values += Number(typedBelow || below.length === 0);
    else if (typedBelow) names++;
    else if (below.includes(cell)) repeated++;
  });
  if (names > 0) return values > 0 ? 'doubtful' : 'header';
  if (values > 0) return 'data';
  const isRepeatedHeader = body.some((cells) => cells.join() === first.join());
  return repeated > first.length / 2 && !isRepeatedHeader ? 'data' : 'unknown';
}

/** How many rows of the sample are titles or notes above the table. In doubt none, so that no row is lost. */
export function countTitleRows({ rows, width }: Sample, header: boolean | undefined): number {
  if (width === 1) return 0;
  const tableRows = rows.filter(({ cells }) => cells.length === width);
  const used = Math.max(...tableRows.map(({ cells }) => cells.findLastIndex(Boolean) + 1));
  // A spreadsheet pads a title with delimiters. A header may lack its first name, so a title starts at the left.
  const isPadded = (row: SampleRow) =>
    row.cells.findLastIndex(Boolean) + 1 <= used / 2 || (filledCount(row) === 1 && used > 2);
  const isComment = ({ cells }: SampleRow) => cells.length !== width && Boolean(cells.at(0)?.startsWith('#'));
  const count = rows.findIndex((row) => row.cells.length >= used && !isPadded(row) && !isComment(row));
  if (count <= 0 || count > MAX_TITLE_ROWS) return 0;

  const titles = rows.slice(0, count);
  if (titles.every(isComment)) return count;
  if (header === false) return titles.every(({ cells }) => cells.length === 1 && !isTyped(cells[0])) ? count : 0;
  const evidence = weighHeader(rows.slice(count));
  if (evidence === 'data') return 0;
  const setApart = rows[count].line > rows[count - 1].line + 1;
  return evidence === 'header' || setApart || titles.every((row) => filledCount(row) === 1) ? count : 0;
}

/** Whether a cell holds nothing, or only the stray separators that a second export leaves at the end of a line. */
export function isFiller(cell: string): boolean {
  return /^[,;\s]*$/.test(cell);
}

/** An empty name becomes `column` and its position from 1. A repeated name gets `_2`, `_3` and so on. */
export function uniqueNames(cells: readonly string[]): string[] {
  const written = new Set(cells);
  const taken = new Set<string>();
  return cells.map((cell, position) => {
    const base = isFiller(cell) ? `column${position + 1}` : cell;
    let name = base;
    for (let copy = 2; taken.has(name) || (name !== cell && written.has(name)); copy++) name = `${base}_${copy}`;
    taken.add(name);
    return name;
  });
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
