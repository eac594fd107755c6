import { isNullWord } from '../../values/null-words.js';
import type { CsvRecord } from '../records/csv-record.js';
import { isTyped, share } from '../layout/sample.js';

const COMPARED_LINES = 50;
const MIN_FITTING_SHARE = 0.8;

/**
 * Re-splits a multi-line quoted field into rows, as if its quotes were literal text. The first and last rows include
 * the record's other fields.
 */
function rowsWithin(record: CsvRecord, field: number, lines: string[], delimiter: string): string[][] {
  const cells = record.texts();
  const split = (line: string) => (delimiter === ' ' ? line.trim().split(/ +/) : line.split(delimiter));
  const inner = lines.slice(1, -1).filter((line) => line.trim() !== '');
  return [
    [...cells.slice(0, field), ...split(lines[0])],
    ...inner.slice(0, COMPARED_LINES).map(split),
    [...split(lines[lines.length - 1]), ...cells.slice(field + 1)],
  ];
}

function isSameKind(a: string, b: string): boolean {
  return [a, b].some((cell) => cell === '' || isNullWord(cell)) || isTyped(a) === isTyped(b);
}

function looksLikeRows(rows: string[][], field: number, width: number): boolean {
  const [first] = rows;
  if (width === 1) return rows.length > 2 && rows.slice(1, -1).every(([cell]) => isTyped(cell.trim()));
  // A line is prose, such as an address, if a space follows every delimiter and no cell is a number, date or boolean.
  const isProse = (cells: string[]) =>
    cells.slice(1).every((cell) => cell.startsWith(' ')) && !cells.some((cell) => isTyped(cell.trim()));
  const fits = (cells: string[]) =>
    cells.length === width &&
    !isProse(cells) &&
    share([...cells.keys()], (at) => at === field || isSameKind(cells[at].trim(), first.at(at)?.trim() ?? '')) >=
      MIN_FITTING_SHARE;
  return share(rows, fits) >= MIN_FITTING_SHARE;
}

/** Returns whether the lines of a quoted field look like table rows, which happens when two stray quotes pair up. */
export function swallowsRows(record: CsvRecord, delimiter: string, width: number): boolean {
  for (let field = 0; field < record.fieldCount; field++) {
    if (!record.isQuoted(field)) continue;
    const lines = record.bytes.toString('utf8', record.starts[field], record.ends[field]).split(/\r\n?|\n/);
    if (lines.length > 1 && looksLikeRows(rowsWithin(record, field, lines, delimiter), field, width)) return true;
  }
  return false;
}
