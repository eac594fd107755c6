import type { ColumnType } from '../../../ml/data/frame.js';
import type { Warning } from '../../../../shared/codes/codes.js';
import type { Dialect } from '../../table-schema.js';
import type { DateSystem } from '../../values/serial-date.js';
import type { CsvRecord } from './csv-record.js';

/** A cursor for one pass over a table's rows. */
export interface Rows {
  /** The current row. */
  readonly record: CsvRecord & { close(): void };
  readonly rowCount: number;
  /** The total size of the rows read so far. */
  readonly bytesRead: number;
  /** Advances to the next row. `onBlank` is called for each blank line that is skipped on the way. */
  next(onBlank?: (fieldCount: number) => void): boolean;
  warnings(): Warning[];
}

/** A file of any format, exposed as rows of text cells that can be read more than once. */
export interface TableSource {
  names: string[];
  /** Columns from this index on have no name, and are dropped if they turn out to be empty. */
  namedWidth: number;
  bytes: number;
  form: Omit<Dialect, 'compression' | 'decimal' | 'dateOrder'>;
  warnings: Warning[];
  /** The column types that the file declares. The `types` option overrides them. */
  ownTypes?: (ColumnType | undefined)[];
  /** For each column, true if the file types all its values as strings, as JSON can. */
  onlyStrings?: boolean[];
  /**
   * For each column, the unit that the file shows beside numbers which it stores bare: in a workbook's cell format, or
   * in a header's row of units. `%` means that they are fractions: 0.12 is shown as 12%.
   */
  ownUnits?: (string | undefined)[];
  dateSystem?: DateSystem;
  openRows(): Rows;
}
