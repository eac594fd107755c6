import { parseDateText } from '../../values/date-text.js';
import { parseNumberText } from '../../values/number-text.js';
import type { ByteSource } from '../records/byte-source.js';
import { RecordScanner } from '../records/record-scanner.js';

export interface SampleRow {
  line: number;
  /** The list is empty if the row is malformed. */
  cells: string[];
  afterBlank: boolean;
}

/** The first non-blank rows of a file, split by one candidate delimiter. */
export interface Sample {
  delimiter: string;
  rows: SampleRow[];
  /** The most common field count among the rows with more than one field, or 1 if there are none. */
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

/** Returns whether a cell parses as a number, date or boolean, which column names rarely do. */
export function isTyped(cell: string): boolean {
  return Boolean(parseNumberText(cell) ?? parseDateText(cell)) || /^(true|false)$/i.test(cell);
}

export function share<Item>(items: readonly Item[], test: (item: Item) => boolean): number {
  return items.length === 0 ? 0 : items.filter(test).length / items.length;
}
