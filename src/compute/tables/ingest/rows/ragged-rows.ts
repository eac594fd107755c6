import { isFiller } from '../../column-names.js';
import type { Layout } from '../layout/layout.js';
import { type ColumnKind, columnKinds, isBlankRecord, isText, isTyped } from '../layout/sample.js';
import type { ByteSource } from '../records/byte-source.js';
import type { CsvRecord } from '../records/csv-record.js';
import { type Ending, scanBody } from './ending.js';

/** What the widths of all rows say about how the file was written. */
interface Habits {
  omitsLastFields: boolean;
  addsLastDelimiter: boolean;
  /** The last row, if it is short in a way that suggests that the file was cut off. */
  cutLine: number;
}

const KIND_ROWS = 50;
/** The share of rows from which a width is a habit of the file's writer, and not damage. */
const [HABITUAL_SHORT_SHARE, HABITUAL_LONG_SHARE] = [0.05, 0.2];

/**
 * Tells rows that only lack or add empty last fields from rows whose values are shifted by a lost or stray delimiter.
 * The file is surveyed once, when the first row of another width is met.
 */
export class RaggedRows {
  private surveyed?: Habits;
  private knownKinds?: ColumnKind[];

  constructor(
    private readonly source: ByteSource,
    private readonly layout: Layout,
    private readonly ending: Ending,
    private readonly endsInLineBreak: boolean,
  ) {}

  omitsLastFields(record: CsvRecord): boolean {
    return this.habits.omitsLastFields && record.line !== this.habits.cutLine && this.fitsColumns(record);
  }

  addsLastDelimiter(record: CsvRecord): boolean {
    return this.hasEmptyExtras(record) && this.habits.addsLastDelimiter && this.fitsColumns(record);
  }

  hasEmptyExtras(record: CsvRecord): boolean {
    for (let field = this.layout.names.length; field < record.fieldCount; field++) {
      if (!isFiller(record.text(field))) return false;
    }
    return true;
  }

  private get kinds(): ColumnKind[] {
    const { body, names } = this.layout;
    return (this.knownKinds ??= columnKinds(body.rows.slice(0, KIND_ROWS), names.length));
  }

  private get habits(): Habits {
    return (this.surveyed ??= this.survey());
  }

  /** Shifted values show as text in a column of numbers, or as a number at the end of the row in a column of text. */
  private fitsColumns(record: CsvRecord): boolean {
    const { kinds } = this;
    const last = Math.min(record.fieldCount, kinds.length) - 1;
    if (last === 0 && record.text(0).startsWith('#')) return false;
    if (kinds[last] === 'text' && isTyped(record.text(last))) return false;
    return kinds.every((kind, field) => kind !== 'typed' || !isText(record.text(field)));
  }

  private survey(): Habits {
    const { layout, ending, kinds } = this;
    const { requiredWidth, names } = layout;
    const record = scanBody(this.source, layout);
    const shortWidths = new Set<number>();
    let lastShortLine = 0;
    let [rows, full, endingEmpty] = [0, 0, 0];
    let [short, anchored, long, overlong] = [0, 0, 0, 0];
    let [cutLine, previousWidth] = [0, 0];
    while (record.next() && record.line <= ending.lastLine) {
      if (record.fault || isBlankRecord(record)) continue;
      const { fieldCount } = record;
      rows++;
      cutLine = 0;
      if (fieldCount > names.length) {
        if (this.hasEmptyExtras(record)) long++;
        else overlong++;
      } else if (fieldCount >= requiredWidth) {
        full++;
        if (record.isBlank(requiredWidth - 1)) endingEmpty++;
      } else if (!kinds.includes('typed') && previousWidth + fieldCount === requiredWidth + 1) {
        // The two lines may be one row with a line break in a value.
        short--;
      } else if (this.fitsColumns(record)) {
        // A line of text alone may be the heading of a section.
        if (fieldCount > 1 || requiredWidth === 2 || kinds[0] === 'typed')
          [short, lastShortLine] = [short + 1, record.line];
        // A delimiter lost before a number that only text follows would have moved text into its place.
        if (kinds.lastIndexOf('typed') === fieldCount - 1) anchored++;
        if (!this.endsInLineBreak && ending.skipFooter === 0 && !shortWidths.has(fieldCount)) cutLine = record.line;
        shortWidths.add(fieldCount);
      }
      previousWidth = fieldCount < requiredWidth ? fieldCount : -requiredWidth;
    }
    record.close();
    if (cutLine > 0 && cutLine === lastShortLine) short--;
    const isHabit = short >= rows * HABITUAL_SHORT_SHARE || anchored >= short;
    return {
      omitsLastFields: short > 1 && full + long > 0 && endingEmpty <= short && isHabit,
      // A stray delimiter in mid-row also leaves an empty last field, but only if the last column may be empty.
      addsLastDelimiter: overlong === 0 && (endingEmpty === 0 || (long > 1 && long >= rows * HABITUAL_LONG_SHARE)),
      cutLine,
    };
  }
}
