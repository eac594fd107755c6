import { Cell } from '../types/cell.js';
import type { ColumnSurvey } from '../types/column-survey.js';
import type { ColumnWriter } from '../types/column-writer.js';
import { CsvRecord } from '../records/csv-record.js';
import type { Rows } from '../records/table-source.js';

/** The block size must divide `BATCH_ROWS`. */
const BLOCK_ROWS = 64;

/**
 * A small block of rows that is processed column by column, so that each column's state stays in the CPU cache even in
 * a wide table.
 */
export class RowBlock {
  size = 0;
  private firstRow = 1;
  private readonly records = Array.from({ length: BLOCK_ROWS }, () => new CsvRecord());
  private readonly cell = new Cell();

  fill(rows: Rows): boolean {
    this.firstRow = rows.rowCount + 1;
    for (this.size = 0; this.size < BLOCK_ROWS && rows.next(); this.size++)
      this.records[this.size].takeOver(rows.record);
    return this.size > 0;
  }

  survey(field: number, survey: ColumnSurvey): void {
    const { cell, records, size, firstRow } = this;
    for (let index = 0; index < size; index++) {
      cell.load(records[index], field);
      survey.add(cell, firstRow + index);
    }
  }

  write(field: number, writer: ColumnWriter, offset: number, survey: ColumnSurvey | undefined): void {
    const { cell, records, size, firstRow } = this;
    for (let index = 0; index < size; index++) {
      cell.load(records[index], field);
      survey?.add(cell, firstRow + index);
      writer.write(cell, offset + index);
    }
  }
}
