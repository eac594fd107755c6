import { allRows } from '../../data/frame.js';
import { widthOf, type Matrix } from '../../data/matrix.js';
import { Random } from '../../data/random.js';
import type { Hyperplane } from '../../estimators/weighted-sums/linear-term.js';
import type { Split } from '../../splits/split.js';
import type { StageContext } from '../stage.js';

/** With the usual penalties, more passes over the rows no longer improve held-out scores. */
const PASSES = 3;

/**
 * Ridge regression on sparse rows, by dual coordinate descent. It needs a few passes over the rows where L-BFGS needs
 * dozens, which matters as every fold and class is a fit.
 */
export class SparseRidge {
  readonly width: number;
  /** The sum of each column's absolute values. */
  readonly columnSizes: Float64Array;
  private readonly rowStarts: Int32Array;
  private readonly indices: Int32Array;
  /** In units of `unit`, in which the rows' mean squared length is 1. */
  private readonly values: Float64Array;
  private readonly squaredLengths: Float64Array;
  private readonly unit: number;

  constructor(
    { rowCount, blocks }: Matrix,
    private readonly penalty: number,
    private readonly context: StageContext,
  ) {
    const sparse = blocks.filter((block) => block.kind === 'sparse');
    const count = sparse.reduce((sum, { rowStarts }) => sum + rowStarts[rowCount] - rowStarts[0], 0);
    this.width = widthOf(sparse);
    const rowStarts = (this.rowStarts = new Int32Array(rowCount + 1));
    const indices = (this.indices = new Int32Array(count));
    const values = (this.values = new Float64Array(count));
    const columnSizes = (this.columnSizes = new Float64Array(this.width));
    const lengths = (this.squaredLengths = new Float64Array(rowCount));
    let squares = 0;
    for (const block of sparse) for (let at = 0; at < block.values.length; at++) squares += block.values[at] ** 2;
    const unit = (this.unit = Math.sqrt(squares / rowCount) || 1);
    for (let row = 0, next = 0; row < rowCount; rowStarts[++row] = next) {
      let first = 0;
      for (const block of sparse) {
        for (let at = block.rowStarts[row]; at < block.rowStarts[row + 1]; at++, next++) {
          indices[next] = first + block.indices[at];
          values[next] = block.values[at] / unit;
          columnSizes[indices[next]] += Math.abs(values[next]);
          lengths[row] += values[next] ** 2;
        }
        first += block.width;
      }
    }
  }

  /** Scores each row by the fit that held it out, or by the mean if none did. The hyperplane is fitted on all rows. */
  crossFit(outcome: Float64Array, splits: readonly Split[]): { hyperplane: Hyperplane; scores: Float64Array } {
    const { bias, weights } = this.fit(outcome, allRows(outcome.length));
    const scores = new Float64Array(outcome.length).fill(bias);
    for (const { fit, held } of splits) {
      const fold = this.fit(outcome, fit);
      for (const row of held) scores[row] = fold.bias + this.product(fold.weights, row);
    }
    return { hyperplane: { bias, weights: weights.map((weight) => weight / this.unit) }, scores };
  }

  /** The bias is the mean outcome, and the weights fit the rest. */
  private fit(outcome: Float64Array, rows: Int32Array): Hyperplane {
    const { rowStarts, indices, values, squaredLengths, penalty } = this;
    const weightOf = (row: number): number => this.context.weights?.[row] ?? 1;
    const order = rows.filter((row) => weightOf(row) > 0);
    const total = order.reduce((sum, row) => sum + weightOf(row), 0);
    this.context.checkIn();
    const bias = order.reduce((sum, row) => sum + (weightOf(row) / total) * outcome[row], 0);
    const weights = new Float64Array(this.width);
    const duals = new Float64Array(outcome.length);
    const random = new Random(this.context.seed);
    for (let pass = 0; pass < PASSES; pass++) {
      for (const row of random.shuffle(order)) {
        const slack = penalty / weightOf(row);
        const step =
          (outcome[row] - bias - this.product(weights, row) - slack * duals[row]) / (squaredLengths[row] + slack);
        duals[row] += step;
        for (let at = rowStarts[row], end = rowStarts[row + 1]; at < end; at++)
          weights[indices[at]] += step * values[at];
      }
    }
    return { bias, weights };
  }

  private product(weights: Float64Array, row: number): number {
    const { rowStarts, indices, values } = this;
    let sum = 0;
    for (let at = rowStarts[row], end = rowStarts[row + 1]; at < end; at++) sum += weights[indices[at]] * values[at];
    return sum;
  }
}
