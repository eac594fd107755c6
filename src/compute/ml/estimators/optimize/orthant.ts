// What OWL-QN adds to L-BFGS. While no variable changes sign the L1 term is linear, so each step stays in one orthant.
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

/** A penalised variable at 0 may leave only downhill. The others are free, which keeps the quasi-Newton step whole. */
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

/** Stops at 0 each penalised variable that has crossed it. */
export function stopAtZero(position: Float64Array, origin: Float64Array, l1: Float64Array): void {
  for (let index = 0; index < l1.length; index++) {
    if (l1[index] > 0 && position[index] * origin[index] < 0) position[index] = 0;
  }
}

/** Writes the gradient's change, leaving out variables that stayed at 0: curvature is learned for the free ones alone. */
export function freeGradientChange(change: Float64Array, from: Point, to: Point): void {
  for (let index = 0; index < change.length; index++) {
    const held = from.position[index] === 0 && to.position[index] === 0;
    change[index] = held ? 0 : to.gradient[index] - from.gradient[index];
  }
}
