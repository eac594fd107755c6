import type { Warning } from '../../../../shared/codes/codes.js';
import { type ByteSource, firstChunk, withoutQuoting } from '../records/byte-source.js';
import { Places } from '../records/places.js';
import { scan } from '../records/record-scanner.js';
import type { ReadOptions } from '../records/read-options.js';
import { declaredDelimiter, detectDelimiter } from './delimiter.js';
import { NO_DELIMITER, type Sample, takeSample } from './sample.js';

/** A source as it must be read, with the warning that says how that differs from the usual way. */
export interface Repair {
  source: ByteSource;
  warning: Warning;
}

/** Removes NUL bytes, which a model's runtime would take for the end of a value. */
export function removeNuls(source: ByteSource): Repair {
  const places = new Places();
  const lines = scan(withoutQuoting(source), NO_DELIMITER);
  while (lines.next()) if (lines.texts().join().includes('\0')) places.add(lines.line);
  function* cleaned() {
    for (const chunk of source()) yield chunk.includes(0) ? Buffer.from(chunk.filter((byte) => byte !== 0)) : chunk;
  }
  const message = `NUL bytes were removed from ${places.describe('line')}. They may be a sign of damage, so check the values there.`;
  return { source: Object.assign(cleaned, source), warning: { code: 'nul_bytes_removed', message } };
}

const [TAB, SPACE] = [9, 32];
const PROBE_BYTES = 16 << 10;

/**
 * Puts a tab between aligned columns whose values hold single spaces, as "New York" does. Other aligned files need no
 * repair, because a run of spaces is one delimiter.
 */
export function separateAligned(source: ByteSource): Repair | undefined {
  const start = firstChunk(source).toString('utf8', 0, PROBE_BYTES);
  if (source.spool || !/^ *[^\s,;|"]+( [^\s,;|"]+)* {2,}[^,;|\r\n]+[\r\n]/.test(start) || start.includes('\t'))
    return undefined;
  const lines = start
    .split(/[\r\n]+/)
    .slice(0, start.length < PROBE_BYTES / 2 ? undefined : -1)
    .filter((line) => line.trim());
  const widths = (gap: RegExp) => new Set(lines.map((line) => line.trim().split(gap).length)).size;
  if (lines.length < 3 || widths(/ {2,}/) > 1 || widths(/ +/) === 1) return undefined;
  function* separated() {
    let [spaces, inLine] = [0, false];
    for (const chunk of source()) {
      const bytes = Buffer.from(chunk);
      for (let at = 0; at < bytes.length; at++) {
        spaces = bytes[at] === SPACE ? spaces + 1 : 0;
        if (spaces === 0) inLine = bytes[at] > SPACE;
        else if (spaces === 2 && inLine) bytes[at] = TAB;
      }
      yield bytes;
    }
  }
  const message = 'Runs of spaces were taken to separate the columns. If each line is one value, pass delimiter=tab.';
  return { source: Object.assign(separated, source), warning: { code: 'delimiter_guessed', message } };
}

/** Counts the signs that an excerpt is read with the wrong way of escaping quotes. */
function countMisreads(source: ByteSource, excerpt: Buffer, { delimiter, width }: Sample): number {
  const record = scan(source, delimiter, [excerpt]);
  let count = 0;
  while (record.next()) {
    const hasStrayQuote = record.texts().some((text, field) => !record.isQuoted(field) && /^"|"$/.test(text));
    if (hasStrayQuote || record.fieldCount !== width) count++;
  }
  return count + record.oddEscapes;
}

/**
 * Reads \" as a quote within quotes, if fewer rows of the excerpt are misread that way. A file of Windows paths such as
 * "C:\data\" is therefore read as usual.
 */
export function detectBackslashes(source: ByteSource, excerpt: Buffer, options: ReadOptions): Repair | undefined {
  const escaped = Object.assign(() => source(), { backslashes: true });
  const { delimiter = declaredDelimiter(source), skipRows = 0 } = options;
  // The wrong way of escaping may also hide the delimiter.
  const [sample] = [escaped, source]
    .map((read) => (delimiter ? takeSample(read, delimiter, skipRows) : detectDelimiter(read, skipRows)))
    .sort((a, b) => Number(b.width > 1) - Number(a.width > 1));
  if (countMisreads(escaped, excerpt, sample) >= countMisreads(source, excerpt, sample)) return undefined;
  const message = 'Within quotes, \\" was read as a quote in the text. If the backslash is text, pass quote=double.';
  return { source: escaped, warning: { code: 'backslash_quotes', message } };
}
