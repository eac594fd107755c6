import { minimize } from '../../optimize/minimize.js';
import type { Objective } from '../../optimize/objective.js';

/** The slope is positive, so that a larger margin always means a larger probability. */
const SMALLEST_SLOPE = 1e-3;
/**
 * The slope is capped, because nearly constant margins differ more between fits than between rows, and a steep curve
 * would magnify that noise.
 */
const LARGEST_SLOPE = 100;
/** Beyond these log odds, doubles no longer tell the probabilities on the two sides of a threshold apart. */
const LOG_ODDS_LIMITS = [-600, 20];

/** Rows with their out-of-fold margins. `labels` are 0 or 1. */
export interface HeldOutRows {
  margins: number[];
  labels: number[];
  weights: number[];
}

/** log odds = slope × margin + intercept */
export interface Calibration {
  slope: number;
  intercept: number;
}

/** Platt scaling: fits a logistic curve to the margins, with labels smoothed toward ½ according to the class counts. */
export function calibrate({ margins, labels, weights }: HeldOutRows, threshold: number): Calibration {
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const meanOf = (values: number[]): number =>
    values.reduce((sum, value, row) => sum + weights[row] * value, 0) / total;
  const positives = labels.reduce((sum, label) => sum + label, 0);
  const softened = [1 / (labels.length - positives + 2), (positives + 1) / (positives + 2)];
  const targets = labels.map((label) => softened[label]);
  const center = meanOf(margins);
  const spread = meanOf(margins.map((margin) => Math.abs(margin - center))) || 1;
  const inputs = margins.map((margin) => (margin - center) / spread);
  const share = meanOf(targets);
  const start = Float64Array.of(0, Math.log(share / (1 - share)));
  const fit = (objective: Objective, from: Float64Array): Float64Array =>
    minimize(objective, from, { maxIter: 100, tol: 1e-8 }).position;
  const objective = crossEntropy(
    inputs,
    targets,
    weights.map((weight) => weight / total),
  );

  const [rise, freeLevel] = fit(objective, start);
  const bounded = Math.min(Math.max(rise / spread, SMALLEST_SLOPE), LARGEST_SLOPE);
  const level =
    bounded === rise / spread
      ? freeLevel
      : fit(withFixedSlope(objective), Float64Array.of(bounded * spread, start[1]))[1];
  const slope = Math.min(bounded, steepestThrough(level, threshold - center));
  return { slope, intercept: level - slope * center };
}

/**
 * Returns the largest slope that keeps the log odds within their limits at `distance` from the point where they equal
 * `level`.
 */
function steepestThrough(level: number, distance: number): number {
  const room = distance > 0 ? LOG_ODDS_LIMITS[1] - level : level - LOG_ODDS_LIMITS[0];
  return Math.max(room, 1) / Math.abs(distance);
}

/** The cross-entropy as a function of `[slope, level]`. */
function crossEntropy(inputs: number[], targets: number[], weights: number[]): Objective {
  return {
    evaluate([slope, level], gradient) {
      let value = 0;
      gradient.fill(0);
      for (let row = 0; row < inputs.length; row++) {
        const logOdds = slope * inputs[row] + level;
        const odds = Math.exp(-Math.abs(logOdds));
        const error = weights[row] * ((logOdds > 0 ? 1 : odds) / (1 + odds) - targets[row]);
        value += weights[row] * (Math.max(logOdds, 0) - targets[row] * logOdds + Math.log1p(odds));
        gradient[0] += error * inputs[row];
        gradient[1] += error;
      }
      return value;
    },
  };
}

function withFixedSlope(objective: Objective): Objective {
  return {
    evaluate(position, gradient) {
      const value = objective.evaluate(position, gradient);
      gradient[0] = 0;
      return value;
    },
  };
}
