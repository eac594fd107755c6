import { TableError } from '../../../errors.js';
import { splitAmount } from '../../../values/amount-text.js';
import { MAX_RECORD_BYTES } from '../../records/record-scanner.js';
import { damaged, passwordProtected } from '../damage.js';
import type { ZipArchive } from '../zip-archive.js';
import { spoolNumber } from './cell-format.js';
import { referenceTo } from './cell-reference.js';
import { LAST_COLUMN, LAST_ROW, type SheetSpooler } from './sheet-spooler.js';
import { type Sheet, SheetSize, type Workbook } from './workbook.js';
import { type Attributes, cellTooLong, visitXml, type XmlVisitor } from './xml.js';

const [CONTENT, MANIFEST] = ['content.xml', 'META-INF/manifest.xml'];
const MAX_SHEETS = 10_000;
const CELLS = new Set(['table-cell', 'covered-table-cell']);
const WHITESPACE = new Map(Object.entries({ s: ' ', tab: '\t', 'line-break': '\n' }));

/** A run of equal cells that are not empty. */
interface Run {
  column: number;
  count: number;
  attributes: Attributes;
  text: string;
  paragraphs: number;
}

/** A run of equal rows. `sheet` counts from 0. */
type OnRows = (rows: { sheet: number; row: number; count: number; runs: Run[] }) => void;

const countOf = (attribute: string | undefined): number => Math.max(1, Math.floor(Number(attribute)) || 1);

/** Walks the sheets of content.xml. Repeats are not expanded, as a sheet often ends in a million empty rows. */
class ContentReader implements XmlVisitor {
  readonly sheets: { name: string; hidden: boolean }[] = [];
  private readonly hiddenStyles = new Set<string | undefined>();
  private readonly parents: string[] = [];
  private style: string | undefined;
  private rows = { row: 1, count: 0, runs: [] as Run[] };
  private column = 1;
  private cell: (Run & { depth: number }) | undefined;

  constructor(private readonly onRows: OnRows) {}

  open(name: string, attributes: Attributes): void {
    const depth = this.parents.push(name);
    if (this.cell) {
      if (name === 'p' && depth === this.cell.depth + 1 && this.cell.paragraphs++ > 0) this.text('\n');
      this.text(WHITESPACE.get(name)?.repeat(Math.min(countOf(attributes['text:c']), LAST_COLUMN)) ?? '');
    } else if (CELLS.has(name)) {
      const count = countOf(attributes['table:number-columns-repeated']);
      this.cell = { column: this.column, count, attributes, text: '', depth, paragraphs: 0 };
      this.column += count;
    } else if (name === 'table-row') {
      const count = countOf(attributes['table:number-rows-repeated']);
      this.rows = { row: this.rows.row + this.rows.count, count, runs: [] };
      this.column = 1;
    } else if (name === 'table' && this.parents.at(-2) === 'spreadsheet') {
      const hidden = this.hiddenStyles.has(attributes['table:style-name']);
      const count = this.sheets.push({ name: attributes['table:name'] ?? '', hidden });
      if (count > MAX_SHEETS) throw damaged('workbook', 'it has too many sheets');
      this.rows = { row: 1, count: 0, runs: [] };
    } else if (name === 'style') this.style = attributes['style:name'];
    else if (name === 'table-properties' && attributes['table:display'] === 'false') this.hiddenStyles.add(this.style);
  }

  /** Only the cell's own paragraphs count, and not those of a comment or drawing in it. */
  text(text: string): void {
    if (!this.cell || this.parents[this.cell.depth] !== 'p') return;
    if ((this.cell.text += text).length > MAX_RECORD_BYTES) throw cellTooLong();
  }

  close(name: string): void {
    const { cell, rows } = this;
    if (cell?.depth === this.parents.length) {
      const { 'office:value-type': type, 'table:formula': formula } = cell.attributes;
      const isBlank = cell.text === '' && !formula && (type ?? 'string') === 'string';
      if (!isBlank || cell.attributes['office:string-value']) {
        if (this.column - 1 > LAST_COLUMN || rows.row + rows.count - 1 > LAST_ROW) {
          throw damaged('workbook', `cell ${referenceTo(rows.row, cell.column)} is out of place`);
        }
        rows.runs.push(cell);
      }
      this.cell = undefined;
    } else if (!cell && name === 'table-row' && rows.runs.length > 0) {
      this.onRows({ sheet: this.sheets.length - 1, ...rows });
    }
    this.parents.pop();
  }
}

