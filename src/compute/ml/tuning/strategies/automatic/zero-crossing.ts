import type { Target } from '../../../pipeline/target.js';

/** The line must leave less than this share of the target's variance unexplained. */
const MAX_UNEXPLAINED = 0.1;
/** A fit that leaves less than this share is exact. */
const EXACT = 1e-6;
/** Noise fades towards zero if the lower half of the predictions has less than this share of the upper half's variance. */
const FADING = 0.6;

const meanOf = (values: readonly number[]): number => values.reduce((sum, value) => sum + value / values.length, 0);

/**
 * Whether a target without negative values follows a straight line that shows no sign of stopping at zero, so that the
 * line may be extrapolated through it. The signs are zeros, whole-number counts, noise that fades towards zero, and
 * out-of-fold predictions below zero.
 */
export function mayCrossZero(training: Target, validation: Target, outOfFold: Float64Array): boolean {
  const truth = [...validation.values];
  const squaredErrors = [...truth.keys()]
    .sort((a, b) => outOfFold[a] - outOfFold[b])
    .map((row) => (truth[row] - outOfFold[row]) ** 2);
  const mean = meanOf(truth);
  const unexplained = meanOf(squaredErrors) / meanOf(truth.map((value) => (value - mean) ** 2));
  if (unexplained < EXACT) return true;
  const half = squaredErrors.length >> 1;
  return (
    unexplained < MAX_UNEXPLAINED &&
    outOfFold.every((value) => value > 0) &&
    !training.values.includes(0) &&
    !training.values.every(Number.isInteger) &&
    meanOf(squaredErrors.slice(0, half)) >= FADING * meanOf(squaredErrors.slice(half))
  );
}
