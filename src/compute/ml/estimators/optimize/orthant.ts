// These functions extend L-BFGS to OWL-QN. The L1 term is linear while no variable changes sign, so each step stays in
// one orthant.
import type { Point } from './objective.js';

/** Writes the subgradient of least magnitude, which is 0 at the minimum. */
export function pseudoGradient({ position, gradient }: Point, l1: Float64Array, slopes: Float64Array): void {
  for (let index = 0; index < l1.length; index++) {
    const slope = gradient[index];
    slopes[index] =
      position[index] === 0
        ? Math.sign(slope) * Math.max(Math.abs(slope) - l1[index], 0)
        : slope + Math.sign(position[index]) * l1[index];
  }
}

/**
 * A penalized variable at 0 may move only downhill. The others are not projected, which preserves the quasi-Newton
 * step.
 */
export function restrictDirection(
  direction: Float64Array,
  position: Float64Array,
  slopes: Float64Array,
  l1: Float64Array,
): void {
  for (let index = 0; index < l1.length; index++) {
    if (l1[index] > 0 && position[index] === 0 && direction[index] * slopes[index] >= 0) direction[index] = 0;
  }
}

/** Projects onto the orthant: each penalized variable that has crossed 0 is set to 0. */
export function stopAtZero(position: Float64Array, origin: Float64Array, l1: Float64Array): void {
  for (let index = 0; index < l1.length; index++) {
    if (l1[index] > 0 && position[index] * origin[index] < 0) position[index] = 0;
  }
}

/**
 * Writes the change in the gradient, omitting variables that stayed at 0, so that curvature is estimated only for the
 * free ones.
 */
export function freeGradientChange(change: Float64Array, from: Point, to: Point): void {
  for (let index = 0; index < change.length; index++) {
    const held = from.position[index] === 0 && to.position[index] === 0;
    change[index] = held ? 0 : to.gradient[index] - from.gradient[index];
  }
}
