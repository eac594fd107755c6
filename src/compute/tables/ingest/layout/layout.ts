import { limits, theLimit } from '../../../../shared/limits.js';
import type { Warning } from '../../../../shared/codes/codes.js';
import { listOf, quote } from '../../../../shared/messages.js';
import { isFiller } from '../../column-names.js';
import { TableError } from '../../errors.js';
import type { ByteSource } from '../records/byte-source.js';
import type { ReadOptions } from '../records/read-options.js';
import { declaredDelimiter, detectDelimiter } from './delimiter.js';
import { decideHeader } from './header.js';
import { findHeading, type Heading } from './heading.js';
import { findKnownHeading, isPositional, type KnownColumns } from './known-header.js';
import { chooseNames, renamingWarnings, respell } from './names.js';
import { isText, type Sample, type SampleRow, takeSample } from './sample.js';
import { countFenceLines, leadingComments, startsBelow } from './titles.js';

/** The start and shape of the table within a delimited file. */
export interface Layout {
  delimiter: string;
  skipRows: number;
  /** The rows of the header as written. The list is empty if the file has no header. */
  header: SampleRow[];
  names: string[];
  /** A row with fewer fields than this is short. */
  requiredWidth: number;
  /** Columns from this index on have no name, and are dropped if they turn out to be empty. */
  namedWidth: number;
  /** The first rows below the header. */
  body: Sample;
  fenced: boolean;
  warnings: Warning[];
}

function layOut(heading: Heading, header: boolean, columns?: string[]): Omit<Layout, 'fenced'> {
  const { sample, start, rowCount, cells, rowNames } = heading;
  const { line } = sample.rows[start];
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
  const end = header ? start + rowCount : start;
  const rows = sample.rows.slice(end);
  const hasUnnamedValues = rows.some((row) => !row.cells.slice(usedWidth).every(isFiller));
  const namedWidth = columns?.length ?? usedWidth;
  const first = rowNames ? 1 : 0;
  return {
    delimiter: sample.delimiter,
    skipRows: line - 1,
    header: sample.rows.slice(start, end),
    names,
    requiredWidth: hasUnnamedValues ? Math.max(namedWidth, Math.min(sample.width, names.length)) : namedWidth,
    namedWidth,
    body: { ...sample, rows },
    warnings: header && !columns ? renamingWarnings(names.slice(first, usedWidth), cells.slice(first)) : [],
  };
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
  const sample = sampleBelow(skipRows);
  if (sample.rows.length > 0) return { sample };
  const where = options.skipRows ? ` below line ${options.skipRows}. Lower skipRows` : '';
  throw new TableError('empty_file', `The file is empty${where}.`);
}

function delimiterWarnings({ rows, width, delimiter }: Sample): Warning[] {
  if (delimiter === ' ' && rows.slice(1).some(({ cells }) => cells.some(isText))) {
    const message = 'Spaces were taken to separate the columns. If each line is one value, pass delimiter=tab.';
    return [{ code: 'delimiter_guessed', message }];
  }
  if (width > 1 || !rows.every(({ cells }) => /[,;:|\t^~]/.test(cells.join()))) return [];
  const message =
    'The file was read as one column. If it has more, pass delimiter, or remove quotes around whole lines.';
  return [{ code: 'single_column', message }];
}

function titleWarnings({ sample, start }: Heading, skipped: string | undefined): Warning[] {
  if (start === 0 && !skipped) return [];
  const title = skipped ?? sample.rows[0].cells.filter(Boolean).join(sample.delimiter);
  const message =
    `The table starts on line ${sample.rows[start].line}. The text above it was skipped, from ` +
    `${quote(title)} on. Pass skipRows to choose another start.`;
  return [{ code: 'title_skipped', message }];
}

function headerWarnings({ header, names }: Layout, { rowNames }: Heading, options: ReadOptions): Warning[] {
  if (rowNames && !options.columns) {
    const message =
      `The rows have one more field than the header, so the first was read as row names, in ${quote(names[0])}. ` +
      'To name the columns otherwise, pass columns.';
    return [{ code: 'row_names', message }];
  }
  if (header.length < 2 || options.headerRows !== undefined) return [];
  const message =
    `Lines ${header[0].line} to ${header[header.length - 1].line} were read as the header, which gives the names ` +
    `${listOf(names)}. If only the first is the header, pass headerRows=1.`;
  return [{ code: 'header_rows', message }];
}

/** Finds where the table starts and what its columns are called. `known` names settle both if some row has them. */
export function detectLayout(source: ByteSource, given: ReadOptions, known?: KnownColumns): Layout {
  const options = { ...given, header: given.headerRows === undefined ? given.header : given.headerRows > 0 };
  if (given.header !== undefined && given.header !== options.header) {
    throw new TableError('bad_option', 'The header and headerRows options contradict each other. Leave one out.');
  }
  const declared = declaredDelimiter(source);
  const fenceLines = countFenceLines(source);
  const skipRows = Math.max(options.skipRows ?? fenceLines, declared ? 1 : 0);
  const delimiter = options.delimiter ?? declared;
  const warnings: Warning[] = [];

  const matchesNames = known && options.header !== false && !options.columns;
  let heading = matchesNames ? findKnownHeading(source, known, { ...options, delimiter, skipRows }) : undefined;
  let hasHeader = true;
  if (!heading) {
    if (known && isPositional(known)) options.header ??= false;
    const { sample, comment } = sampleTable(source, delimiter, skipRows, options);
    heading = findHeading(sample, options);
    const fence = fenceLines > 0 && options.skipRows === undefined ? '```' : undefined;
    warnings.push(...titleWarnings(heading, fence ?? comment), ...(delimiter ? [] : delimiterWarnings(sample)));
    const isEvident = heading.rowCount > 1 || heading.rowNames;
    hasHeader = isEvident || decideHeader(sample.rows.slice(heading.start), options, warnings);
  }
  const layout = { ...layOut(heading, hasHeader, options.columns), fenced: fenceLines > 0 };
  return {
    ...layout,
    names: known ? respell(layout.names, new Set(known.names)) : layout.names,
    warnings: [...warnings, ...headerWarnings(layout, heading, options), ...layout.warnings],
  };
}
