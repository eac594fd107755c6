import { TableError } from '../../../errors.js';
import { Places } from '../../records/places.js';
import { MAX_RECORD_BYTES } from '../../records/record-scanner.js';
import { damaged } from '../damage.js';
import type { ScratchFile } from '../scratch-file.js';
import { SPOOL_DELIMITER } from '../spool.js';
import { referenceTo } from './cell-reference.js';
import type { Merge } from './merged-cells.js';

/** These are Excel's limits on the size of a sheet. */
export const [LAST_ROW, LAST_COLUMN] = [1_048_576, 16_384];
const MAX_MERGES = 2_000_000;

/** Writes a sheet of any format to a spool whose line numbers are its row numbers. Rows and columns count from 1. */
export class SheetSpooler {
  /** [firstField, endField) is the 0-based range of the columns that hold a value. */
  firstField = Infinity;
  endField = 0;
  readonly errors = new Places();
  readonly uncalculated = new Places();
  readonly merges: Merge[] = [];

  /** For each column, a unit and by how many numbers it leads. This is Boyer and Moore's majority vote. */
  private readonly votes: ({ unit: string | undefined; lead: number } | undefined)[] = [];
  private cells: string[] = [];
  private rowLength = 0;
  private linesWritten = 0;

  constructor(private readonly file: ScratchFile) {}

  /** For each column of the table, the unit that most of its numbers are shown in. */
  get units(): (string | undefined)[] {
    return Array.from(this.votes.slice(this.firstField + 1), (vote) => (vote?.lead ? vote.unit : undefined));
  }

  add(row: number, column: number, spooled: string): void {
    if (spooled === '' || spooled === '""') return;
    if (!(column >= 1 && column <= LAST_COLUMN && row > this.linesWritten && row <= LAST_ROW)) {
      throw damaged('workbook', `cell ${referenceTo(row, column)} is out of place`);
    }
    if ((this.rowLength += Buffer.byteLength(spooled)) > MAX_RECORD_BYTES) {
      throw new TableError('row_too_long', `Row ${row} is over ${MAX_RECORD_BYTES >> 20} MB. Shorten it.`);
    }
    this.cells[column - 1] = spooled;
    this.firstField = Math.min(this.firstField, column - 1);
    this.endField = Math.max(this.endField, column);
  }

  addNumber(row: number, column: number, spooled: string, unit: string | undefined): void {
    this.add(row, column, spooled);
    const vote = (this.votes[column] ??= { unit, lead: 0 });
    if (vote.lead === 0) vote.unit = unit;
    vote.lead += vote.unit === unit ? 1 : -1;
  }

  addMerge(merge: Merge): void {
    if (!(merge.lastRow > merge.row) || this.merges.push(merge) <= MAX_MERGES) return;
    throw new TableError('file_too_large', 'The sheet has too many merged cells. Save it as CSV.');
  }

  endRow(row: number): void {
    if (this.cells.length === 0) return;
    this.file.writeText(`${'\n'.repeat(row - this.linesWritten - 1)}${this.cells.join(SPOOL_DELIMITER)}\n`);
    this.linesWritten = row;
    this.cells = [];
    this.rowLength = 0;
  }
}
