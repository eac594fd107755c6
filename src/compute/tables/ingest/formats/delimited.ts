import { withoutQuoting } from '../records/byte-source.js';
import type { DecodedText } from '../records/decode.js';
import type { KnownColumns } from '../layout/known-header.js';
import { detectLayout } from '../layout/layout.js';
import type { ReadOptions } from '../records/read-options.js';
import { RowReader } from '../layout/row-reader.js';
import type { TableSource } from '../records/table-source.js';

/** Opens delimited text or a sheet's spool. If `known` is given, matching columns take the letter case of its names. */
export function openDelimited(
  text: DecodedText,
  bytes: number,
  options: ReadOptions,
  known?: KnownColumns,
): TableSource {
  const { quote = 'double' } = options;
  const source = quote === 'none' ? withoutQuoting(text.source) : text.source;
  const layout = detectLayout(source, options, known);
  const { names, namedWidth, delimiter, skipRows } = layout;
  return {
    names,
    namedWidth,
    bytes,
    form: { format: 'csv', encoding: text.encoding, delimiter, quote, header: layout.header !== undefined, skipRows },
    warnings: [...text.warnings, ...layout.warnings],
    openRows: () => new RowReader(source, layout, options.onBadRow ?? 'fail'),
  };
}