/** Converts a duration such as PT13H05M00S. */
function spoolTime(duration: string): string {
  const parts = /^PT(\d+)H(\d+)M([\d.]+)S$/.exec(duration)?.map(Number);
  if (!parts) return JSON.stringify(duration);
  return spoolNumber(String((parts[1] + parts[2] / 60 + parts[3] / 3600) / 24), 'duration', 1900);
}

/** A percent sign on a cell of another type than percentage is only a label. */
function shownUnit(text: string): string | undefined {
  return /^[\d.,\s-]*$|%/.test(text) ? undefined : splitAmount(text.trim())?.unit;
}

function addCell(spooler: SheetSpooler, row: number, column: number, { attributes, text, paragraphs }: Run): void {
  const { 'office:value-type': type, 'office:value': value, 'table:formula': formula } = attributes;
  const add = (spooled: string) => spooler.add(row, column, spooled);
  spooler.addMerge({ column, row, lastRow: row + countOf(attributes['table:number-rows-spanned']) - 1 });
  if (attributes['calcext:value-type'] === 'error') spooler.errors.add(referenceTo(row, column));
  // A formula whose result is "" has no type either, but it has an empty paragraph.
  else if (formula && !type && paragraphs === 0) spooler.uncalculated.add(referenceTo(row, column));
  else if (type === 'date') add(JSON.stringify(attributes['office:date-value'] ?? text));
  else if (type === 'time') add(spoolTime(attributes['office:time-value'] ?? text));
  else if (type === 'boolean') add(String(/^(true|1)$/i.test(attributes['office:boolean-value'] ?? text)));
  // LibreOffice saves the booleans of a converted .xlsx file as numbers with these formulas.
  else if (/^of:=(TRUE|FALSE)\(\)$/.test(formula ?? '')) add(String(formula?.includes('TRUE')));
  else if (type === 'string' || !value) add(JSON.stringify(attributes['office:string-value'] ?? text));
  else {
    const format = /^0\d+$/.test(text) ? text.length : 'plain';
    const unit = attributes['office:currency'] ?? shownUnit(text);
    spooler.addNumber(row, column, spoolNumber(value, format, 1900), type === 'percentage' ? '%' : unit);
  }
}

async function refusePassword(zip: ZipArchive): Promise<void> {
  if (!zip.names.includes(MANIFEST)) return;
  await visitXml(zip.read(MANIFEST), {
    open(name) {
      if (name === 'encryption-data') throw passwordProtected();
    },
  });
}

/** Opens an OpenDocument spreadsheet. All its sheets are in one part, which is read once to list and measure them. */
export async function readOds(zip: ZipArchive): Promise<Workbook> {
  await refusePassword(zip);
  const sizes: (SheetSize | undefined)[] = [];
  const survey = new ContentReader(({ sheet, count, runs }) => {
    const values = runs.reduce((sum, run) => sum + run.count, 0);
    (sizes[sheet] ??= new SheetSize()).addRows(values, count);
  });
  await visitXml(zip.read(CONTENT), survey);
  if (survey.sheets.length === 0) {
    throw new TableError(
      'unsupported_format',
      'The file is an OpenDocument file without sheets. Save its table as CSV.',
    );
  }
  const read = (wanted: number, spooler: SheetSpooler) => {
    const reader = new ContentReader(({ sheet, row: first, count, runs }) => {
      if (sheet !== wanted) return;
      for (let row = first; row < first + count; row++) {
        for (const run of runs) for (let at = 0; at < run.count; at++) addCell(spooler, row, run.column + at, run);
        spooler.endRow(row);
      }
    });
    return visitXml(zip.read(CONTENT), reader);
  };
  const sheets = survey.sheets.map((sheet, at): Sheet => ({
    ...sheet,
    measure: () => sizes[at] ?? new SheetSize(),
    read: (spooler) => read(at, spooler),
  }));
  return { format: 'ods', dateSystem: 1900, sheets };
}
