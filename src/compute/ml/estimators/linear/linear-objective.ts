import type { Objective } from '../optimize/objective.js';
import { Basis } from './design/basis.js';
import { spreadOf } from './design/column.js';
import { DataLoss, type LossSpec } from './data-loss.js';
import type { DesignMatrix } from './design/design-matrix.js';
import { gramMatrix } from './design/gram-matrix.js';
import { LinearModel } from './linear-model.js';

/**
 * The elastic net penalty l1 Σ|s w| + l2 / 2 Σ(s w)², where s is the feature's standard deviation with standardization
 * and 1 without.
 */
export interface Penalty {
  l1: number;
  l2: number;
  standardization: boolean;
}

export interface LinearProblem extends LossSpec {
  penalty: Penalty;
  /**
   * A typical second derivative of the loss with respect to a margin. It preconditions the variables and does not move
   * the minimum.
   */
  curvature: number;
}

/** The mean loss plus the penalty, over variables that are preconditioned to a curvature near 1. */
export class LinearObjective implements Objective {
  readonly l1?: Float64Array;
  readonly loss: DataLoss;
  private readonly l2: Float64Array;
  private readonly basis: Basis;

  constructor(
    private readonly design: DesignMatrix,
    problem: LinearProblem,
  ) {
    const { columns, centered } = design;
    const { outputs, penalty, curvature } = problem;
    const factors = new Float64Array(columns.length + 1);
    this.l2 = new Float64Array(factors.length * outputs);
    if (penalty.l1 > 0) this.l1 = new Float64Array(this.l2.length);
    for (const [index, column] of columns.entries()) {
      const unit = penalty.standardization ? column.deviation : 1;
      factors[index] = 1 / Math.hypot(Math.sqrt(curvature) * spreadOf(column, centered), Math.sqrt(penalty.l2) * unit);
      const penalized = unit * factors[index];
      this.l1?.fill(penalty.l1 * penalized, index * outputs, (index + 1) * outputs);
      this.l2.fill(penalty.l2 * penalized * penalized, index * outputs, (index + 1) * outputs);
    }
    factors[columns.length] = centered ? 1 / Math.sqrt(curvature) : 0;
    this.basis = new Basis(design, outputs, factors);
    this.loss = new DataLoss(design, problem);
  }

  /** Returns the starting point: every weight is 0, and the intercepts, if the model has them, are `biases`. */
  start(biases: readonly number[] = []): Float64Array {
    const position = new Float64Array(this.l2.length);
    const factor = this.basis.factors[this.design.columns.length];
    const variables = biases.map((bias) => bias / factor);
    if (this.design.centered) position.set(variables, position.length - biases.length);
    return position;
  }

  evaluate(position: Float64Array, gradient: Float64Array): number {
    const { basis, loss, l2 } = this;
    basis.writeWeights(loss.weights, position);
    const data = loss.evaluate();
    basis.writeGradient(gradient, data.gradient);
    let penalty = 0;
    for (let index = 0; index < l2.length; index++) {
      const slope = l2[index] * position[index];
      gradient[index] += slope;
      penalty += slope * position[index];
    }
    return data.value + penalty / 2;
  }

  l2PenaltyAt(position: Float64Array): number {
    return this.l2.reduce((sum, strength, index) => sum + strength * position[index] ** 2, 0) / 2;
  }

  /** Writes each row's margin at `position`. The margin of a row with weight 0 in the design is meaningless. */
  writeMargins(margins: Float64Array, position: Float64Array): void {
    this.basis.writeWeights(this.loss.weights, position);
    this.loss.writeMargins(margins);
  }

  /**
   * Returns the Hessian of a model with one output. `rowCurvatures`, in the arena, is each row's weight times the
   * second derivative of its loss.
   */
  hessian(rowCurvatures: Float64Array): Float64Array[] {
    const hessian = gramMatrix(this.design, rowCurvatures);
    this.basis.transformHessian(hessian);
    for (const [index, row] of hessian.entries()) row[index] += this.l2[index];
    return hessian;
  }

  modelAt(position: Float64Array): LinearModel {
    const { columns, centered, featureCount } = this.design;
    const { factors, outputs } = this.basis;
    const centers = new Float64Array(featureCount);
    if (centered) for (const { feature, mean } of columns) centers[feature] = mean;
    const hyperplanes = Array.from({ length: outputs }, (_, output) => {
      const weightAt = (index: number): number => factors[index] * position[index * outputs + output];
      const weights = new Float64Array(featureCount);
      columns.forEach(({ feature }, index) => (weights[feature] = weightAt(index)));
      return { bias: centered ? weightAt(columns.length) : 0, weights };
    });
    return new LinearModel(centers, hyperplanes);
  }
}
