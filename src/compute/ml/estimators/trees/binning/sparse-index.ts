import type { Arena } from '../../../wasm/arena.js';
import { RECORDS } from '../../../wasm/generated/trees.js';
import { writeRecord } from '../../../wasm/record.js';
import type { BinnedMatrix } from './binned-matrix.js';
import type { HistogramLayout } from './histogram-layout.js';

/** Transposes the sparse entries from CSR to CSC form. */
function byColumn({ features, rowCount, sparseStarts, sparseEntries }: BinnedMatrix, arena: Arena) {
  const columnStarts = arena.allocate(Uint32Array, features.length + 1);
  // The kernels read one element past the end.
  const columnRows = arena.allocate(Uint32Array, sparseEntries.length + 1);
  const columnBins = arena.allocate(Uint8Array, sparseEntries.length);
  for (let at = 0; at < sparseEntries.length; at++) columnStarts[(sparseEntries[at] >>> 8) + 1]++;
  for (let place = 0; place < features.length; place++) columnStarts[place + 1] += columnStarts[place];
  const cursors = columnStarts.slice();
  for (let row = 0; row < rowCount; row++) {
    for (let at = sparseStarts[row]; at < sparseStarts[row + 1]; at++) {
      const target = cursors[sparseEntries[at] >>> 8]++;
      columnRows[target] = row;
      columnBins[target] = sparseEntries[at] & 255;
    }
  }
  return { columnStarts, columnRows, columnBins };
}

function findEntryCells({ sparseEntries, zeroBins }: BinnedMatrix, cellStarts: Uint32Array, arena: Arena): Uint32Array {
  const entryCells = arena.allocate(Uint32Array, sparseEntries.length);
  for (let at = 0; at < sparseEntries.length; at++) {
    const place = sparseEntries[at] >>> 8;
    const bin = sparseEntries[at] & 255;
    entryCells[at] = cellStarts[place] + bin - (bin > zeroBins[place] ? 2 : 1);
  }
  return entryCells;
}

/**
 * Writes the kernels' `SparseIndex`, or returns a null pointer if there is no sparse feature. Rows that no tree is grown
 * on need no `layout`.
 */
export function writeSparseIndex(bins: BinnedMatrix, arena: Arena, layout?: HistogramLayout): number {
  if (bins.features.length === bins.denseCount) return 0;
  const keepsHistograms = layout && layout.minHistogramRows <= bins.rowCount;
  return writeRecord(arena, RECORDS.SparseIndex, {
    ...byColumn(bins, arena),
    entryCells: keepsHistograms ? findEntryCells(bins, layout.cellStarts, arena) : 0,
    entriesPerRow: Math.ceil(bins.sparseEntries.length / bins.rowCount),
  });
}
