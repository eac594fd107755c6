import { CurvatureHistory } from './curvature-history.js';
import { searchLine } from './line-search.js';
import { emptyPoint, evaluatePoint, type Objective, type Point } from './objective.js';
import { freeGradientChange, pseudoGradient, restrictDirection } from './orthant.js';
import { dot, largestMagnitude, subtract } from './vectors.js';

/** Convergence is judged over this many iterations, because a single slow iteration is common. */
const STALL_WINDOW = 10;

export interface MinimizeOptions {
  maxIter: number;
  /**
   * The search stops when no gradient component exceeds this, or when ten iterations lower the value by less than this
   * fraction.
   */
  tol: number;
  onProgress?: (fraction: number) => void;
}

export interface Minimum {
  position: Float64Array;
  value: number;
  iterations: number;
  /** This is false when the search ended by reaching `maxIter`. */
  converged: boolean;
}

/** Minimizes with L-BFGS, or with OWL-QN when the objective has an L1 term. */
export function minimize(objective: Objective, start: Float64Array, options: MinimizeOptions): Minimum {
  const { maxIter, tol, onProgress } = options;
  const descent = new Descent(objective, start);
  const values = [descent.current.value];
  let converged = descent.steepness <= tol;
  while (!converged && values.length <= maxIter) {
    const moved = descent.advance();
    values.push(descent.current.value);
    converged = !moved || descent.steepness <= tol || hasStalled(values, tol);
    onProgress?.((values.length - 1) / maxIter);
  }
  const { position, value } = descent.current;
  return { position, value, iterations: values.length - 1, converged };
}

function hasStalled(values: number[], tol: number): boolean {
  const last = values.length - 1;
  return last >= STALL_WINDOW && values[last - STALL_WINDOW] - values[last] <= tol * Math.abs(values[last]);
}

class Descent {
  current: Point;
  private trial: Point;
  private readonly slopes: Float64Array;
  private readonly direction: Float64Array;
  private readonly history: CurvatureHistory;

  constructor(
    private readonly objective: Objective,
    start: Float64Array,
  ) {
    this.current = emptyPoint(start.length);
    this.trial = emptyPoint(start.length);
    this.slopes = new Float64Array(start.length);
    this.direction = new Float64Array(start.length);
    this.history = new CurvatureHistory(start.length);
    this.current.position.set(start);
    evaluatePoint(objective, this.current);
    if (!Number.isFinite(this.current.value)) throw new RangeError('The objective is not finite at the start.');
    this.updateSlopes();
  }

  get steepness(): number {
    return largestMagnitude(this.slopes);
  }

  /**
   * Takes one step. Returns false when even steepest descent finds no lower point, which means a minimum to machine
   * precision.
   */
  advance(): boolean {
    while (!this.search()) {
      if (this.history.isEmpty) return false;
      this.history.clear();
    }
    const { current, trial } = this;
    this.history.record((step, gradientChange) => {
      subtract(step, trial.position, current.position);
      if (this.objective.l1) freeGradientChange(gradientChange, current, trial);
      else subtract(gradientChange, trial.gradient, current.gradient);
    });
    [this.current, this.trial] = [trial, current];
    this.updateSlopes();
    return true;
  }

  private search(): boolean {
    const { objective, current, direction, slopes, history } = this;
    history.writeDirection(direction, slopes);
    if (objective.l1) restrictDirection(direction, current.position, slopes, objective.l1);
    const slope = dot(direction, slopes);
    const firstStep = history.isEmpty ? Math.min(1, 1 / Math.sqrt(-slope)) : 1;
    return searchLine(objective, { origin: current, direction, slope }, firstStep, this.trial);
  }

  private updateSlopes(): void {
    if (this.objective.l1) pseudoGradient(this.current, this.objective.l1, this.slopes);
    else this.slopes.set(this.current.gradient);
  }
}
