import { outputCount } from '../../data/task.js';
import type { TrainingSet } from '../estimator.js';
import { TrainingError } from '../../data/errors.js';

/**
 * Targets are scaled this many times smaller than ±1, because residuals can exceed their range and must also fit in ±1.
 */
const HEADROOM = 16;
const MAX_TARGET = 1e300;

/** Regression targets as `centre + unit * scaled`, with `scaled` well within ±1 and `unit` a power of two. */
export interface ScaledTargets {
  scaled: Float64Array;
  centre: number;
  unit: number;
}

/**
 * Scales targets for fixed-point sums. The centre is the point of their range nearest to zero, so a target of 0 stays
 * exact.
 */
export function scaleTargets({ target, weights }: TrainingSet): ScaledTargets {
  let [lowest, highest] = [Infinity, -Infinity];
  for (let row = 0; row < target.length; row++) {
    if (weights?.[row] === 0) continue;
    lowest = Math.min(lowest, target[row]);
    highest = Math.max(highest, target[row]);
  }
  if (Math.max(-lowest, highest) > MAX_TARGET) {
    throw new TrainingError('target_too_large', `The target has values beyond ±${MAX_TARGET}. Rescale or filter it.`);
  }
  const centre = Math.min(highest, Math.max(lowest, 0));
  const reach = Math.max(highest - centre, centre - lowest);
  const unit = reach > 0 ? HEADROOM * 2 ** Math.ceil(Math.log2(reach)) : 1;
  return { scaled: target.map((value, row) => (weights?.[row] === 0 ? 0 : (value - centre) / unit)), centre, unit };
}

/**
 * Returns the log of each class's weighted prior. A class without rows gets a tiny prior, so that its log is finite.
 */
export function logClassShares({ target, weights, task }: TrainingSet): number[] {
  const totals = new Array<number>(outputCount(task)).fill(0);
  for (let row = 0; row < target.length; row++) totals[target[row]] += weights ? weights[row] : 1;
  const sum = totals.reduce((a, b) => a + b);
  return totals.map((total) => Math.log(Math.max(total / sum, 1e-12)));
}

/** Returns the weighted quantile, or the midpoint of two values if the weight divides between them at exactly that level. */
export function weightedQuantile(values: Float64Array, weights: Float64Array | undefined, level: number): number {
  const sorted = values.filter((_, row) => weights?.[row] !== 0).sort();
  const balanceAt = (value: number): number => {
    let balance = 0;
    for (let row = 0; row < values.length; row++)
      balance += (weights ? weights[row] : 1) * (values[row] <= value ? 1 - level : -level);
    return balance;
  };
  let low = 0;
  for (let high = sorted.length - 1; low < high;) {
    const middle = (low + high) >> 1;
    if (balanceAt(sorted[middle]) < 0) low = middle + 1;
    else high = middle;
  }
  const lower = sorted[low] ?? 0;
  return balanceAt(lower) === 0 ? (lower + (sorted.find((value) => value > lower) ?? lower)) / 2 : lower;
}
