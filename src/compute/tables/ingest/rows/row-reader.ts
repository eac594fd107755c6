import type { WarningCode, Warning } from '../../../../shared/codes/codes.js';
import { plural, quote } from '../../../../shared/messages.js';
import { TableError } from '../../errors.js';
import type { ByteSource } from '../records/byte-source.js';
import { isFiller } from '../../column-names.js';
import type { Layout } from '../layout/layout.js';
import { isBlankRecord } from '../layout/sample.js';
import type { ReadOptions } from '../records/read-options.js';
import { type Ending, scanBody } from './ending.js';
import type { RaggedRows } from './ragged-rows.js';
import { MAX_RECORD_BYTES, type RecordScanner } from '../records/record-scanner.js';
import { swallowsRows } from './swallowed-rows.js';
import type { Rows } from '../records/table-source.js';
import { Places } from '../records/places.js';

/** Everything that detection found out about a delimited file. */
export interface FoundTable {
  source: ByteSource;
  layout: Layout;
  ending: Ending;
  ragged: RaggedRows;
}

/** A malformed row is taken for a possible footer if at most this many lines follow it. */
const MAX_FOOTER_LINES = 20;

/** Iterates over the rows of a delimited file, and records every skipped line for the warnings. */
export class RowReader implements Rows {
  readonly record: RecordScanner;
  rowCount = 0;
  bytesRead = 0;

  private readonly blank = new Places();
  private readonly malformed = new Places();
  private readonly repeatedHeaders = new Places();
  private readonly swallowed = new Places();
  private readonly padded = new Places();
  private readonly trimmed = new Places();
  /** This stays false if the only blank rows are empty lines at the end of the file, which get no warning. */
  private blankRowsMatter = false;
  private readonly layout: Layout;
  /** The sizes of the header rows' first cells, which rule out most rows as repeated headers without decoding them. */
  private readonly firstNameBytes: number[];

  constructor(
    private readonly table: FoundTable,
    private readonly onBadRow: ReadOptions['onBadRow'],
  ) {
    const { source, layout } = table;
    this.layout = layout;
    this.record = scanBody(source, layout);
    this.firstNameBytes = layout.namedWidth > 1 ? layout.header.map(({ firstBytes }) => firstBytes) : [];
  }

  /** Advances to the next row. `onBlank` is called for each blank line that is skipped. */
  next(onBlank?: (fieldCount: number) => void): boolean {
    const { record } = this;
    const { lastLine, totals } = this.table.ending;
    while (record.next() && record.line <= lastLine) {
      if (totals.size > 0 && totals.has(record.line)) continue;
      if (record.quotedLineBreaks > 0) this.checkQuotedLines();
      if (!record.fault && this.isBlank()) {
        this.blank.add(record.line);
        onBlank?.(record.fieldCount);
        this.blankRowsMatter ||= record.fieldCount > 1;
      } else if (!record.fault && this.repeatsHeader()) {
        this.repeatedHeaders.add(record.line);
      } else if (record.fault || !this.acceptWidth()) {
        if (this.onBadRow !== 'skip') throw this.malformedRow();
        this.malformed.add(record.line);
      } else {
        this.blankRowsMatter ||= this.blank.count > 0;
        this.rowCount++;
        this.bytesRead += record.ends[record.fieldCount - 1] - record.starts[0] + 1;
        return true;
      }
    }
    if (this.rowCount === 0) throw this.noRows();
    return false;
  }

  warnings(): Warning[] {
    const skipped = (code: WarningCode, noun: string, places: Places) => {
      const message = `Skipped ${plural(places.count, noun)}: ${places.describe('line')}.`;
      return places.count > 0 ? [{ code, message }] : [];
    };
    const padded =
      `Missing values were given to the last columns of ${plural(this.padded.count, 'short row')}: ` +
      `${this.padded.describe('line')}. To refuse such rows, pass onBadRow=fail.`;
    const trimmed = `A delimiter at the end made an empty field, which was dropped: ${this.trimmed.describe('line')}.`;
    const swallowed =
      `Quotes join lines that look like rows of their own into one value: ${this.swallowed.describe('line')}. ` +
      'If the quotes are part of the text, pass quote=none.';
    return [
      ...(this.swallowed.count > 0 ? [{ code: 'rows_in_quotes' as const, message: swallowed }] : []),
      ...(this.padded.count > 0 ? [{ code: 'short_rows_padded' as const, message: padded }] : []),
      ...(this.trimmed.count > 0 ? [{ code: 'extra_fields_dropped' as const, message: trimmed }] : []),
      ...skipped('bad_rows_skipped', 'malformed row', this.malformed),
      ...skipped('repeated_headers_skipped', 'repeated header', this.repeatedHeaders),
      ...(this.blankRowsMatter ? skipped('blank_rows_skipped', 'blank row', this.blank) : []),
    ];
  }

