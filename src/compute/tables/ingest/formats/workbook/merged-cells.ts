import { fileSource } from '../../records/byte-source.js';
import type { ScratchFile } from '../scratch-file.js';
import { SPOOL_DELIMITER } from '../spool.js';
import { textLines } from '../text-lines.js';

/** The first column of a range of cells that are merged downwards. */
export interface Merge {
  column: number;
  row: number;
  lastRow: number;
}

/**
 * Copies a sheet's spool, and gives each merged value to the rows that it spans. Blank rows stay blank, so that a tall
 * title or a record that is merged in every column is not repeated. This is a second pass, because an .xlsx file lists
 * its merges after its cells. Returns the merges that filled a cell.
 */
export function fillMerges(spoolPath: string, merges: Merge[], file: ScratchFile): Merge[] {
  const waiting = merges.toSorted((a, b) => b.row - a.row);
  const open = new Map<number, { merge: Merge; value: string }>();
  const used = new Set<Merge>();
  let linesWritten = 0;
  for (const { line, text = '' } of textLines(fileSource(spoolPath), Infinity)) {
    const cells = text.split(SPOOL_DELIMITER);
    for (const [column, { merge, value }] of open) {
      if (merge.lastRow < line) open.delete(column);
      else if (!cells[column - 1]) {
        cells[column - 1] = value;
        used.add(merge);
      }
    }
    for (let merge = waiting.at(-1); merge && merge.row <= line; merge = waiting.at(-1)) {
      waiting.pop();
      const value = cells[merge.column - 1];
      if (merge.row === line && value) open.set(merge.column, { merge, value });
    }
    file.writeText(`${'\n'.repeat(line - linesWritten - 1)}${cells.join(SPOOL_DELIMITER)}\n`);
    linesWritten = line;
  }
  return [...used];
}
