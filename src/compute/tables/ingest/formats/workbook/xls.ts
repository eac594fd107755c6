import { readFile, stat } from 'node:fs/promises';
import type { Cell, Sheet as Grid } from 'xls-reader';
import { TableError } from '../../../errors.js';
import { SECONDS_PER_DAY } from '../../../values/date-text.js';
import { asDamage, passwordProtected } from '../damage.js';
import { spoolNumber } from './cell-format.js';
import { referenceTo } from './cell-reference.js';
import type { SheetSpooler } from './sheet-spooler.js';
import { type Sheet, SheetSize, type Workbook } from './workbook.js';

/** The library holds the whole workbook in memory, at many times the size of the file. */
const MAX_MEGABYTES = 64;
const SERIAL_OF_1970 = 25_569;

/* eslint-disable no-control-regex */
/** Matches the record that opens a workbook of Excel 97 or later, and captures a password record behind it. */
const OPENING_RECORD = /\x09\x08[\x08\x10]\0\0\x06\x05\0(?:[^]{12}(?:\x86\0\0\0)?(\x2f\0))?/;
/* eslint-enable no-control-regex */
/** An .xlsx file with a password is stored under this name, in the same kind of container as an .xls file. */
const ENCRYPTED_PACKAGE = Buffer.from('EncryptedPackage', 'utf16le');

/** The library would read an encrypted or older workbook as if it were a current one. */
function refuseUnreadable(bytes: Buffer): void {
  const opening = OPENING_RECORD.exec(bytes.toString('latin1'));
  if (opening ? opening[1] : bytes.includes(ENCRYPTED_PACKAGE)) throw passwordProtected();
  if (opening) return;
  const message = 'The file is an Office document, but no workbook of Excel 97 or later. Save it as .xlsx or CSV.';
  throw new TableError('unsupported_format', message);
}

/** The library gives no number formats, so a time on the day before the first date is taken for a time of day. */
function spoolDate(date: Date): string {
  const serial = date.getTime() / 1000 / SECONDS_PER_DAY + SERIAL_OF_1970;
  return Number.isNaN(serial) ? '' : spoolNumber(String(serial), serial < 1 ? 'time' : 'date', 1900);
}

function addCell(spooler: SheetSpooler, row: number, column: number, cell: Cell): void {
  if (cell === null) return;
  if (cell instanceof Date) spooler.add(row, column, spoolDate(cell));
  else if (typeof cell === 'object') spooler.errors.add(referenceTo(row, column));
  else spooler.add(row, column, typeof cell === 'string' ? JSON.stringify(cell) : String(cell));
}

function toSheet({ name, visibility, rows }: Grid): Sheet {
  return {
    name,
    hidden: visibility !== 'visible',
    measure() {
      const size = new SheetSize();
      for (const cells of rows) size.addRows(cells.filter((cell) => cell !== null && cell !== '').length);
      return size;
    },
    read(spooler) {
      for (const [row, cells] of rows.entries()) {
        for (const [column, cell] of cells.entries()) addCell(spooler, row + 1, column + 1, cell);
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
  refuseUnreadable(bytes);
  const library = await import('xls-reader');
  try {
    return { format: 'xls', dateSystem: 1900, sheets: library.readXls(bytes).sheets.map(toSheet) };
  } catch (error) {
    throw asDamage('workbook', error);
  }
}
