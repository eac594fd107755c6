import { limits, theLimit } from '../../../../shared/limits.js';
import type { Warning } from '../../../../shared/codes/codes.js';
import { listOf, plural, quote } from '../../../../shared/messages.js';
import { TableError } from '../../errors.js';
import { type ByteSource, firstChunk } from '../records/byte-source.js';
import { detectDelimiter } from './delimiter.js';
import { isData, respell, weighHeader } from './header.js';
import { findKnownHeader, isPositional, type KnownColumns } from './known-header.js';
import { isFiller, uniqueNames } from '../../column-names.js';
import type { ReadOptions } from '../records/read-options.js';
import { type Sample, takeSample } from './sample.js';
import { countTitleRows, leadingComments, startsBelow } from './titles.js';

/** The position and shape of the table within a delimited file. */
export interface Layout {
  delimiter: string;
  skipRows: number;
  /** The header cells as written, or undefined if the file has no header. */
  header: string[] | undefined;
  names: string[];
  /** Every row has at least this many fields. */
  requiredWidth: number;
  /** Columns from this index on have no name, and are dropped if they turn out to be empty. */
  namedWidth: number;
  /** The most common row width. It exceeds `names.length` if rows have a trailing delimiter and the header does not. */
  commonWidth: number;
  warnings: Warning[];
}

const PROBE_BYTES = 4096;

/** Reads the delimiter from Excel's `sep=;` line, which a spreadsheet may have quoted or padded. */
function declaredDelimiter(source: ByteSource): string | undefined {
  return /^"?sep=([\t !#-~])"?[,;\t ]*[\r\n]/i.exec(firstChunk(source).toString('utf8', 0, PROBE_BYTES))?.[1];
}

export function chooseNames(
  cells: string[],
  header: boolean,
  given: string[] | undefined,
  usedWidth: number,
): string[] {
  if (!given) return uniqueNames(header ? cells : cells.map(() => ''));
  if (given.length >= usedWidth && given.length <= cells.length) return given;
  throw new TableError(
    'bad_option',
    `The columns option gives ${plural(given.length, 'name')}, but the file has ${plural(usedWidth, 'column')}.`,
  );
}

export function renamingWarnings(names: string[], written: string[]): Warning[] {
  const renamed = names.filter((name, index) => name !== written[index]);
  const message = `Columns with an empty or repeated name were named ${listOf(renamed)}.`;
  return renamed.length > 0 ? [{ code: 'columns_renamed', message }] : [];
}

function layOut({ delimiter, rows, width }: Sample, start: number, header: boolean, columns?: string[]): Layout {
  const { line, cells } = rows[start];
  if (cells.length === 0) {
    throw new TableError('unclosed_quote', `Line ${line} opens a quote that is never closed, or never ends.`);
  }
  if (cells.length > limits.MAX_COLUMNS) {
    throw new TableError(
      'too_many_columns',
      `Line ${line} has ${cells.length} fields, over ${theLimit('MAX_COLUMNS')}.`,
    );
  }
  const usedWidth = Math.max(1, cells.findLastIndex((cell) => !isFiller(cell)) + 1);
  const names = chooseNames(cells, header, columns, usedWidth);
  return {
    delimiter,
    skipRows: line - 1,
    header: header ? cells : undefined,
    names,
    requiredWidth: header && !columns ? Math.max(usedWidth, Math.min(width, names.length)) : names.length,
    namedWidth: columns?.length ?? usedWidth,
    commonWidth: width,
    warnings: header && !columns ? renamingWarnings(names.slice(0, usedWidth), cells) : [],
  };
}

function decideHeader(sample: Sample, start: number, { header, columns }: ReadOptions, warnings: Warning[]): boolean {
  if (header !== undefined) return header;
  const { line, cells } = sample.rows[start];
  const evidence = weighHeader(sample.rows.slice(start));
  const matches = columns?.filter((name, at) => name.toLowerCase() === cells.at(at)?.toLowerCase()).length ?? 0;
  if (evidence === 'header' || matches === columns?.length) return true;
  if (columns && evidence === 'data') return false;
  const isHeader = columns ? matches > 0 : !isData(evidence);
  if (isHeader) {
    const doubt = evidence === 'unknown' ? 'nothing sets it apart from the rows' : 'some of its cells look like values';
    const message = `Line ${line} was read as the header, though ${doubt}. If it is a row, pass header=false.`;
    warnings.push({ code: 'header_guessed', message });
  } else {
    const message = columns
      ? `Line ${line} has none of the given names, so it was read as a row. If it is a header, pass header=true.`
      : `Line ${line} looks like data, so the columns were named column1, column2 and so on. ` +
        'Pass header=true if it holds the names, or give names with the columns option.';
    warnings.push({ code: 'no_header', message });
  }
  return isHeader;
}

/**
 * Samples the table. Leading `#` comments are skipped before the delimiter is detected, because they may contain any
 * delimiter. `comment` is the first skipped one.
 */
function sampleTable(
  source: ByteSource,
  delimiter: string | undefined,
  skipRows: number,
  options: ReadOptions,
): { sample: Sample; comment?: string } {
  const sampleBelow = (lines: number) =>
    delimiter ? takeSample(source, delimiter, lines) : detectDelimiter(source, lines);
  const comments = options.skipRows === undefined ? leadingComments(source, skipRows) : [];
  if (comments.length > 0) {
    const sample = sampleBelow(skipRows + comments.length);
    if (startsBelow(comments, sample, options.header)) return { sample, comment: comments.find((line) => line.trim()) };
  }
  return { sample: sampleBelow(skipRows) };
}

export function detectLayout(source: ByteSource, given: ReadOptions, known?: KnownColumns): Layout {
  const declared = declaredDelimiter(source);
  const skipRows = Math.max(given.skipRows ?? 0, declared ? 1 : 0);
  const delimiter = given.delimiter ?? declared;
  const found =
    known && given.header !== false && !given.columns && findKnownHeader(source, known, delimiter, skipRows);
  if (found) {
    const layout = layOut(found.sample, found.start, true);
    return { ...layout, names: respell(layout.names, new Set(known.names)) };
  }
  const options = known && isPositional(known) ? { ...given, header: given.header ?? false } : given;
  const { sample, comment } = sampleTable(source, delimiter, skipRows, options);
  if (sample.rows.length === 0) {
    const where = options.skipRows ? ` below line ${options.skipRows}. Lower skipRows` : '';
    throw new TableError('empty_file', `The file is empty${where}.`);
  }
  const start = options.skipRows === undefined ? countTitleRows(sample, options.header) : 0;
  const warnings: Warning[] = [];
  if (start > 0 || comment) {
    const title = comment ?? sample.rows[0].cells.filter(Boolean).join(sample.delimiter);
    const message =
      `The table starts on line ${sample.rows[start].line}. The text above it was skipped, from ` +
      `${quote(title)} on. Pass skipRows to choose another start.`;
    warnings.push({ code: 'title_skipped', message });
  }
  if (!delimiter && sample.width === 1 && sample.rows.every(({ cells }) => /[,;:|\t^~]/.test(cells.join()))) {
    const message =
      'The file was read as one column. If it has more, pass delimiter, or remove quotes around whole lines.';
    warnings.push({ code: 'single_column', message });
  }
  const layout = layOut(sample, start, decideHeader(sample, start, options, warnings), options.columns);
  return { ...layout, warnings: [...warnings, ...layout.warnings] };
}
