import { TableError } from '../../../errors.js';
import { MAX_RECORD_BYTES } from '../../records/record-scanner.js';
import { Places } from '../../records/places.js';
import { spoolNumber } from './cell-format.js';
import { damaged } from '../damage.js';
import type { ScratchFile } from '../scratch-file.js';
import { SPOOL_DELIMITER } from '../spool.js';
import type { Workbook } from './workbook.js';
import { type Attributes, CellText, type XmlVisitor } from './xml.js';

/** These are Excel's limits on the size of a sheet. */
const [LAST_ROW, LAST_COLUMN] = [1_048_576, 16_384];

/** Returns the 1-based column of a cell reference: C7 is in column 3. */
function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) > 64; at++) column = column * 26 + (reference.charCodeAt(at) & 31);
  return column;
}

/** Writes a sheet to a spool whose line numbers are the sheet's row numbers. */
export class SheetSpooler implements XmlVisitor {
  /** [firstField, endField) is the 0-based range of the columns that hold a value. */
  firstField = Infinity;
  endField = 0;
  readonly errors = new Places();
  readonly uncalculated = new Places();

  private readonly content = new CellText();
  private cells: string[] = [];
  private cell: Attributes = {};
  private hasFormula = false;
  private row = 0;
  private column = 0;
  private rowLength = 0;
  private linesWritten = 0;

  constructor(
    private readonly workbook: Workbook,
    private readonly file: ScratchFile,
  ) {}

  open(name: string, attributes: Attributes): void {
    this.content.open(name);
    if (name === 'f') this.hasFormula = true;
    else if (name === 'row') {
      this.row = Number(attributes.r ?? this.row + 1);
      this.column = 0;
    } else if (name === 'c') {
      this.cell = attributes;
      this.hasFormula = false;
      this.column = attributes.r ? columnOf(attributes.r) : this.column + 1;
    }
  }

  text(text: string): void {
    this.content.text(text);
  }

  close(name: string): void {
    this.content.close(name);
    if (name === 'c') this.addCell(this.spoolCell(this.content.take()));
    else if (name === 'row' && this.cells.length > 0) this.writeRow();
  }

  private get place(): string {
    return this.cell.r?.slice(0, 10) ?? `R${this.row}C${this.column}`;
  }

  private spoolCell(text: string): string {
    const { t: type = 'n', s: style = 0 } = this.cell;
    const { sharedStrings, formats, dateSystem } = this.workbook;
    if (type === 'e') this.errors.add(this.place);
    else if (text === '' && this.hasFormula && type !== 'str') this.uncalculated.add(this.place);
    if (type === 'e' || text === '') return '';
    if (type === 'n') return spoolNumber(text, formats.at(Number(style)) ?? 'plain', dateSystem);
    if (type === 'b') return String(text === '1' || text === 'true');
    if (type !== 's') return JSON.stringify(text);
    const shared = sharedStrings[Number(text)] as string | undefined;
    if (shared === undefined) throw damaged('workbook', `the text of cell ${this.place} is missing`);
    return shared === '""' ? '' : shared;
  }

  private addCell(spooled: string): void {
    const { column, row } = this;
    if (spooled === '') return;
    if (column < 1 || column > LAST_COLUMN || !(row > this.linesWritten && row <= LAST_ROW)) {
      throw damaged('workbook', `cell ${this.place} is out of place`);
    }
    if ((this.rowLength += Buffer.byteLength(spooled)) > MAX_RECORD_BYTES) {
      throw new TableError('row_too_long', `Row ${row} is over ${MAX_RECORD_BYTES >> 20} MB. Shorten it.`);
    }
    this.cells[column - 1] = spooled;
    this.firstField = Math.min(this.firstField, column - 1);
    this.endField = Math.max(this.endField, column);
  }

  private writeRow(): void {
    this.file.writeText(`${'\n'.repeat(this.row - this.linesWritten - 1)}${this.cells.join(SPOOL_DELIMITER)}\n`);
    this.linesWritten = this.row;
    this.cells = [];
    this.rowLength = 0;
  }
}
