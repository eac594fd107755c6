import type { DesignMatrix } from './design-matrix.js';

/**
 * The change of variables between the optimizer, which needs standardized features, and the kernels, which read columns
 * as they are stored. Transforming the weights instead of the data keeps sparse columns sparse. Variables, weights and
 * gradients are all `[columns + 1, outputs]`, with the biases last.
 */
export class Basis {
  /** The amount still to subtract from each stored column to center it. It is 0 for the bias. */
  private readonly offsets: Float64Array;

  /** weight = factor × variable, with a factor for each column and one for the bias. A factor of 0 holds a weight at 0. */
  constructor(
    { columns, centered }: DesignMatrix,
    readonly outputs: number,
    readonly factors: Float64Array,
  ) {
    this.offsets = new Float64Array(factors.length);
    if (centered) this.offsets.set(columns.map(({ mean, shift }) => mean - shift));
  }

  writeWeights(weights: Float64Array, position: Float64Array): void {
    const { factors, offsets, outputs } = this;
    for (let output = 0; output < outputs; output++) {
      let meanMargin = 0;
      for (let column = 0, at = output; column < factors.length; column++, at += outputs) {
        weights[at] = factors[column] * position[at];
        meanMargin += weights[at] * offsets[column];
      }
      weights[weights.length - outputs + output] -= meanMargin;
    }
  }

  /** Applies the chain rule through `writeWeights`. The two arrays may be the same. */
  writeGradient(gradient: Float64Array, byWeight: Float64Array): void {
    const { factors, offsets, outputs } = this;
    for (let output = 0; output < outputs; output++) {
      const byBias = byWeight[byWeight.length - outputs + output];
      for (let column = 0, at = output; column < factors.length; column++, at += outputs) {
        gradient[at] = factors[column] * (byWeight[at] - offsets[column] * byBias);
      }
    }
  }

  /** Converts the Hessian of a model with one output from weights to variables, in place. */
  transformHessian(hessian: readonly Float64Array[]): void {
    for (const row of hessian) this.writeGradient(row, row);
    const byBias = hessian[hessian.length - 1];
    for (const [column, row] of hessian.entries()) {
      for (let other = 0; other < row.length; other++) {
        row[other] = this.factors[column] * (row[other] - this.offsets[column] * byBias[other]);
      }
    }
  }
}
