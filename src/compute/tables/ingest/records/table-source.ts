import type { ColumnType } from '../../../ml/data/frame.js';
import type { Warning } from '../../../../shared/codes/codes.js';
import type { Dialect } from '../../table-schema.js';
import type { DateSystem } from '../../values/serial-date.js';
import type { RecordScanner } from './record-scanner.js';

/** One pass over a table's rows. */
export interface Rows {
  /** The current row. */
  readonly record: RecordScanner;
  readonly rowCount: number;
  /** The size of the rows so far. */
  readonly bytesRead: number;
  next(): boolean;
  warnings(): Warning[];
}

/** A file of any format as rows of cells, which can be read more than once. */
export interface TableSource {
  names: string[];
  /** Columns from here on have no name, and are dropped if they turn out to be empty. */
  namedWidth: number;
  bytes: number;
  form: Omit<Dialect, 'compression' | 'decimal' | 'dateOrder'>;
  warnings: Warning[];
  /** The types that the file declares. The `types` option outranks them. */
  ownTypes?: ColumnType[];
  /** For each column, whether the file marks all its values as strings. */
  onlyStrings?: boolean[];
  dateSystem?: DateSystem;
  openRows(): Rows;
}