  private checkQuotedLines(): void {
    const { record, layout } = this;
    if (!swallowsRows(record, layout.delimiter, Math.max(layout.names.length, layout.body.width))) return;
    this.swallowed.add(`${record.line} to ${record.line + record.quotedLineBreaks}`);
  }

  private isBlank(): boolean {
    const { record, layout } = this;
    // In a one-column file, "" is a missing value and not a blank line.
    if (layout.names.length === 1 && record.isQuoted(0)) return false;
    const named = Math.min(record.fieldCount, layout.namedWidth);
    for (let field = 0; field < named; field++) if (!record.isBlank(field)) return false;
    return this.isFillerFrom(named);
  }

  private isFillerFrom(first: number): boolean {
    for (let field = first; field < this.record.fieldCount; field++) {
      if (!isFiller(this.record.text(field))) return false;
    }
    return true;
  }

  /** Returns whether the row has the table's width, or differs only in empty last fields, which is recorded. */
  private acceptWidth(): boolean {
    const { record, onBadRow } = this;
    const { fieldCount } = record;
    const { names, requiredWidth, body } = this.layout;
    if (fieldCount >= requiredWidth && fieldCount <= names.length) return true;
    const { ragged } = this.table;
    const isShort = fieldCount < requiredWidth;
    const accepted = isShort
      ? onBadRow === 'pad' || (onBadRow !== 'fail' && ragged.omitsLastFields(record))
      : (fieldCount === body.width && ragged.hasEmptyExtras(record)) ||
        (onBadRow !== 'fail' && ragged.addsLastDelimiter(record));
    if (accepted) (isShort ? this.padded : this.trimmed).add(record.line);
    return accepted;
  }

  private repeatsHeader(): boolean {
    const { record, firstNameBytes } = this;
    if (!firstNameBytes.includes(record.ends[0] - record.starts[0])) return false;
    // The lower rows of a header count only after its first row has been repeated.
    const rows = this.repeatedHeaders.count > 0 ? this.layout.header : this.layout.header.slice(0, 1);
    return rows.some(({ cells }) => cells.every((name, field) => record.text(field) === name));
  }

  /** Reads on, and suggests skipFooter if no row of the right width follows the malformed one. */
  private footerAdvice(): string {
    const { record, layout } = this;
    const first = record.line;
    let last = first + (record.fault ? 0 : record.quotedLineBreaks);
    while (record.next()) {
      if (isBlankRecord(record)) continue;
      if (record.fieldCount === layout.names.length || record.line > first + MAX_FOOTER_LINES) return '';
      last = record.line + (record.fault ? 0 : record.quotedLineBreaks);
    }
    return ` If the table ends above this line, pass skipFooter=${last - first + 1}.`;
  }

  private malformedRow(): TableError {
    const { line, fault, fieldCount, quotedLineBreaks } = this.record;
    const { header, names, delimiter, skipRows } = this.layout;
    const advice = ', or pass onBadRow=skip to drop such rows.';
    const strayQuotes = ' If quotes are part of the text, pass quote=none.';
    if (fault === 'unclosed_quote') {
      const cause = `The row on line ${line} opens a quote that is never closed.`;
      return new TableError(fault, `${cause} Close it, and write a quote within quotes as ""${advice}${strayQuotes}`);
    }
    if (fault) return new TableError(fault, `Line ${line} is over ${MAX_RECORD_BYTES >> 20} MB. Shorten it${advice}`);
    const remedy =
      fieldCount < names.length
        ? 'If it only leaves out empty last fields, pass onBadRow=pad. Otherwise give each row every field'
        : `Quote values that hold ${quote(delimiter)}`;
    const place =
      this.rowCount === 0 ? ' If the table was misjudged, pass delimiter or skipRows.' : this.footerAdvice();
    return new TableError(
      'ragged_row',
      `Line ${line} has ${plural(fieldCount, 'field')}, but the ${header.length > 0 ? 'header' : 'first row'} on line ` +
        `${skipRows + 1} has ${names.length}. ${remedy}${advice}${place}${quotedLineBreaks > 0 ? strayQuotes : ''}`,
    );
  }

  private noRows(): TableError {
    const cause =
      this.malformed.count > 0
        ? `Every row is malformed (${this.malformed.describe('line')}). Check the delimiter and skipRows options.`
        : `The file has a header on line ${this.layout.skipRows + 1} but no rows.`;
    return new TableError('no_rows', cause);
  }
}
