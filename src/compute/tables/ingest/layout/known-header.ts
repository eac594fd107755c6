import { uniqueNames } from '../../column-names.js';
import type { ByteSource } from '../records/byte-source.js';
import { DELIMITERS } from './delimiter.js';
import { respell } from './header.js';
import { type Sample, takeSample } from './sample.js';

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

/** Finds the delimiter and header row that match the most known names, or returns undefined if no row matches any. */
export function findKnownHeader(
  source: ByteSource,
  known: KnownColumns,
  givenDelimiter: string | undefined,
  skipRows: number,
): { sample: Sample; start: number } | undefined {
  const wanted = new Set(known.names);
  const folded = new Set(known.names.map((name) => name.toLowerCase()));
  let best: { sample: Sample; start: number; found: number } | undefined;
  for (const delimiter of givenDelimiter ? [givenDelimiter] : new Set([known.delimiter ?? ',', ...DELIMITERS])) {
    const sample = takeSample(source, delimiter, skipRows);
    for (const [start, { cells }] of sample.rows.entries()) {
      if (!cells.some((cell) => folded.has(cell.toLowerCase()))) continue;
      const found = respell(uniqueNames(cells), wanted).filter((name) => wanted.has(name)).length;
      // Under a one-column header, a delimiter that splits rows is wrong: it is splitting values such as 1,5.
      const fits = cells.length > 1 || sample.width === 1;
      if (fits && found === wanted.size) return { sample, start };
      if (fits && found > (best?.found ?? 0)) best = { sample, start, found };
    }
  }
  return best;
}
