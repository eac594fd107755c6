import type { ErrorRange } from './evaluation-schema.js';

/** Five bounds of the form 1, 2 or 5 × 10^n, up to about the target's mean distance from its median. */
export function defaultErrorBounds(target: Float64Array): number[] {
  const stride = Math.ceil(target.length / 10_000);
  const sample = target.filter((_, row) => row % stride === 0).sort();
  const median = sample[sample.length >> 1];
  const spread = sample.reduce((sum, value) => sum + Math.abs(value - median) / sample.length, 0) || 1;
  const top = Math.round(3 * Math.log10(spread));
  return [4, 3, 2, 1, 0].map((below) => Number(`${[1, 2, 5].at((top - below) % 3)}e${Math.floor((top - below) / 3)}`));
}

export function countErrors(truth: Float64Array, predicted: Float64Array, bounds: readonly number[]): ErrorRange[] {
  const ranges = [...bounds, null].map((to, at) => ({ from: at === 0 ? 0 : bounds[at - 1], to, count: 0 }));
  for (let row = 0; row < truth.length; row++) {
    const error = Math.abs(truth[row] - predicted[row]);
    let at = 0;
    while (at < bounds.length && error > bounds[at]) at++;
    ranges[at].count++;
  }
  return ranges;
}
