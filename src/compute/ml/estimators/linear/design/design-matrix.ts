import { widthOf, type Matrix } from '../../../data/matrix.js';
import type { Compute } from '../../../wasm/compute.js';
import { RECORDS } from '../../../wasm/generated/linear.js';
import { writeRecord } from '../../../wasm/record.js';
import type { Column } from './column.js';
import { DenseColumns } from './dense-columns.js';
import { layOutRows, type Rows } from './rows.js';
import { SparseColumns } from './sparse-columns.js';

/** The features in the arena, valid until the enclosing scope ends. The design matrix does not depend on the target. */
export interface DesignMatrix {
  compute: Compute;
  rows: Rows;
  /** The width of the source matrix, including unused features. */
  featureCount: number;
  /** The features in use, dense ones first. The others are 0 throughout, or constant in a centered design. */
  columns: Column[];
  denseWidth: number;
  /** The number of stored dense and sparse values, which measures the cost of one pass. */
  cellCount: number;
  /** Whether the model has an intercept, which allows features to be centered. */
  centered: boolean;
  /** Points to the kernels' `Design`. */
  header: number;
}

export function buildDesignMatrix(
  compute: Compute,
  { rowCount, blocks }: Matrix,
  { weights, centered }: { weights?: Float64Array; centered: boolean },
): DesignMatrix {
  const rows = layOutRows(compute.arena, rowCount, weights);
  const dense = new DenseColumns(compute, rows, widthOf(blocks.filter(({ kind }) => kind === 'dense')), centered);
  const sparse = new SparseColumns(rows, centered);
  let featureCount = 0;
  for (const block of blocks) {
    if (block.kind === 'dense') dense.add(block, featureCount);
    else sparse.add(block, featureCount);
    featureCount += block.width;
  }
  const denseWidth = dense.columns.length;
  const columns = dense.columns.concat(sparse.columns);
  const compressed = sparse.compress(compute.arena, denseWidth);

  const header = writeRecord(compute.arena, RECORDS.Design, {
    tileCount: rows.tileCount,
    denseWidth,
    width: columns.length,
    tiles: dense.tiles,
    denseCapacity: dense.capacity,
    ...compressed,
  });
  const cellCount = rowCount * denseWidth + compressed.values.length;
  return { compute, rows, featureCount, columns, denseWidth, cellCount, centered, header };
}
