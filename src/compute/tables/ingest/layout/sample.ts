import { parseDateText } from '../../values/date-text.js';
import { isNullWord } from '../../values/null-words.js';
import { parseNumberText } from '../../values/number-text.js';
import type { ByteSource } from '../records/byte-source.js';
import type { CsvRecord } from '../records/csv-record.js';
import { scan } from '../records/record-scanner.js';

export interface SampleRow {
  line: number;
  /** The list is empty if the row is malformed. */
  cells: string[];
  afterBlank: boolean;
  startsQuoted: boolean;
  /** The size of the first cell as written. */
  firstBytes: number;
}

/** The first non-blank rows of a file, split by one candidate delimiter. */
export interface Sample {
  delimiter: string;
  rows: SampleRow[];
  /** The most common field count among the rows with more than one field, or 1 if there are none. */
  width: number;
  /** True if the rows reach the end of the file. */
  complete: boolean;
}

/** As a delimiter, this control character leaves lines whole. */
export const NO_DELIMITER = '\x1f';
/** Matches the line that opens or closes a Markdown code block. */
export const FENCE = /^(```|~~~)[\w`~ -]*$/;

const MAX_ROWS = 200;
const MAX_CELLS = 100_000;
const MIN_ROWS = 10;

function commonWidth(rows: SampleRow[]): number {
  const counts = new Map<number, number>();
  for (const { cells } of rows) if (cells.length > 1) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0]).at(0)?.[0] ?? 1;
}

/** A malformed record has no fields, and is not blank. */
export function isBlankRecord(record: CsvRecord): boolean {
  for (let field = 0; field < record.fieldCount; field++) if (!record.isBlank(field)) return false;
  return record.fieldCount > 0;
}

export function sampleRow(record: CsvRecord, afterBlank: boolean): SampleRow {
  return {
    line: record.line,
    cells: record.texts(),
    afterBlank,
    startsQuoted: record.isQuoted(0),
    firstBytes: record.ends[0] - record.starts[0],
  };
}

export function takeSample(source: ByteSource, delimiter: string, skipRows: number): Sample {
  const scanner = scan(source, delimiter);
  const rows: SampleRow[] = [];
  let cellCount = 0;
  let afterBlank = false;
  let fenceEnds = false;
  const hasRoom = () => !fenceEnds && rows.length < (cellCount < MAX_CELLS ? MAX_ROWS : MIN_ROWS);
  try {
    scanner.skipLines(skipRows);
    while (hasRoom() && scanner.next()) {
      const isBlank = isBlankRecord(scanner);
      fenceEnds = skipRows > 0 && rows.length > 0 && scanner.fieldCount === 1 && FENCE.test(scanner.text(0));
      if (!isBlank && !fenceEnds) {
        rows.push(sampleRow(scanner, afterBlank));
        cellCount += scanner.fieldCount;
      }
      afterBlank = isBlank;
    }
  } finally {
    scanner.close();
  }
  return { delimiter, rows, width: commonWidth(rows), complete: hasRoom() };
}

/** Returns whether a cell parses as a number, date or boolean, which column names rarely do. */
export function isTyped(cell: string): boolean {
  return Boolean(parseNumberText(cell) ?? parseDateText(cell)) || /^(true|false)$/i.test(cell);
}

export function share<Item>(items: readonly Item[], test: (item: Item) => boolean): number {
  return items.length === 0 ? 0 : items.filter(test).length / items.length;
}

export const isValue = (cell: string | undefined): cell is string => Boolean(cell) && !isNullWord(cell ?? '');

/** Returns whether a cell is a value other than a number, date or boolean. */
export const isText = (cell: string | undefined): cell is string => isValue(cell) && !isTyped(cell);

export const wordsOf = (cell: string): string[] => cell.split(/\s+/).filter(Boolean);

/** Returns the values in one column of the rows, without the missing ones. */
export function valuesAt(rows: readonly SampleRow[], field: number): string[] {
  return rows.map(({ cells }) => cells.at(field)).filter(isValue);
}

/** A `typed` column holds mostly numbers, dates or booleans, and a `text` column holds none. */
export type ColumnKind = 'typed' | 'text' | 'unclear';

export function columnKinds(rows: readonly SampleRow[], width: number): ColumnKind[] {
  return Array.from({ length: width }, (_, field) => {
    const values = valuesAt(rows, field);
    const typed = share(values, isTyped);
    return typed > 0.6 ? 'typed' : typed === 0 && values.length > 0 ? 'text' : 'unclear';
  });
}
