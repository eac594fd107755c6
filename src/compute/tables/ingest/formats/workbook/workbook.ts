import type { DateSystem } from '../../../values/serial-date.js';
import type { SheetSpooler } from './sheet-spooler.js';

/** Counts a sheet's values, apart for those that are alone in their row, as lines of prose are. */
export class SheetSize {
  inTable = 0;
  alone = 0;

  addRows(values: number, rows = 1): void {
    if (values === 1) this.alone += rows;
    else this.inTable += values * rows;
  }
}

export interface Sheet {
  name: string;
  hidden: boolean;
  measure(): SheetSize | Promise<SheetSize>;
  /** Passes on the cells, row by row from the top. */
  read(spooler: SheetSpooler): void | Promise<void>;
}

/** A workbook of any format. Chart sheets are left out, because they have no cells. */
export interface Workbook {
  format: 'xlsx' | 'xls' | 'ods';
  dateSystem: DateSystem;
  sheets: Sheet[];
}
