import type { WarningCode, Warning } from '../../../../shared/codes/codes.js';
import { plural, quote } from '../../../../shared/messages.js';
import { TableError } from '../../errors.js';
import type { ByteSource } from '../records/byte-source.js';
import { isFiller } from '../../column-names.js';
import type { Layout } from './layout.js';
import { MAX_RECORD_BYTES, RecordScanner } from '../records/record-scanner.js';
import { swallowsRows } from './swallowed-rows.js';
import type { Rows } from '../records/table-source.js';
import { Places } from '../records/places.js';

/** Iterates over the rows of a delimited file, and records every skipped line for the warnings. */
export class RowReader implements Rows {
  readonly record: RecordScanner;
  rowCount = 0;
  bytesRead = 0;

  private readonly blank = new Places();
  private readonly malformed = new Places();
  private readonly repeatedHeaders = new Places();
  private readonly swallowed = new Places();
  /** This stays false if the only blank rows are empty lines at the end of the file, which get no warning. */
  private blankRowsMatter = false;
  /**
   * The line of the latest row if it looks like a totals row, or else 0. The row is kept, because this is only a guess.
   */
  private totalsLine = 0;
  private readonly firstNameBytes: number;

  /** If `onBadRow` is undefined, error messages do not suggest that option. */
  constructor(
    source: ByteSource,
    private readonly layout: Layout,
    private readonly onBadRow?: 'fail' | 'skip' | 'pad',
  ) {
    this.record = new RecordScanner(source(), layout.delimiter, source.spool, source.unquoted);
    this.record.skipLines(layout.skipRows);
    if (layout.header) this.record.next();
    this.firstNameBytes = layout.header && layout.namedWidth > 1 ? this.record.ends[0] - this.record.starts[0] : -1;
  }

  /** Advances to the next row. `onBlank` is called for each blank line that is skipped. */
  next(onBlank?: (fieldCount: number) => void): boolean {
    const { record } = this;
    while (record.next()) {
      if (record.quotedLineBreaks > 0) this.checkQuotedLines();
      if (!record.fault && this.isBlank()) {
        this.blank.add(record.line);
        onBlank?.(record.fieldCount);
        this.blankRowsMatter ||= record.fieldCount > 1;
      } else if (record.fault || !this.hasRightWidth()) {
        if (this.onBadRow !== 'skip') throw this.malformedRow();
        this.malformed.add(record.line);
      } else if (this.repeatsHeader()) {
        this.repeatedHeaders.add(record.line);
      } else {
        this.blankRowsMatter ||= this.blank.count > 0;
        this.rowCount++;
        this.totalsLine = this.startsWithTotal() ? record.line : 0;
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
    const totals = `The last row, on line ${this.totalsLine}, looks like totals and was kept. Remove it if it is not data.`;
    const swallowed =
      `Quotes join lines that look like rows of their own into one value: ${this.swallowed.describe('line')}. ` +
      'If the quotes are part of the text, pass quote=none.';
    return [
      ...(this.swallowed.count > 0 ? [{ code: 'rows_in_quotes' as const, message: swallowed }] : []),
      ...(this.totalsLine ? [{ code: 'totals_row' as const, message: totals }] : []),
      ...skipped('bad_rows_skipped', 'malformed row', this.malformed),
      ...skipped('repeated_headers_skipped', 'repeated header', this.repeatedHeaders),
      ...(this.blankRowsMatter ? skipped('blank_rows_skipped', 'blank row', this.blank) : []),
    ];
  }

  private checkQuotedLines(): void {
    const { record, layout } = this;
    if (!swallowsRows(record, layout.delimiter, Math.max(layout.names.length, layout.commonWidth))) return;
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

  /**
   * Extra empty fields are accepted only if most rows have them. In a single row they may mean that its values are
   * shifted.
   */
  private hasRightWidth(): boolean {
    const { fieldCount } = this.record;
    const { names, requiredWidth, commonWidth } = this.layout;
    if (fieldCount <= names.length) return fieldCount >= requiredWidth;
    return fieldCount === commonWidth && this.isFillerFrom(names.length);
  }

  private startsWithTotal(): boolean {
    const { record } = this;
    const initial = String.fromCharCode(record.bytes[record.starts[0]]);
    return 'TtGgSs'.includes(initial) && /^((grand )?totals?|sum):?$/i.test(record.text(0));
  }

  private repeatsHeader(): boolean {
    const { record } = this;
    if (record.ends[0] - record.starts[0] !== this.firstNameBytes) return false;
    return this.layout.header?.every((name, field) => record.text(field) === name) ?? false;
  }

  private malformedRow(): TableError {
    const { line, fault, fieldCount, quotedLineBreaks } = this.record;
    const { header, names, delimiter, skipRows } = this.layout;
    const advice = this.onBadRow ? ', or pass onBadRow=skip to drop such rows.' : '.';
    const strayQuotes = this.onBadRow ? ' If quotes are part of the text, pass quote=none.' : '';
    if (fault === 'unclosed_quote') {
      const cause = `The row on line ${line} opens a quote that is never closed.`;
      return new TableError(fault, `${cause} Close it, and write a quote within quotes as ""${advice}${strayQuotes}`);
    }
    if (fault) return new TableError(fault, `Line ${line} is over ${MAX_RECORD_BYTES >> 20} MB. Shorten it${advice}`);
    const wrongStart =
      this.onBadRow && this.rowCount === 0 ? ' If the table was misjudged, pass delimiter or skipRows.' : '';
    return new TableError(
      'ragged_row',
      `Line ${line} has ${plural(fieldCount, 'field')}, but the ${header ? 'header' : 'first row'} on line ` +
        `${skipRows + 1} has ${names.length}. Give each row every field and quote values that hold ` +
        `${quote(delimiter)}${advice}${wrongStart}${quotedLineBreaks > 0 ? strayQuotes : ''}`,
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
