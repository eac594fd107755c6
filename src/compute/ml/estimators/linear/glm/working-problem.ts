import { minimize } from '../../optimize/minimize.js';
import { SemidefiniteSolver } from '../../optimize/semidefinite-solver.js';
import { dot, largestMagnitude, scale, subtract } from '../../optimize/vectors.js';
import type { DesignMatrix } from '../design/design-matrix.js';
import { gramWork } from '../design/gram-matrix.js';
import { LinearObjective } from '../linear-objective.js';
import type { Family, RowTerms } from './family.js';

/** Where a row's observed curvature is small or negative, this fraction of its Fisher information is used instead. */
const SMALLEST_CURVATURE = 0.1;
/**
 * A row's working residual is capped at this many `Family.unit`s, which keeps the squares of the working targets in
 * scale.
 */
const LONGEST_PULL = 1e3;
/**
 * A step is solved directly if it takes at most this many multiplications (about two seconds) more than an iterative
 * step.
 */
const AFFORDABLE_WORK = 3e9;
const ITERATIVE_WORK_A_CELL = 200;
const MOST_STIFFNESS = 1e6;
const MOST_INNER_ITERATIONS = 300;
/** An iterative step ends when the gradient's largest component has shrunk by this factor. */
const INNER_SHRINKAGE = 1e-3;

export interface GlmData {
  target: Float64Array;
  offset?: Float64Array;
}

/** Weighted means over the rows. `loss` is infinite when some row's eta is not allowed. */
export interface Totals {
  loss: number;
  information: number;
}

/**
 * The IRLS working problem: the weighted least squares approximation of the deviance around given etas. Its margins are
 * (eta - offset) / unit.
 */
export class WorkingProblem {
  readonly objective: LinearObjective;
  private readonly rowWeights: Float64Array;
  private readonly margins: Float64Array;
  private readonly direct: boolean;
  /** A damping factor of at least 1 on each row's curvature. */
  private readonly stiffness: Float64Array;

  constructor(
    private readonly design: DesignMatrix,
    private readonly family: Family,
    private readonly data: GlmData,
    regParam: number,
  ) {
    const { compute, rows, columns, cellCount } = design;
    this.rowWeights = compute.arena.allocate(Float64Array, rows.weights.length);
    this.margins = compute.arena.allocate(Float64Array, rows.weights.length);
    this.stiffness = new Float64Array(rows.count).fill(1);
    this.direct = gramWork(design) + columns.length ** 3 / 3 <= AFFORDABLE_WORK + ITERATIVE_WORK_A_CELL * cellCount;
    this.objective = new LinearObjective(design, {
      loss: 'squared',
      outputs: 1,
      target: data.target,
      rowWeights: this.rowWeights,
      penalty: { l1: 0, l2: regParam, standardization: false },
      curvature: 1,
    });
  }

  etasAt(position: Float64Array): Float64Array {
    const { margins, data, family } = this;
    this.objective.writeMargins(margins, position);
    const etas = margins.slice(0, data.target.length);
    for (let row = 0; row < etas.length; row++) etas[row] = etas[row] * family.unit + (data.offset?.[row] ?? 0);
    return etas;
  }

  /**
   * Computes the working weights and targets at `etas`. As in Spark, working weights are divided by their sum before
   * the penalty is added.
   */
  expandAround(etas: Float64Array): Totals {
    const { family, rowWeights, data } = this;
    const { weights } = this.design.rows;
    const { targets } = this.objective.loss;
    const terms: RowTerms = { loss: 0, slope: 0, curvature: 0, information: 0 };
    let [loss, information] = [0, 0];
    for (let row = 0; row < etas.length; row++) {
      rowWeights[row] = targets[row] = 0;
      if (weights[row] === 0) continue;
      family.writeTerms(terms, etas[row], data.target[row]);
      loss += weights[row] * terms.loss;
      information += weights[row] * terms.information;
      const least = Math.max(
        SMALLEST_CURVATURE * terms.information,
        Math.abs(terms.slope) / (LONGEST_PULL * family.unit),
      );
      const curvature = Math.max(terms.curvature, least) * this.stiffness[row];
      if (curvature === 0) continue;
      rowWeights[row] = weights[row] * curvature;
      targets[row] = (etas[row] - (data.offset?.[row] ?? 0) - terms.slope / curvature) / family.unit;
    }
    if (information > 0) scale(rowWeights, 1 / information);
    return { loss: Number.isFinite(loss + information) ? loss : Infinity, information };
  }

  /**
   * Updates the damping for links whose eta must stay positive, after only `length` of the step toward `aimed` was
   * taken. Rows that the step pushed toward 0 get more curvature, as in a primal-dual interior point method. Otherwise
   * a few such rows would shorten every step.
   */
  stiffen(etas: Float64Array, aimed: Float64Array, length: number): void {
    const { stiffness } = this;
    for (let row = 0; row < etas.length; row++) {
      const barred = etas[row] > 0 && this.data.target[row] > 0;
      const change = aimed[row] / etas[row] - 1;
      const factor = (1 - stiffness[row] * change) * (1 + length * change);
      stiffness[row] = barred && change < 0 && factor > 1 ? Math.min(factor, MOST_STIFFNESS) : 1;
    }
  }

  /** Returns the Newton step from `position`, and the negated directional derivative along it. */
  stepFrom(position: Float64Array): { step: Float64Array; descent: number } {
    const { objective } = this;
    const gradient = new Float64Array(position.length);
    objective.evaluate(position, gradient);
    const step = this.direct ? this.directStep(gradient) : this.iterativeStep(position, gradient);
    return { step, descent: -dot(step, gradient) };
  }

  private directStep(gradient: Float64Array): Float64Array {
    const step = new SemidefiniteSolver(this.objective.hessian(this.rowWeights)).solve(gradient);
    scale(step, -1);
    return step;
  }

  private iterativeStep(position: Float64Array, gradient: Float64Array): Float64Array {
    const tol = INNER_SHRINKAGE * Math.min(largestMagnitude(gradient), 1);
    const step = minimize(this.objective, position, { maxIter: MOST_INNER_ITERATIONS, tol }).position;
    subtract(step, step, position);
    return step;
  }
}
