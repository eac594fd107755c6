import { weighHeader } from './header.js';
import {
  hasGroups,
  isCodeRow,
  isImportRow,
  isPeriod,
  isResponseRow,
  isRuleRow,
  isTitleRow,
  usedWidth,
} from './header-names.js';
import { columnKinds, isText, isTyped, isValue, type SampleRow, share, valuesAt } from './sample.js';
import { describesColumn, isUnitRow } from './unit-row.js';

export const MAX_HEADER_ROWS = 5;
const COMPARED_ROWS = 30;
/** Matches what stands in for a measurement in a data row. */
const PLACEHOLDER =
  /^[<>≤≥~#]|^[.:*x-]+$|^(un(known|available|rated)|absent|pending|refused|error|tb[acd]|n\.?[/ ]?[dr]\.?|dn[fs]|trace|(not?|see) .*)$/i;

const letters = (cell: string) => cell.toLowerCase().replace(/[^\p{L}\d]/gu, '');

/** Returns whether a cell spells out the name above it, as "Age in years" does for "age". */
function restates(name: string, cell: string): boolean {
  return letters(name).length > 2 && letters(cell).includes(letters(name));
}

/** Detects the row in which pandas names the index, below the names of a MultiIndex. */
function isIndexNameRow(above: string[][], cells: string[], body: SampleRow[]): boolean {
  const count = cells.findLastIndex(Boolean) + 1;
  if (above.length < 2 || !hasGroups(above[0]) || count === cells.length || count > 3) return false;
  const isRepeated = new Set(above[0].filter(Boolean)).size < above[0].filter(Boolean).length;
  // In a workbook the groups are merged instead. A label alone in its row may then be a section's, if others follow.
  const isMerged =
    above.every(([corner]) => corner === '') && body.every((row) => row.cells.slice(count).some(Boolean));
  return (
    (isRepeated || isMerged) &&
    cells.slice(0, count).every((cell, at) => isText(cell) && !valuesAt(body, at).includes(cell))
  );
}

/** Returns whether a row belongs to the header rows `above` it, and not to the `body` below it. */
function continuesHeader(above: string[][], cells: string[], body: SampleRow[]): boolean {
  const [top] = above;
  const grouped = hasGroups(top);
  const isYearName = (cell: string, at: number) =>
    grouped && isPeriod(cell) && share(valuesAt(body, at), isPeriod) < 0.5;
  if (cells.some((cell, at) => isTyped(cell) && !isYearName(cell, at))) return false;
  const filled = [...cells.keys()].filter((at) => isValue(cells[at]));
  if (filled.some((at) => valuesAt(body, at).includes(cells[at]))) return false;
  // Dashes stand for the units of numbers that have none, unless the rows have them for missing values.
  const hasNoUnits = filled.length === 0 && cells.includes('') && cells.includes('-');
  if (hasNoUnits) return !body.some((row) => row.cells.includes('-'));
  if (isRuleRow(cells) || isIndexNameRow(above, cells, body)) return true;

  const kinds = columnKinds(body, cells.length);
  const overNumbers = filled.filter((at) => kinds[at] === 'typed').map((at) => cells[at]);
  const overText = filled.filter((at) => kinds[at] !== 'typed' && cells[at] !== top[at]).map((at) => cells[at]);
  const fillsGaps =
    grouped && top.every((name, at) => name !== '' || Boolean(cells[at]) || at < top.findIndex(Boolean));
  if (overNumbers.length === 0) {
    // Above text, only the interlocking gaps of merged cells tell names from a row.
    const isMergedDown = top[0] !== '' && (cells[0] === '' || cells[0] === top[0]);
    return !kinds.includes('typed') && fillsGaps && isMergedDown && valuesAt(body, 0).length === body.length;
  }
  if (isUnitRow(cells) && overNumbers.some(describesColumn) && overText.every(describesColumn)) return true;
  if (share(overNumbers, (cell) => PLACEHOLDER.test(cell)) >= 0.5) return false;
  if (share(filled, (at) => restates(top[at] ?? '', cells[at])) > 0.5) return true;
  const different = new Set(overNumbers).size;
  const coversNumbers = overNumbers.length === kinds.filter((kind) => kind === 'typed').length;
  const isShapedLikeRow = top.every((cell, at) => isTyped(cell) === (kinds[at] === 'typed') && !isPeriod(cell));
  if (above.length === 1 && isTitleRow(top) && filled.length === cells.length && (different > 1 || !isShapedLikeRow))
    return true;
  if (different > 2 || (different > 1 && fillsGaps)) return true;
  // A few rows are too little to tell names from a first row of bad values.
  if (body.length < 3) return false;
  if (isCodeRow(top)) return coversNumbers && (different > 1 || top[0] === '') && new Set(cells).size === cells.length;
  if (different > 1) return coversNumbers || overText.length === 0 || isUnitRow(overNumbers);
  // One word among numbers may be a bad value, unless it is a unit or the cells beside it are unlike their columns too.
  const lacksDigits = (at: number) =>
    !/\d/.test(cells[at]) && share(valuesAt(body, at), (cell) => /\d/.test(cell)) === 1;
  const oddText = filled.some((at) => kinds[at] === 'text' && lacksDigits(at));
  return coversNumbers && (oddText || (overNumbers[0].length > 1 && isUnitRow(overNumbers)));
}

/** Counts the rows of the header that starts at the first row. The result is 1 when unsure, so that no row is lost. */
export function countHeaderRows(rows: SampleRow[]): number {
  const [top, second] = [rows[0].cells, rows.at(1)?.cells ?? []];
  const importIds = rows.slice(1, 3).findIndex(({ cells }) => isImportRow(cells));
  if (importIds >= 0) return importIds + 2;
  if (isResponseRow(second) && !rows.slice(2).some(({ cells }) => cells[0] === '' || cells.includes('Response')))
    return 2;
  if (second.some((cell) => isTyped(cell) && !isPeriod(cell))) return 1;
  if (top.length === 1) return rows.length > 2 && isUnitRow(second) && weighHeader(rows.slice(1)) === 'header' ? 2 : 1;
  // Numbers in the first row make it data, unless it is a title.
  if (top.some((cell) => isTyped(cell) && !isPeriod(cell)) && !isTitleRow(top) && !isCodeRow(top)) return 1;
  // Files that were joined repeat the whole header, which must not count as values.
  const repeat = rows.findIndex(({ cells }, at) => at > 0 && cells.join() === top.join());
  const end = Math.min(repeat < 0 ? rows.length : repeat, COMPARED_ROWS);
  const width = usedWidth(rows.slice(0, end).map(({ cells }) => cells));
  const header = [top.slice(0, width)];
  while (header.length < Math.min(MAX_HEADER_ROWS, end - 1)) {
    const cells = rows[header.length].cells.slice(0, width);
    const below = rows.slice(header.length + 1, end);
    // Further header rows must not count against the columns of numbers below them.
    const firstValues = below.findIndex((row) => row.cells.some(isTyped));
    const body = firstValues < MAX_HEADER_ROWS ? below.slice(Math.max(0, firstValues)) : below;
    if (cells.length === 0 || !continuesHeader(header, cells, body)) break;
    header.push(cells);
  }
  return header.length;
}

/** Returns whether a row that looks like a title names groups of the columns in the header row below it. */
export function namesGroups(row: SampleRow, header: SampleRow): boolean {
  const names = header.cells.filter(Boolean);
  const isNeeded = new Set(names).size < names.length || (header.cells[0] === '' && row.cells[0] !== '');
  return !header.afterBlank && isNeeded && row.cells.findLastIndex(Boolean) > 0 && !isTitleRow(row.cells);
}
