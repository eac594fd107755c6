import { copyColumn, type DenseBlock } from '../../../data/matrix.js';
import type { Compute } from '../../../wasm/compute.js';
import { missingValueError } from '../../weighted-sums/column-profile.js';
import { momentsOf, overflowError, spreadOf, type Column } from './column.js';
import { linearModule } from '../../../wasm/generated/linear.js';
import { TILE_ROWS, type Rows } from './rows.js';

const TILES_A_TASK = 512;
const STRIP_BYTES = TILE_ROWS * Float64Array.BYTES_PER_ELEMENT;

/** Copies dense features into tiles, one at a time, and drops those that carry no information. */
export class DenseColumns {
  readonly columns: Column[] = [];
  /** `[tileCount, capacity, TILE_ROWS]`, in the arena. */
  readonly tiles: Float64Array;
  private readonly staged: Float64Array;
  private readonly variances: Float64Array;

  constructor(
    private readonly compute: Compute,
    private readonly rows: Rows,
    readonly capacity: number,
    private readonly centered: boolean,
  ) {
    this.tiles = compute.arena.allocate(Float64Array, rows.weights.length * capacity);
    this.staged = compute.arena.allocate(Float64Array, rows.weights.length);
    this.variances = compute.arena.allocate(Float64Array, Math.ceil(rows.tileCount / TILES_A_TASK));
  }

  add(block: DenseBlock, firstFeature: number): void {
    for (let index = 0; index < block.width; index++) {
      copyColumn(block, index, this.staged.subarray(0, this.rows.count));
      const mean = this.stagedMean();
      const shift = this.centered ? mean : 0;
      const variance = this.storeStaged(mean, shift);
      if (!Number.isFinite(variance)) {
        const feature = block.feature(index);
        throw this.staged.includes(NaN)
          ? missingValueError(feature, 'a linear model')
          : overflowError(`Feature "${feature.name}"`);
      }
      const column = { feature: firstFeature + index, shift, ...momentsOf(mean, variance) };
      if (spreadOf(column, this.centered) > 0) this.columns.push(column);
    }
  }

  /** The mean is accumulated relative to one of the values, so that the mean of a constant column is exact. */
  private stagedMean(): number {
    const { staged, rows } = this;
    const origin = staged[rows.firstWeighted];
    const { weightedSum } = this.compute.load(linearModule);
    return origin + weightedSum(staged.byteOffset, rows.weights.byteOffset, staged.length, origin);
  }

  /** Fills the first free strip of each tile, and returns the variance. */
  private storeStaged(mean: number, shift: number): number {
    const { compute, rows, variances } = this;
    compute.parallel(
      compute.load(linearModule).storeColumn,
      variances.length,
      variances.length,
      rows.tileCount,
      this.staged.byteOffset,
      rows.weights.byteOffset,
      mean,
      shift,
      this.tiles.byteOffset + this.columns.length * STRIP_BYTES,
      this.capacity * STRIP_BYTES,
      variances.byteOffset,
    );
    return variances.reduce((sum, part) => sum + part, 0);
  }
}
