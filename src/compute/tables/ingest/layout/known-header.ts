import { uniqueNames } from '../../column-names.js';
import type { ByteSource } from '../records/byte-source.js';
import { DELIMITERS } from './delimiter.js';
import { MAX_HEADER_ROWS } from './header-rows.js';
import { type Heading, headingAt } from './heading.js';
import { respell } from './names.js';
import { takeSample } from './sample.js';

/** What a model knows about the rows that it is sent: its column names, and the dialect of its training file. */
export interface KnownColumns {
  names: readonly string[];
  delimiter?: string;
  header?: boolean;
}

/** Names such as column1 mean that the training file had no header, so a first row is data even if it is text. */
export function isPositional({ names, header }: KnownColumns): boolean {
  return header === false && names.every((name) => /^column\d+$/.test(name));
}

/** Returns the lower-cased names and their first words, which are what a row of group names holds. */
function beginnings(names: readonly string[]): Set<string> {
  const found = new Set<string>();
  for (const name of names) {
    const folded = name.toLowerCase();
    for (let end = folded.length; end > 0; end = folded.lastIndexOf(' ', end - 1)) found.add(folded.slice(0, end));
  }
  return found;
}

/** Finds the delimiter and header that match the most known names, or returns undefined if no row matches any. */
export function findKnownHeading(
  source: ByteSource,
  known: KnownColumns,
  given: { delimiter?: string; skipRows: number; headerRows?: number },
): Heading | undefined {
  const wanted = new Set(known.names);
  const starts = beginnings(known.names);
  // The detected number of header rows comes first. Other numbers must match more names than it does.
  const rowCounts = given.headerRows
    ? [given.headerRows]
    : [undefined, ...Array.from({ length: MAX_HEADER_ROWS }, (_, at) => at + 1)];
  let best: { heading: Heading; found: number } | undefined;
  for (const delimiter of given.delimiter ? [given.delimiter] : new Set([known.delimiter ?? ',', ...DELIMITERS])) {
    const sample = takeSample(source, delimiter, given.skipRows);
    for (const [start, { cells }] of sample.rows.entries()) {
      if (!cells.some((cell) => starts.has(cell.toLowerCase()))) continue;
      for (const rowCount of rowCounts) {
        if (rowCount && !given.headerRows && start + rowCount >= sample.rows.length) break;
        const heading = headingAt(sample, start, rowCount);
        // Under a one-column header, a delimiter that splits rows is wrong: it is splitting values such as 1,5.
        if (cells.length === 1 && !heading.rowNames && sample.width > 1) continue;
        const found = respell(uniqueNames(heading.cells), wanted).filter((name) => wanted.has(name)).length;
        if (found === wanted.size) return heading;
        if (found > (best?.found ?? 0)) best = { heading, found };
      }
    }
  }
  return best?.heading;
}
