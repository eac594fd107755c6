import type { DateSystem } from '../../../values/serial-date.js';
import { damaged } from '../damage.js';
import { type CellStyle, spoolNumber } from './cell-format.js';
import { columnOf, referenceTo, rowOf } from './cell-reference.js';
import type { SheetSpooler } from './sheet-spooler.js';
import { SheetSize } from './workbook.js';
import { type Attributes, CellText, type XmlVisitor } from './xml.js';

/** What the sheets of a workbook share. */
export interface SharedParts {
  dateSystem: DateSystem;
  /** The shared string table, with each string JSON-encoded. */
  strings: string[];
  /** The cell styles, indexed by a cell's `s` attribute. */
  styles: CellStyle[];
}

/** Matches the end of a value or of a row. An empty value, which is a formula without a result, is left out. */
const CLOSING_TAG = /[^>]<\/(?:\w+:)?v>|<\/(?:\w+:)?(?:is|row)>/g;

/**
 * Counts a sheet's values by their closing tags, which is many times faster than parsing it. The sheet's own
 * `dimension` is no guide: it may be missing, and it includes cells that are only formatted. A tag that is split between
 * chunks is missed, which is too rare to matter.
 */
export async function measureSheet(chunks: AsyncIterable<Buffer>): Promise<SheetSize> {
  const size = new SheetSize();
  let values = 0;
  for await (const chunk of chunks) {
    for (const tag of chunk.toString('latin1').match(CLOSING_TAG) ?? []) {
      if (!tag.endsWith('row>')) values++;
      else {
        size.addRows(values);
        values = 0;
      }
    }
  }
  return size;
}

/** Interprets the XML of one sheet of an .xlsx file. */
export class XlsxSheetReader implements XmlVisitor {
  private readonly content = new CellText();
  private cell: Attributes = {};
  private hasFormula = false;
  private row = 0;
  private column = 0;

  constructor(
    private readonly shared: SharedParts,
    private readonly spooler: SheetSpooler,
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
    } else if (name === 'mergeCell') {
      const [first, last = first] = (attributes.ref ?? '').split(':');
      this.spooler.addMerge({ column: columnOf(first), row: rowOf(first), lastRow: rowOf(last) });
    }
  }

  text(text: string): void {
    this.content.text(text);
  }

  close(name: string): void {
    this.content.close(name);
    if (name === 'c') this.addCell(this.content.take());
    else if (name === 'row') this.spooler.endRow(this.row);
  }

  private addCell(text: string): void {
    const { row, column, spooler } = this;
    const { t: type = 'n', s: styleIndex = 0 } = this.cell;
    if (type === 'e') spooler.errors.add(referenceTo(row, column));
    else if (text === '') {
      if (this.hasFormula && type !== 'str') spooler.uncalculated.add(referenceTo(row, column));
    } else if (type === 'n') {
      const style = this.shared.styles.at(Number(styleIndex));
      spooler.addNumber(row, column, spoolNumber(text, style?.format ?? 'plain', this.shared.dateSystem), style?.unit);
    } else spooler.add(row, column, this.spoolText(type, text));
  }

  private spoolText(type: string, text: string): string {
    if (type === 'b') return String(text === '1' || text === 'true');
    if (type !== 's') return JSON.stringify(text);
    const shared = this.shared.strings[Number(text)] as string | undefined;
    if (shared !== undefined) return shared;
    throw damaged('workbook', `the text of cell ${referenceTo(this.row, this.column)} is missing`);
  }
}
