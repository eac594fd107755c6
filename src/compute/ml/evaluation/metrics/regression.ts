import { totalWeight, type Weights } from '../../data/weights.js';
import { definedMetrics } from './defined-metrics.js';
import type { Metrics } from './metric-names.js';

export function regressionMetrics(truth: Float64Array, predicted: Float64Array, weights?: Float64Array): Metrics {
  const total = totalWeight(weights, truth.length);
  let squared = 0;
  let absolute = 0;
  for (let row = 0; row < truth.length; row++) {
    const weight = weights ? weights[row] : 1;
    const error = predicted[row] - truth[row];
    squared += weight * error * error;
    absolute += weight * Math.abs(error);
  }
  const mse = squared / total;
  return definedMetrics({
    mse,
    rmse: Math.sqrt(mse),
    mae: absolute / total,
    r2: 1 - mse / variance(truth, weights, total),
    rmsle: Math.sqrt(sumOfSquaredLogErrors(truth, predicted, weights) / total),
  });
}

/** Values are shifted by the first one, so that a constant has a variance of exactly 0 and no R². */
function variance(values: Float64Array, weights: Weights, total: number): number {
  const origin = values[0];
  let sum = 0;
  for (let row = 0; row < values.length; row++) sum += (weights ? weights[row] : 1) * (values[row] - origin);
  const mean = sum / total;
  let squares = 0;
  for (let row = 0; row < values.length; row++)
    squares += (weights ? weights[row] : 1) * (values[row] - origin - mean) ** 2;
  return squares / total;
}

/** RMSLE clips negative predictions to 0. */
export const squaredLogError = (actual: number, predicted: number): number =>
  (Math.log1p(Math.max(predicted, 0)) - Math.log1p(actual)) ** 2;

/** The sum is NaN when a true value is negative. */
function sumOfSquaredLogErrors(truth: Float64Array, predicted: Float64Array, weights: Weights): number {
  let squared = 0;
  for (let row = 0; row < truth.length; row++) {
    if (truth[row] < 0) return NaN;
    squared += (weights ? weights[row] : 1) * squaredLogError(truth[row], predicted[row]);
  }
  return squared;
}
