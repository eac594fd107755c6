import type { DesignMatrix } from './design-matrix.js';
import { linearModule } from '../../../wasm/generated/linear.js';
import { PartialSums } from './partial-sums.js';
import { TILE_ROWS } from './rows.js';

/** Estimates the number of multiplications in `gramMatrix`. */
export function gramWork({ cellCount, rows }: DesignMatrix): number {
  return (cellCount + rows.count) ** 2 / (2 * rows.count);
}

/**
 * Returns the rows of the Gram matrix Xᵀ diag(rowWeights) X, where X is the stored columns and a column of ones.
 * `rowWeights` is in the arena.
 */
export function gramMatrix(design: DesignMatrix, rowWeights: Float64Array): Float64Array[] {
  const { compute } = design;
  const size = design.columns.length + 1;
  return compute.arena.scope(() => {
    const scratch = compute.arena.allocate(Float64Array, compute.threads * TILE_ROWS);
    const partials = new PartialSums(design, size * size, gramWork(design));
    compute.parallel(
      compute.load(linearModule).gramMatrix,
      partials.taskCount,
      partials.taskCount,
      design.header,
      rowWeights.byteOffset,
      scratch.byteOffset,
      partials.pointer,
      partials.bytes,
    );
    const lower = partials.total();
    const gram = Array.from({ length: size }, (_, row) => lower.slice(row * size, (row + 1) * size));
    for (let row = 0; row < size; row++) {
      for (let column = 0; column < row; column++) gram[column][row] = gram[row][column];
    }
    return gram;
  });
}
