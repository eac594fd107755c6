import { TableError } from '../../../errors.js';
import type { DateSystem } from '../../../values/serial-date.js';
import { damaged, passwordProtected } from '../damage.js';
import { builtInStyle, type CellStyle, customStyle } from './cell-format.js';
import { openCompoundFile } from './compound-file.js';
import type { Merge } from './merged-cells.js';

/** These are types of record in Excel's binary format, BIFF8. */
const [OPENING, END, PASSWORD, DATE_SYSTEM] = [0x809, 0xa, 0x2f, 0x22];
const [SHEET, FORMAT, STYLE, MERGES] = [0x85, 0x41e, 0xe0, 0xe5];
/** These records start with a cell's row, column and style. The second set is of those that may hold a number. */
const OTHER_CELLS = new Set([0xfd, 0x204, 0xd6, 0x201, 0x205]);
const NUMBERS = new Set([0x203, 0x27e, 0x6]);
const [NUMBER_RUN, BLANK_RUN] = [0xbd, 0xbe];
const EXCEL_97 = 0x600;
/** The library fills a grid up to each sheet's last cell, however empty it is. */
const MAX_GRID_CELLS = 20_000_000;

/** What xls-reader leaves out of a sheet. */
export interface SheetLooks {
  dateSystem: DateSystem;
  merges: Merge[];
  /** The styles of numbers that are not plain, by `cellKey`. */
  styles: Map<number, CellStyle>;
}

/** Rows and columns count from 0. */
export const cellKey = (row: number, column: number): number => row * 256 + column;

function* recordsFrom(stream: Buffer, start: number): Iterable<[type: number, data: Buffer]> {
  for (let at = start; stream.readUInt16LE(at) !== END;) {
    const end = at + 4 + stream.readUInt16LE(at + 2);
    yield [stream.readUInt16LE(at), stream.subarray(at + 4, end)];
    at = end;
  }
}

interface Globals {
  dateSystem: DateSystem;
  styles: CellStyle[];
  sheetStarts: number[];
}

function readGlobals(stream: Buffer): Globals {
  let dateSystem: DateSystem = 1900;
  const custom = new Map<number, CellStyle>();
  const formatIds: number[] = [];
  const sheetStarts: number[] = [];
  for (const [type, data] of recordsFrom(stream, 0)) {
    if (type === PASSWORD) throw passwordProtected();
    if (type === FORMAT)
      custom.set(data.readUInt16LE(0), customStyle(data.toString(data[4] & 1 ? 'utf16le' : 'latin1', 5)));
    else if (type === DATE_SYSTEM && data.readUInt16LE(0) === 1) dateSystem = 1904;
    else if (type === STYLE) formatIds.push(data.readUInt16LE(2));
    else if (type === SHEET && data[5] === 0) sheetStarts.push(data.readUInt32LE(0));
  }
  if (new Set(sheetStarts).size < sheetStarts.length) throw damaged('workbook', 'its sheets overlap');
  return { dateSystem, styles: formatIds.map((id) => custom.get(id) ?? builtInStyle(id)), sheetStarts };
}

function readSheet(stream: Buffer, start: number, { dateSystem, styles }: Globals): SheetLooks & { gridCells: number } {
  const looks: SheetLooks = { dateSystem, merges: [], styles: new Map() };
  let [rows, columns] = [0, 0];
  for (const [type, data] of recordsFrom(stream, start)) {
    const word = (index: number) => data.readUInt16LE(2 * index);
    if (type === MERGES) {
      for (let at = 1; at < 4 * word(0); at += 4) {
        looks.merges.push({ row: word(at) + 1, lastRow: word(at + 1) + 1, column: word(at + 2) + 1 });
      }
    }
    const isRun = type === NUMBER_RUN || type === BLANK_RUN;
    if (!isRun && !NUMBERS.has(type) && !OTHER_CELLS.has(type)) continue;
    const count = isRun ? (data.length - 6) / (type === NUMBER_RUN ? 6 : 2) : 1;
    [rows, columns] = [Math.max(rows, word(0) + 1), Math.max(columns, word(1) + count)];
    if (type !== NUMBER_RUN && !NUMBERS.has(type)) continue;
    for (let at = 0; at < count; at++) {
      const style = styles.at(word(2 + 3 * at));
      if (style && (style.unit ?? style.format !== 'plain')) looks.styles.set(cellKey(word(0), word(1) + at), style);
    }
  }
  return { ...looks, gridCells: rows * columns };
}

/**
 * Reads the merges and number formats of each sheet. It also refuses what the library would misread or choke on: a
 * password, an older version, and a huge empty grid.
 */
export function readLooks(file: Buffer): SheetLooks[] {
  const streamOf = openCompoundFile(file);
  // An .xlsx file with a password is kept in this container too.
  if (streamOf('EncryptedPackage')) throw passwordProtected();
  const stream = streamOf('Workbook');
  if (stream?.readUInt16LE(0) !== OPENING || stream.readUInt16LE(4) !== EXCEL_97) {
    const message = 'The file is an Office document, but no workbook of Excel 97 or later. Save it as .xlsx or CSV.';
    throw new TableError('unsupported_format', message);
  }
  const globals = readGlobals(stream);
  let gridCells = 0;
  return globals.sheetStarts.map((start) => {
    const sheet = readSheet(stream, start, globals);
    if ((gridCells += sheet.gridCells) <= MAX_GRID_CELLS) return sheet;
    throw new TableError('file_too_large', 'The .xls file has too many cells. Save it as .xlsx or CSV.');
  });
}
