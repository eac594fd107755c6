import type { NumericBlock, SparseBlock } from '../../data/matrix.js';

/** One entry for each column of a block, over the values that are not missing. All are 0 for a column without any. */
export class ColumnStatistics {
  readonly count: Float64Array;
  readonly nonZero: Float64Array;
  readonly min: Float64Array;
  readonly max: Float64Array;
  readonly mean: Float64Array;
  /** The sample standard deviation. */
  readonly deviation: Float64Array;

  constructor(block: NumericBlock, rowCount: number) {
    [this.count, this.nonZero, this.min, this.max, this.mean, this.deviation] = Array.from(
      { length: 6 },
      () => new Float64Array(block.width),
    );
    const spare = new Float64Array(block.kind === 'dense' ? rowCount : 0);
    if (block.kind === 'dense')
      for (let column = 0; column < block.width; column++) this.describe(column, block.column(column, spare), 0);
    else forEachSparseColumn(block, (column, values) => this.describe(column, values, rowCount - values.length));
  }

  /** A spread as small as rounding error counts as constant, since scaling would only amplify the error. */
  isConstant(column: number): boolean {
    const [min, max] = [this.min[column], this.max[column]];
    return max - min <= 4 * Number.EPSILON * Math.max(-min, max);
  }

  /** `zeros` counts further values that are 0. */
  private describe(column: number, values: Float64Array, zeros: number): void {
    let [count, nonZero, min, max] = zeros > 0 ? [zeros, 0, 0, 0] : [0, 0, Infinity, -Infinity];
    for (let at = 0; at < values.length; at++) {
      const value = values[at];
      if (Number.isNaN(value)) continue;
      count++;
      if (value !== 0) nonZero++;
      if (value < min) min = value;
      if (value > max) max = value;
    }
    if (count === 0) return;
    // Sums are taken in this unit, so that squares neither overflow nor vanish.
    const unit = 2 ** Math.floor(Math.log2(Math.max(-min, max) || 1));
    let sum = 0;
    for (let at = 0; at < values.length; at++) sum += values[at] / unit || 0;
    const mean = sum / count;
    let squares = zeros * mean * mean;
    for (let at = 0; at < values.length; at++) squares += (values[at] / unit - mean) ** 2 || 0;
    [this.count[column], this.nonZero[column], this.min[column], this.max[column]] = [count, nonZero, min, max];
    this.mean[column] = mean * unit;
    this.deviation[column] = count > 1 ? Math.sqrt(squares / (count - 1)) * unit : 0;
  }
}

/** Visits the stored values of each column that has any. */
function forEachSparseColumn(
  { width, rowStarts, indices, values }: SparseBlock,
  visit: (column: number, values: Float64Array) => void,
): void {
  const entries = rowStarts[rowStarts.length - 1];
  const ends = new Int32Array(width + 1);
  for (let at = 0; at < entries; at++) ends[indices[at] + 1]++;
  for (let column = 0; column < width; column++) ends[column + 1] += ends[column];
  const byColumn = new Float64Array(entries);
  for (let at = 0; at < entries; at++) byColumn[ends[indices[at]]++] = values[at];
  for (let column = 0, start = 0; column < width; start = ends[column++]) {
    if (ends[column] > start) visit(column, byColumn.subarray(start, ends[column]));
  }
}
