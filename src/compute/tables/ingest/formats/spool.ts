import type { Warning } from '../../../../shared/codes/codes.js';
import { TableError } from '../../errors.js';
import { fileSource } from '../records/byte-source.js';
import { MAX_RECORD_BYTES, RecordScanner } from '../records/record-scanner.js';
import type { Rows } from '../records/table-source.js';

/**
 * A spool is a temporary text file that JSON, XLSX and Parquet rows are written to, so that all formats share the CSV
 * type inference. It has one line for each row and tabs between cells. A cell is empty, a bare number or boolean, or a
 * JSON string.
 */
export const SPOOL_DELIMITER = '\t';

/**
 * Reads a spool in which every line is a row. The last cell of each line is the row's line number in the user's file.
 */
export class SpooledRows implements Rows {
  readonly record: RecordScanner;
  rowCount = 0;
  bytesRead = 0;

  constructor(path: string) {
    this.record = new RecordScanner(fileSource(path)(), SPOOL_DELIMITER, { firstField: 0, width: 0 });
  }

  next(): boolean {
    const { record } = this;
    if (!record.next()) return false;
    this.rowCount++;
    if (record.fault) {
      throw new TableError('row_too_long', `Row ${this.rowCount} is over ${MAX_RECORD_BYTES >> 20} MB. Shorten it.`);
    }
    const last = record.fieldCount - 1;
    record.line = Number(record.text(last));
    record.fieldCount = last;
    this.bytesRead += record.ends[last] - record.starts[0] + 1;
    return true;
  }

  warnings(): Warning[] {
    return [];
  }
}
