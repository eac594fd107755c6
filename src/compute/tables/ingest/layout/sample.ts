import { parseDateText } from '../../values/date-text.js';
import { parseNumberText } from '../../values/number-text.js';
import type { ByteSource } from '../records/byte-source.js';
import { RecordScanner } from '../records/record-scanner.js';

export interface SampleRow {
  line: number;
  /** None if the row is malformed. */
  cells: string[];
  afterBlank: boolean;
}

/** The first rows that are not blank, as one delimiter splits them. */
export interface Sample {
  delimiter: string;
  rows: SampleRow[];
  /** The commonest number of fields, among rows with more than one. */
  width: number;
}

const MAX_ROWS = 200;
const MAX_CELLS = 100_000;
const MIN_ROWS = 10;

function commonWidth(rows: SampleRow[]): number {
  const counts = new Map<number, number>();
  for (const { cells } of rows) if (cells.length > 1) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0]).at(0)?.[0] ?? 1;
}

export function takeSample(source: ByteSource, delimiter: string, skipRows: number): Sample {
  const scanner = new RecordScanner(source(), delimiter, source.spool, source.unquoted);
  const rows: SampleRow[] = [];
  let cellCount = 0;
  let afterBlank = false;
  try {
    scanner.skipLines(skipRows);
    while (rows.length < (cellCount < MAX_CELLS ? MAX_ROWS : MIN_ROWS) && scanner.next()) {
      const cells = scanner.texts();
      const isBlank = !scanner.fault && !cells.some(Boolean);
      if (!isBlank) {
        rows.push({ line: scanner.line, cells, afterBlank });
        cellCount += cells.length;
      }
      afterBlank = isBlank;
    }
  } finally {
    scanner.close();
  }
  return { delimiter, rows, width: commonWidth(rows) };
}

/** Whether a cell is a number, a date or a boolean, which a column's name seldom is. */
export function isTyped(cell: string): boolean {
  return Boolean(parseNumberText(cell) ?? parseDateText(cell)) || /^(true|false)$/i.test(cell);
}

export function share<Item>(items: readonly Item[], test: (item: Item) => boolean): number {
  return items.length === 0 ? 0 : items.filter(test).length / items.length;
}
