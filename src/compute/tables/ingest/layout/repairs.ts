import type { Warning } from '../../../../shared/codes/codes.js';
import { type ByteSource, withoutQuoting } from '../records/byte-source.js';
import { Places } from '../records/places.js';
import { scan } from '../records/record-scanner.js';
import { NO_DELIMITER, type Sample } from './sample.js';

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
export function detectBackslashes(source: ByteSource, excerpt: Buffer, sample: Sample): Repair | undefined {
  const escaped = Object.assign(() => source(), { backslashes: true });
  if (countMisreads(escaped, excerpt, sample) >= countMisreads(source, excerpt, sample)) return undefined;
  const message = 'Within quotes, \\" was read as a quote in the text. If the backslash is text, pass quote=double.';
  return { source: escaped, warning: { code: 'backslash_quotes', message } };
}
