import { type ByteSource, firstChunk } from '../records/byte-source.js';
import { isData, weighHeader } from './header.js';
import { FENCE, isTyped, type Sample, type SampleRow } from './sample.js';

const MAX_TITLE_ROWS = 50;
const MAX_LINES_ABOVE_FENCE = 12;
const FENCE_PROBE_BYTES = 4096;
/** Matches a comment line. A `#` followed by a delimiter is a column name instead. */
const COMMENT = /^#(?![,;|\t])/;

const filledCount = ({ cells }: SampleRow) => cells.filter(Boolean).length;

/** Counts the lines up to and including the opening of a Markdown fence, or returns 0 if there is none. */
export function countFenceLines(source: ByteSource): number {
  const lines = firstChunk(source)
    .toString('utf8', 0, FENCE_PROBE_BYTES)
    .split(/\r{0,2}\n|\r/, MAX_LINES_ABOVE_FENCE);
  const fence = lines.findIndex((line) => FENCE.test(line));
  // A fence below an open quote is part of a value, and one that ends the file opens nothing.
  const quotes = lines.slice(0, Math.max(0, fence)).join().split('"').length - 1;
  const opens = quotes % 2 === 0 && lines.slice(fence + 1).some(Boolean);
  return opens && (fence === 0 || /^$|[:.!]$|^#/.test(lines[fence - 1] ?? '-')) ? fence + 1 : 0;
}

/**
 * Returns the `#` comment lines after `skipRows`, with the blank lines among and after them, or an empty list if there
 * are none.
 */
export function leadingComments(source: ByteSource, skipRows: number): string[] {
  const lines = firstChunk(source)
    .toString('utf8')
    .split(/\r{0,2}\n|\r/)
    .slice(skipRows);
  const end = lines.findIndex((line) => line.trim() !== '' && !COMMENT.test(line));
  const comments = lines.slice(0, Math.max(0, end));
  return comments.some((line) => COMMENT.test(line)) ? comments : [];
}

/**
 * Returns whether the table starts below the comments. If not, the last comment may be its header, as NumPy's `savetxt`
 * writes it.
 */
export function startsBelow(comments: string[], { rows, width, delimiter }: Sample, header?: boolean): boolean {
  if (rows.length === 0) return false;
  const evidence = weighHeader(rows);
  if (evidence === 'header' && header !== false) return true;
  const last = comments[comments.length - 1].split(delimiter).map((cell) => cell.trim());
  if (width > 1 && last.length !== width && delimiter !== ' ') return true;
  return width > 1 && !isData(evidence) && header !== false && /^#\s/.test(last[0]) && last.some(isTyped);
}

/**
 * Returns whether the first `count` rows are titles of any width: a blank line separates them from a header, and they
 * do not form a table.
 */
function areSetApart(rows: SampleRow[], count: number, width: number): boolean {
  const [titles, table] = [rows.slice(0, count), rows.slice(count)];
  if (!table[0].afterBlank || table.at(1)?.afterBlank !== false || table[0].cells.length !== width) return false;
  const wide = titles.filter(({ cells }) => cells.length === width);
  const isTable =
    wide.length > 1 && wide.some((_, at) => at < wide.length - 1 && weighHeader(wide.slice(at)) !== 'unknown');
  if (isTable || wide.some(({ cells }) => isTyped(cells[0]) || cells.join() === table[0].cells.join())) return false;
  const evidence = weighHeader(table);
  return evidence === 'header' || (evidence === 'unknown' && wide.every(({ cells }) => cells.some(isTyped)));
}

/** Counts the title or note rows above the table. It returns 0 when unsure, so that no data row is lost. */
export function countTitleRows({ rows, width }: Sample, header: boolean | undefined): number {
  if (width === 1) return 0;
  const gap = rows.slice(0, MAX_TITLE_ROWS + 1).findIndex((_, count) => count > 0 && areSetApart(rows, count, width));
  if (gap > 0 && header !== false) return gap;
  const tableRows = rows.filter(({ cells }) => cells.length === width);
  const used = Math.max(...tableRows.map(({ cells }) => cells.findLastIndex(Boolean) + 1));
  // Spreadsheets pad a title with delimiters, so a title fills only the left half of its row or a single cell. A header
  // may have an empty first name.
  const isPadded = (row: SampleRow) =>
    row.cells.findLastIndex(Boolean) + 1 <= used / 2 || (filledCount(row) === 1 && used > 2);
  const isComment = ({ cells }: SampleRow) => cells.length !== width && Boolean(cells.at(0)?.startsWith('#'));
  const count = rows.findIndex((row) => row.cells.length >= used && !isPadded(row) && !isComment(row));
  if (count <= 0 || count > MAX_TITLE_ROWS) return 0;

  const titles = rows.slice(0, count);
  if (titles.every(isComment)) return count;
  if (header === false) return titles.every(({ cells }) => cells.length === 1 && !isTyped(cells[0])) ? count : 0;
  const evidence = weighHeader(rows.slice(count));
  if (isData(evidence)) return 0;
  const setApart = rows[count].line > rows[count - 1].line + 1;
  return evidence === 'header' || setApart || titles.every((row) => filledCount(row) === 1) ? count : 0;
}
