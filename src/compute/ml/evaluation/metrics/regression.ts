import { definedMetrics } from './defined-metrics.js';
import type { Metrics } from './metric-names.js';

export function regressionMetrics(truth: Float64Array, predicted: Float64Array): Metrics {
  let squared = 0;
  let absolute = 0;
  for (let row = 0; row < truth.length; row++) {
    const error = predicted[row] - truth[row];
    squared += error * error;
    absolute += Math.abs(error);
  }
  const mse = squared / truth.length;
  return definedMetrics({
    mse,
    rmse: Math.sqrt(mse),
    mae: absolute / truth.length,
    r2: 1 - mse / variance(truth),
    rmsle: rootMeanSquaredLogError(truth, predicted),
  });
}

/** Values are shifted by the first one, so that a constant has a variance of exactly 0 and no R². */
function variance(values: Float64Array): number {
  const origin = values[0];
  let sum = 0;
  for (let row = 0; row < values.length; row++) sum += values[row] - origin;
  const mean = sum / values.length;
  let squares = 0;
  for (let row = 0; row < values.length; row++) squares += (values[row] - origin - mean) ** 2;
  return squares / values.length;
}

/** RMSLE clips negative predictions to 0, and is NaN when a true value is negative. */
function rootMeanSquaredLogError(truth: Float64Array, predicted: Float64Array): number {
  let squared = 0;
  for (let row = 0; row < truth.length; row++) {
    if (truth[row] < 0) return NaN;
    squared += (Math.log1p(Math.max(predicted[row], 0)) - Math.log1p(truth[row])) ** 2;
  }
  return Math.sqrt(squared / truth.length);
}
