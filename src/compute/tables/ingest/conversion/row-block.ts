import { Cell } from '../types/cell.js';
import type { ColumnSurvey } from '../types/column-survey.js';
import type { ColumnWriter } from '../types/column-writer.js';
import { CsvRecord } from '../records/csv-record.js';
import type { Rows } from '../records/table-source.js';

/** Divides a batch evenly. */
const BLOCK_ROWS = 64;

/** A few rows that are read column by column, so that a column's state stays in the cache however wide the table. */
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
