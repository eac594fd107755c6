import { parseNumberText } from '../../values/number-text.js';
import { type ByteSource, firstChunk, withoutQuoting } from '../records/byte-source.js';
import { weighHeader } from './header.js';
import { isTyped, NO_DELIMITER, type Sample, type SampleRow, share, takeSample } from './sample.js';
import { hasQuotedNames, isSpaceSeparated } from './spaces.js';

const MAX_NOTES = 20;
const PROBE_BYTES = 4096;

/** The earlier delimiter wins a tie. The comma is last because it is the most likely to occur inside values. */
export const DELIMITERS = ['\t', ';', '|', ','];

/**
 * Returns whether a comma delimiter only splits numbers with a decimal comma, as with 1,5 and 2,25 in a one-column
 * file.
 */
function splitsNumbers({ delimiter, rows }: Sample): boolean {
  const split = rows.filter(({ cells }) => cells.length > 1);
  return delimiter === ',' && split.every(({ cells }) => parseNumberText(cells.join(',')));
}

function formsTable(sample: Sample): boolean {
  const { rows, width } = sample;
  if (width === 1) return false;
  if (rows[0].cells.length > 1) return true;
  const isSplit = ({ cells }: SampleRow) => cells.length > 1;
  const [start, end] = [rows.findIndex(isSplit), rows.findLastIndex(isSplit) + 1];
  // The lines below count against the delimiter, unless they may be the notes of a table.
  const hasNotes =
    rows.at(end)?.afterBlank === true || (end - start > 2 && weighHeader(rows.slice(start, end)) === 'header');
  const table = rows.slice(start, hasNotes && rows.length - end <= MAX_NOTES ? end : undefined);
  const multiple = share(table, isSplit);
  return table.length > 1 && multiple >= 0.8 && !splitsNumbers(sample);
}

/**
 * Rates a candidate delimiter, mainly by how many rows have the same width. A wrong delimiter also leaves quotes in
 * cells and splits numbers.
 */
function plausibility({ rows, width }: Sample): number {
  const cells = rows.slice(0, 20).flatMap((row) => row.cells.slice(0, 100));
  const regular = share(rows, (row) => row.cells.length === width);
  const split = share(rows, (row) => row.cells.length > 1);
  return regular + split + 0.1 * share(cells, isTyped) - 0.5 * share(cells, (cell) => /^"|"$/.test(cell));
}

/** Reads the delimiter from Excel's `sep=;` line, which a spreadsheet may have quoted or padded. */
export function declaredDelimiter(source: ByteSource): string | undefined {
  return /^"?sep=([\t !#-~])"?[,;\t ]*[\r\n]/i.exec(firstChunk(source).toString('utf8', 0, PROBE_BYTES))?.[1];
}

export function detectDelimiter(source: ByteSource, skipRows: number): Sample {
  const samples = DELIMITERS.map((delimiter) => takeSample(source, delimiter, skipRows));
  const tables = samples.filter(formsTable).map((sample) => ({ sample, plausibility: plausibility(sample) }));
  const best = tables.sort((a, b) => b.plausibility - a.plausibility).at(0)?.sample;
  if (best && best.rows[0].cells.length > 1) return best;
  const oneColumn = samples.findLast(({ width }) => width === 1) ?? samples[0];
  if (!best && oneColumn.rows.some(({ cells }) => cells.length === 1 && isTyped(cells[0]))) return oneColumn;
  const spaced = takeSample(source, ' ', skipRows);
  const lines = takeSample(withoutQuoting(source), NO_DELIMITER, skipRows).rows.map(({ cells }) => cells.join());
  // A delimiter that the first line lacks either has a title above it, or occurs in values that spaces separate.
  if (best)
    return (hasQuotedNames(lines[0]) || spaced.rows.every(({ cells }) => cells.length === spaced.width)) &&
      isSpaceSeparated(spaced, lines)
      ? spaced
      : best;
  return isSpaceSeparated(spaced, lines) ? spaced : oneColumn;
}
