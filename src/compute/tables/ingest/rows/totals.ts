import { isBlankRecord, type SampleRow } from '../layout/sample.js';
import type { RecordScanner } from '../records/record-scanner.js';
import { ColumnSums } from './column-sums.js';
import {
  isAverage,
  isLabelledTotal,
  isStatistic,
  isSubtotal,
  isTotal,
  mayBeTotal,
  mentionsTotal,
} from './total-row.js';

/** The rows that may be totals. Only these are compared with the sums. */
export interface Suspects {
  first?: SampleRow;
  /** The last rows, from the first that may be a total or another statistic on. */
  closing: SampleRow[];
  subtotals: boolean;
}

const NEIGHBOURS = 20;
const MAX_CLOSING_ROWS = 8;

/** Picks the rows that may be totals from the two ends of a table, or returns undefined if none is plausible. */
export function suspectTotals(head: SampleRow[], tail: SampleRow[]): Suspects | undefined {
  const isSummary = ({ cells }: SampleRow) => isStatistic(cells) || mentionsTotal(cells);
  let start = tail.length;
  while (start > Math.max(2, tail.length - MAX_CLOSING_ROWS) && isSummary(tail[start - 1])) start--;
  if (start > 0 && mayBeTotal(tail[start - 1].cells, tail.slice(Math.max(0, start - 1 - NEIGHBOURS), start - 1)))
    start--;
  const closing = tail.slice(start);
  const first = mayBeTotal(head[0].cells, head.slice(1, Math.min(NEIGHBOURS, head.length - closing.length)))
    ? head[0]
    : undefined;
  // The last group has a subtotal too, so a table that has subtotals shows one at its end. A lone "Total" is not one.
  const isLabelled = ({ cells }: SampleRow) => mentionsTotal(cells);
  const last = tail.slice(Math.max(0, start - 1)).findLast(isLabelled);
  const subtotals =
    last !== undefined &&
    (!isLabelledTotal(last.cells) || [...head, ...tail].some((row) => row.line !== last.line && isLabelled(row)));
  return first || closing.length > 0 ? { first, closing, subtotals } : undefined;
}

/** Subtotals may be nested this deep, as for cities within regions. */
const GROUP_LEVELS = 2;

/** Sums the records up to `lastLine`, and returns the lines of the suspects that prove to be totals. */
export function findTotals(record: RecordScanner, width: number, lastLine: number, suspects: Suspects): number[] {
  const { first, closing } = suspects;
  const closingLine = closing.at(0)?.line ?? Infinity;
  const all = new ColumnSums(width);
  const belowFirst = first && new ColumnSums(width);
  const groups = Array.from({ length: suspects.subtotals ? GROUP_LEVELS : 0 }, () => new ColumnSums(width));
  const [totals, subtotals]: number[][] = [[], []];
  let unproven = 0;
  while (record.next() && record.line <= lastLine) {
    if (record.fault || isBlankRecord(record)) continue;
    const { line } = record;
    const cells = line >= closingLine || groups.length > 0 ? record.texts() : [];
    if (line >= closingLine) {
      const isSummary = isStatistic(cells)
        ? totals.length > 0 || isAverage(cells, all)
        : isTotal(cells, all) || (belowFirst && isTotal(cells, belowFirst));
      if (isSummary) {
        totals.push(line);
        continue;
      }
    }
    if (groups.length > 0 && mentionsTotal(cells)) {
      const level = groups.findIndex((group) => isSubtotal(cells, group));
      for (let inner = 0; inner <= level; inner++) groups[inner] = new ColumnSums(width);
      if (level >= 0) {
        subtotals.push(line);
        continue;
      }
      unproven++;
    }
    all.add(record);
    if (line !== first?.line) belowFirst?.add(record);
    if (line !== first?.line || !mentionsTotal(first.cells)) for (const group of groups) group.add(record);
  }
  record.close();
  const leading = first && belowFirst && isTotal(first.cells, belowFirst) ? [first.line] : [];
  // If many labelled rows do not add up, the label is a category, and those that do add up are kept with them.
  const areSubtotals = subtotals.length + totals.length > 1 && unproven - leading.length <= subtotals.length / 4;
  return [...leading, ...(areSubtotals ? subtotals : []), ...totals].sort((a, b) => a - b);
}
