import { columnKinds, isText, isTyped, isValue, type SampleRow, share, valuesAt, wordsOf } from '../layout/sample.js';
import { isLabelledTotal } from './total-row.js';

const KEYWORDS =
  `(data )?sources?|(foot)?notes?|n\\.?b\\.?|remarks?|legend|disclaimer|quellen?|anmerkung(en)?|hinweise?|stand|fuentes?
|notas?|font[ei]|bron|källa|kilde|lähde|źródło|zdroj|источник|примечани[ея]|出典|資料|注|(资料|数据)?来源`.replaceAll(
    '\n',
    '',
  );
/** Matches the count of rows that a database client prints. */
const ROW_COUNT =
  /^\(\d+ (rows?|lignes?|Zeilen?|filas?|row\(s\))( affected)?\)$|^\d+ (rows?|records?) (selected|in set|returned)/i;
/** Matches starts that only a note has. */
const NOTE_START = new RegExp(`^(${KEYWORDS}) ?[:：]|^(©|\\(c\\) \\d|copyright\\b|end of (report|file|data))`, 'i');
/** Matches starts that a note often has, and that a value may have too. */
const NOTE_MARK = new RegExp(
  `^([*†‡¹²³]|# |//|[-=_]{3}|[[(]?\\w[\\])] +\\S|\\p{L}[\\p{L} ]{1,25}: +\\S|(${KEYWORDS})$|` +
    'https?://|page \\d|end$|total (rows|records)|(report |data )?(generated|exported|printed|downloaded|extracted|retrieved|created|prepared|last updated?)\\b)',
  'iu',
);

/** Matches a numbered footnote, such as "1 Includes flats". */
const FOOTNOTE = /^[\da-z]\.? \p{Lu}\p{Ll}{3,}( \p{Ll}|$)/u;
const VERB = /^(is|are|was|were|has|have|may|includes?|excludes?)$/;

const firstFilled = ({ cells }: SampleRow) => cells.findIndex(Boolean);
const isMarked = (cell: string) => NOTE_START.test(cell) || NOTE_MARK.test(cell) || FOOTNOTE.test(cell);

/** Tells notes from the rows of one table, by comparing them with rows that are known to be data. */
class NoteFinder {
  private readonly kinds;

  constructor(
    private readonly data: SampleRow[],
    private readonly width: number,
  ) {
    this.kinds = columnKinds(data, width);
  }

  /** Returns whether a line has values where the table has them. A row that was cut off may still do. */
  isRow(row: SampleRow): boolean {
    const { cells } = row;
    const { kinds, width } = this;
    if (cells.length === 0) return true;
    if (ROW_COUNT.test(cells[0]) || (NOTE_START.test(cells[firstFilled(row)]) && !this.holdsProse(row))) return false;
    const isFull = cells.length >= width && cells.filter(Boolean).length > width / 2;
    if (width === 1 || !kinds.includes('typed'))
      return isFull && (kinds[0] !== 'typed' || !isText(cells[0]) || width > 1);
    const values = cells.filter((cell, at) => kinds[at] === 'typed' && isValue(cell));
    if (values.length === 0) return isFull;
    const hasUsualWidth = cells.length >= width || this.data.some((other) => other.cells.length < width);
    return values.some(isTyped) && (isFull || (values.every(isTyped) && hasUsualWidth));
  }

  /** Returns whether a line that is not like the rows is clearly a note, and not a row with missing values. */
  opensNotes(row: SampleRow): boolean {
    const field = firstFilled(row);
    const text = row.cells[field];
    const column = valuesAt(this.data, field);
    if (ROW_COUNT.test(text)) return true;
    if (
      row.afterBlank &&
      row.cells.length < this.width &&
      row.cells.some((cell, at) => this.kinds[at] === 'typed' && isText(cell))
    )
      return true;
    if (!isText(text) || column.includes(text)) return false;
    if (isMarked(text) && !column.some(isMarked) && (NOTE_START.test(text) || !this.holdsProse(row))) return true;
    const isAlone = (cells: string[]) => cells.filter(Boolean).length === 1;
    if (this.width > 1 && share(this.data, ({ cells }) => isAlone(cells)) > 0.1) return false;
    const isSetApart = row.afterBlank && !this.data.slice(1).some(({ afterBlank }) => afterBlank);
    const words = wordsOf(row.cells.join(' '));
    if (isSetApart && (words.length > 1 || (row.cells.length < this.width && /\p{L}{3}/u.test(text)))) return true;
    const extraWords = words.length - Math.max(0, ...column.map((cell) => wordsOf(cell).length));
    if (!isAlone(row.cells) && (row.cells.some(isTyped) || extraWords < 5)) return false;
    if (this.kinds[field] === 'typed') return extraWords > 1 && /\p{L}{3}/u.test(text);
    // Names have capitals, as in "Republic of the Congo". A sentence has longer words without them.
    const isSentence = !/^\p{Ll}/u.test(text) && words.some((word) => /^\p{Ll}{4}/u.test(word));
    if (isSentence && extraWords > 0 && words.some((word) => VERB.test(word)) && !this.holdsProse(row)) return true;
    return isSentence && extraWords >= (row.cells.length < this.width || text.endsWith('.') ? 2 : 3);
  }

  private holdsProse(row: SampleRow): boolean {
    const column = valuesAt(this.data, firstFilled(row));
    return row.cells.length >= this.width && column.some((cell) => isMarked(cell) || wordsOf(cell).length > 4);
  }
}

const COMPARED_ROWS = 30;

/**
 * Returns the index of the first note among the last rows of a file, or their number if there is none. `head` holds the
 * first rows of the table.
 */
export function findNotes(tail: SampleRow[], head: SampleRow[], width: number): number {
  const last = tail[tail.length - 1].cells;
  const isPlainRow = last.length === width && last.every(Boolean) && last.some(isTyped) && !isMarked(last[0]);
  if (isPlainRow) return tail.length;
  const rows = head.slice(0, COMPARED_ROWS);
  const isFull = ({ cells }: SampleRow) => cells.length >= width && cells.filter(Boolean).length > width / 2;
  // In a small file the first rows include the notes, so those that may be notes are left out of the comparison.
  const end = rows.findLastIndex(
    (row) =>
      isFull(row) &&
      !isMarked(row.cells[0]) &&
      !ROW_COUNT.test(row.cells[0]) &&
      row.cells.some(isTyped) === rows[0].cells.some(isTyped),
  );
  const finder = new NoteFinder(rows.slice(0, Math.max(0, end) + 1), width);
  const lastRow = tail.findLastIndex((row) => finder.isRow(row));
  const total = tail.findLastIndex(({ cells }) => isLabelledTotal(cells) && cells.some(isTyped));
  if (total > 0 && total >= lastRow) return total + 1;
  const first = tail.findIndex((row, at) => at > Math.max(0, lastRow) && finder.opensNotes(row));
  return first < 0 ? tail.length : first;
}
