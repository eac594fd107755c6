import type { ReadOptions } from '../records/read-options.js';
import { isTitleRow, mergeHeader } from './header-names.js';
import { countHeaderRows, namesGroups } from './header-rows.js';
import { hasRowNames } from './row-names.js';
import type { Sample } from './sample.js';
import { countTitleRows } from './titles.js';

/** The rows of a sample that would form the header, if the table has one. */
export interface Heading {
  sample: Sample;
  start: number;
  rowCount: number;
  /** One name for each column, as written. */
  cells: string[];
  rowNames: boolean;
}

const MAX_ROWS_ABOVE_ROW_NAMES = 5;

/** Reads the header that starts at a row. Its number of rows is detected unless it is given. */
export function headingAt(sample: Sample, start: number, givenRows?: number): Heading {
  const rows = sample.rows.slice(start);
  const rowNames = (givenRows ?? 1) === 1 && hasRowNames(sample, start);
  const rowCount = Math.min(givenRows ?? (rowNames ? 1 : countHeaderRows(rows)), rows.length);
  const cells = mergeHeader(rows.slice(0, rowCount).map((row) => row.cells));
  return { sample, start, rowCount, cells: rowNames ? ['', ...cells] : cells, rowNames };
}

/** Finds the header below any titles. */
export function findHeading(sample: Sample, { skipRows, header, headerRows }: ReadOptions): Heading {
  const { rows } = sample;
  if (header === false) {
    const start = skipRows === undefined ? countTitleRows(sample, false) : 0;
    return { sample, start, rowCount: 1, cells: rows[start].cells, rowNames: false };
  }
  if (skipRows !== undefined) return headingAt(sample, 0, headerRows);
  const named = rows.slice(0, MAX_ROWS_ABOVE_ROW_NAMES).findIndex((_, at) => hasRowNames(sample, at));
  let start = named >= 0 ? named : countTitleRows(sample, header);
  if (headerRows !== undefined) {
    // Rows of group names may have been taken for titles.
    const top = Math.max(0, start + countHeaderRows(rows.slice(start)) - headerRows);
    while (start > top && !rows[start].afterBlank) start--;
    return headingAt(sample, start, headerRows);
  }
  const heading = headingAt(sample, start);
  if (start > 0 && namesGroups(rows[start - 1], rows[start])) return headingAt(sample, start - 1, heading.rowCount + 1);
  if (heading.rowCount === 1 || !isTitleRow(rows[start].cells)) return heading;
  // A title as wide as the table passes for the first row of a header. The row below it then has every name.
  const below = headingAt(sample, start + 1);
  const isTitle = !below.cells.includes('') && new Set(below.cells).size === below.cells.length;
  return isTitle && heading.cells !== rows[start].cells ? below : heading;
}
