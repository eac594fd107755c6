import type { KnownColumns } from '../layout/known-header.js';
import { detectLayout } from '../layout/layout.js';
import { detectBackslashes, removeNuls, separateAligned } from '../layout/repairs.js';
import { type Skim, skim } from '../layout/skim.js';
import { statedUnits } from '../layout/unit-row.js';
import { withoutQuoting } from '../records/byte-source.js';
import type { DecodedText } from '../records/decode.js';
import type { ReadOptions } from '../records/read-options.js';
import type { TableSource } from '../records/table-source.js';
import { findEnding } from '../rows/ending.js';
import { RaggedRows } from '../rows/ragged-rows.js';
import { RowReader } from '../rows/row-reader.js';

/** Settles how the bytes are split into fields: without NUL bytes, and with the file's way of quoting. */
function prepare(text: DecodedText, options: ReadOptions): Skim & Pick<DecodedText, 'source' | 'warnings'> {
  const written = options.quote === 'none' ? withoutQuoting(text.source) : text.source;
  const skimmed = skim(written);
  const cleaned = skimmed.hasNul ? removeNuls(written) : undefined;
  const aligned = options.delimiter ? undefined : separateAligned(cleaned?.source ?? written);
  const source = (aligned ?? cleaned)?.source ?? written;
  const { escapes, ...rest } = source === written ? skimmed : skim(source);
  const escaped = escapes && !options.quote ? detectBackslashes(source, escapes, options) : undefined;
  const warnings = [...text.warnings, ...[cleaned, aligned, escaped].flatMap((repair) => repair?.warning ?? [])];
  return { ...rest, source: escaped?.source ?? source, warnings };
}

/** Opens delimited text or a sheet's spool. If `known` is given, matching columns take the letter case of its names. */
export function openDelimited(
  text: DecodedText,
  bytes: number,
  options: ReadOptions,
  known?: KnownColumns,
): TableSource {
  const { source, lastLines, warnings } = prepare(text, options);
  const layout = detectLayout(source, options, known);
  const ending = findEnding(source, layout, lastLines, options.skipFooter);
  const ragged = new RaggedRows(source, layout, ending, /[\r\n]/.test(lastLines.subarray(-1).toString()));
  const { names, namedWidth, delimiter, skipRows, header } = layout;
  return {
    names,
    namedWidth,
    bytes,
    form: {
      format: 'csv',
      encoding: text.encoding,
      delimiter,
      quote: options.quote ?? 'double',
      header: header.length > 0,
      skipRows,
      ...(header.length > 1 && { headerRows: header.length }),
      ...(ending.skipFooter > 0 && { skipFooter: ending.skipFooter }),
    },
    warnings: [...warnings, ...layout.warnings, ...ending.warnings],
    ownUnits: statedUnits(header.map(({ cells }) => cells)),
    openRows: () => new RowReader({ source, layout, ending, ragged }, options.onBadRow),
  };
}
