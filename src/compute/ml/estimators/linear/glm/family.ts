import type { Link } from './links.js';

/** Half of one row's deviance, and its derivatives by eta. */
export interface RowTerms {
  /** Infinite where the link gives no mean that the target could have come from. */
  loss: number;
  slope: number;
  curvature: number;
  /** The curvature that is expected over targets: the classic working weight. */
  information: number;
}

/** A distribution with its link, set up for one training set. */
export interface Family {
  link: Link;
  /** The weighted mean of the target, moved to where the link can reach it. */
  typicalMean: number;
  /** The size of a large change in eta. */
  unit: number;
  /** Whether eta must stay on the side of 0 where it starts. */
  oneSided: boolean;
  writeTerms(terms: RowTerms, eta: number, target: number): void;
  /** What predictions are held between, given the largest magnitude among the fitted means. */
  range(largestFitted: number): readonly [number, number];
}

/** Over the rows that have weight. */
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

/** Carries terms from a limit of eta to `excess` beyond it: in a straight line where the loss rises, else level. */
export function extendTerms(terms: RowTerms, excess: number): void {
  if (excess === 0) return;
  if (terms.slope * excess > 0) terms.loss += terms.slope * excess;
  else terms.slope = terms.curvature = terms.information = 0;
}

/** x ln(x / y), which is 0 at x = 0. */
export function relativeEntropy(x: number, y: number): number {
  return x > 0 ? x * Math.log(x / y) : 0;
}
