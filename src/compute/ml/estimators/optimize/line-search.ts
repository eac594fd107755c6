import { evaluatePoint, type Objective, type Point } from './objective.js';
import { stopAtZero } from './orthant.js';
import { addScaled, dot } from './vectors.js';

/** These are the Wolfe constants: c1 for the Armijo condition, and c2 for the curvature condition. */
const SUFFICIENT_DECREASE = 1e-4;
const SUFFICIENT_FLATTENING = 0.9;
const GROWTH = 4;
const MAX_TRIALS = 40;

export interface Ray {
  origin: Point;
  direction: Float64Array;
  /** The objective's derivative along `direction` at the origin. */
  slope: number;
}

/**
 * Moves `trial` along the ray until it meets the weak Wolfe conditions, which also suit non-smooth losses. With an L1
 * term the path bends at 0, so only the Armijo condition is required. Returns false when no lower point was found.
 */
export function searchLine(objective: Objective, ray: Ray, firstStep: number, trial: Point): boolean {
  const { origin, direction, slope } = ray;
  let tooShort = 0;
  let tooLong = Infinity;
  let step = firstStep;
  for (let count = 0; count < MAX_TRIALS && isMeasurable(step * slope, origin.value); count++) {
    moveTo(objective, ray, step, trial);
    const change = trial.value - origin.value;
    if (!(change <= SUFFICIENT_DECREASE * step * slope)) tooLong = step;
    else if (objective.l1 || dot(trial.gradient, direction) >= SUFFICIENT_FLATTENING * slope) return true;
    else tooShort = step;

    if (tooShort === 0) step *= backtrackingFactor(change, step * slope);
    else step = tooLong === Infinity ? step * GROWTH : (tooShort + tooLong) / 2;
  }
  if (tooShort > 0) moveTo(objective, ray, tooShort, trial);
  return tooShort > 0;
}

/** Whether a change is a decrease that rounding would not hide. */
function isMeasurable(change: number, value: number): boolean {
  return -change > Number.EPSILON * Math.abs(value);
}

function moveTo(objective: Objective, { origin, direction }: Ray, step: number, trial: Point): void {
  trial.position.set(origin.position);
  addScaled(trial.position, step, direction);
  if (objective.l1) stopAtZero(trial.position, origin.position, objective.l1);
  evaluatePoint(objective, trial);
}

/** Backtracks by quadratic interpolation, to between a tenth and a half of the step. */
function backtrackingFactor(change: number, linearChange: number): number {
  const factor = -linearChange / (2 * (change - linearChange));
  return factor > 0.1 ? Math.min(factor, 0.5) : 0.1;
}
