import type { Link } from './links.js';

/**
 * Half of one row's deviance, and its first (`slope`) and second (`curvature`) derivatives with respect to the linear
 * predictor, eta.
 */
export interface RowTerms {
  /** The loss is infinite where the link gives no valid mean for the target. */
  loss: number;
  slope: number;
  curvature: number;
  /** The Fisher information, or expected curvature, which is the usual IRLS working weight. */
  information: number;
}

/** A distribution with its link, set up for one training set. */
export interface Family {
  link: Link;
  /** The weighted mean of the target, clamped to the link's range. */
  typicalMean: number;
  /** The scale of eta, by which the working problem is normalized. */
  unit: number;
  /** Whether eta must stay on the side of 0 where it starts. */
  oneSided: boolean;
  writeTerms(terms: RowTerms, eta: number, target: number): void;
  /** Returns the bounds that predictions are clipped to, given the largest magnitude among the fitted means. */
  range(largestFitted: number): readonly [number, number];
}

/** Statistics of the target over the rows with positive weight. */
export interface TargetSummary {
  mean: number;
  meanMagnitude: number;
  lowest: number;
  highest: number;
}

export function summarizeTarget(target: Float64Array, weights?: Float64Array): TargetSummary {
  let [total, sum, magnitudes, lowest, highest] = [0, 0, 0, Infinity, -Infinity];
  for (let row = 0; row < target.length; row++) {
    const weight = weights ? weights[row] : 1;
    if (weight === 0) continue;
    total += weight;
    sum += weight * target[row];
    magnitudes += weight * Math.abs(target[row]);
    lowest = Math.min(lowest, target[row]);
    highest = Math.max(highest, target[row]);
  }
  return { mean: sum / total, meanMagnitude: magnitudes / total, lowest, highest };
}

export function clamp(value: number, lowest: number, highest: number): number {
  return Math.min(Math.max(value, lowest), highest);
}

/**
 * Extrapolates the terms from a limit of eta to `excess` beyond it: linearly where the loss rises, and as a constant
 * otherwise.
 */
export function extendTerms(terms: RowTerms, excess: number): void {
  if (excess === 0) return;
  if (terms.slope * excess > 0) terms.loss += terms.slope * excess;
  else terms.slope = terms.curvature = terms.information = 0;
}

/** Returns x ln(x / y), which is 0 at x = 0. */
export function relativeEntropy(x: number, y: number): number {
  return x > 0 ? x * Math.log(x / y) : 0;
}
