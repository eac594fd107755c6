import type { DecodedText } from '../decode.js';
import { detectLayout } from '../layout.js';
import type { ReadOptions } from '../read-options.js';
import { RowReader } from '../row-reader.js';
import type { TableSource } from '../table-source.js';

export function openDelimited(text: DecodedText, bytes: number, options: ReadOptions): TableSource {
  const layout = detectLayout(text.source, options);
  const { names, namedWidth, delimiter, skipRows } = layout;
  return {
    names,
    namedWidth,
    bytes,
    form: { format: 'csv', encoding: text.encoding, delimiter, header: layout.header !== undefined, skipRows },
    warnings: [...text.warnings, ...layout.warnings],
    openRows: () => new RowReader(text.source, layout, options.onBadRow ?? 'fail'),
  };
}
