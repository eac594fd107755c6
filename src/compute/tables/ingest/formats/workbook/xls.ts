import { readFile, stat } from 'node:fs/promises';
import type { Cell, Sheet as Grid } from 'xls-reader';
import { TableError } from '../../../errors.js';
import { SECONDS_PER_DAY } from '../../../values/date-text.js';
import { asDamage } from '../damage.js';
import { spoolNumber } from './cell-format.js';
import { referenceTo } from './cell-reference.js';
import type { SheetSpooler } from './sheet-spooler.js';
import { type Sheet, SheetSize, type Workbook } from './workbook.js';
import { cellKey, readLooks, type SheetLooks } from './xls-looks.js';

/** The library holds the whole workbook in memory, at many times the size of the file. */
const MAX_MEGABYTES = 64;

/** The library counts dates from these days. */
const EPOCHS = { 1900: Date.UTC(1899, 11, 30), 1904: Date.UTC(1904, 0, 1) };

function addCell(spooler: SheetSpooler, row: number, column: number, cell: Cell, looks: SheetLooks): void {
  if (cell === null) return;
  if (typeof cell === 'string') spooler.add(row, column, JSON.stringify(cell));
  else if (typeof cell === 'boolean') spooler.add(row, column, String(cell));
  else if (typeof cell === 'number' || cell instanceof Date) {
    const { dateSystem } = looks;
    const style = looks.styles.get(cellKey(row - 1, column - 1));
    // A date goes back to its serial, so that times and durations are spelled as in an .xlsx file.
    const value = typeof cell === 'number' ? cell : (cell.getTime() - EPOCHS[dateSystem]) / 1000 / SECONDS_PER_DAY;
    spooler.addNumber(row, column, spoolNumber(String(value), style?.format ?? 'plain', dateSystem), style?.unit);
  } else spooler.errors.add(referenceTo(row, column));
}

function toSheet({ name, visibility, rows }: Grid, looks: SheetLooks): Sheet {
  return {
    name,
    hidden: visibility !== 'visible',
    measure() {
      const size = new SheetSize();
      for (const cells of rows) size.addRows(cells.filter((cell) => cell !== null && cell !== '').length);
      return size;
    },
    read(spooler) {
      for (const merge of looks.merges) spooler.addMerge(merge);
      for (const [row, cells] of rows.entries()) {
        for (const [column, cell] of cells.entries()) addCell(spooler, row + 1, column + 1, cell, looks);
        spooler.endRow(row + 1);
      }
    },
  };
}

export async function readXls(path: string): Promise<Workbook> {
  if ((await stat(path)).size > MAX_MEGABYTES << 20) {
    const message = `The .xls file is over ${MAX_MEGABYTES} MB. Save it as .xlsx without a password, or as CSV.`;
    throw new TableError('file_too_large', message);
  }
  const bytes = await readFile(path);
  const library = await import('xls-reader');
  try {
    const looks = readLooks(bytes);
    const sheets = library.readXls(bytes).sheets.map((grid, at) => toSheet(grid, looks[at]));
    return { format: 'xls', dateSystem: looks.at(0)?.dateSystem ?? 1900, sheets };
  } catch (error) {
    throw asDamage('workbook', error);
  }
}
