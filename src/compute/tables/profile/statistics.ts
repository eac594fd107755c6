// These functions take a non-empty array of finite values in ascending order. They replace DuckDB's aggregates because
// one sort gives every statistic in less CPU time; docs/profile.md has the measurement.

/**
 * Returns a power of two that scales `magnitude` to about 1. Scaling by it is exact, and keeps squares from overflowing
 * or underflowing.
 */
export function unitScale(magnitude: number): number {
  return 2 ** -Math.max(-1000, Math.min(1000, Math.ceil(Math.log2(magnitude))));
}

export function moments(sorted: Float64Array): { mean: number; stddev: number | null } {
  const count = sorted.length;
  const [min, max] = [sorted[0], sorted[count - 1]];
  if (min === max) return { mean: min, stddev: count > 1 ? 0 : null };
  const scale = unitScale(Math.max(-min, max));
  // This is Neumaier's compensated summation: `lost` accumulates the rounding error of each addition.
  let sum = 0;
  let lost = 0;
  for (let index = 0; index < count; index++) {
    const value = sorted[index] * scale;
    const next = sum + value;
    lost += Math.abs(sum) >= Math.abs(value) ? sum - next + value : value - next + sum;
    sum = next;
  }
  const mean = (sum + lost) / count;
  let residue = 0;
  let squares = 0;
  for (let index = 0; index < count; index++) {
    const deviation = sorted[index] * scale - mean;
    residue += deviation;
    squares += deviation * deviation;
  }
  const stddev = Math.sqrt((squares - (residue * residue) / count) / (count - 1)) / scale;
  return { mean: Math.max(min, Math.min(max, mean / scale)), stddev: Number.isFinite(stddev) ? stddev : null };
}

export function quantile(sorted: Float64Array, share: number): number {
  const position = (sorted.length - 1) * share;
  const [below, above, weight] = [sorted[Math.floor(position)], sorted[Math.ceil(position)], position % 1];
  const gap = above - below;
  if (gap === Infinity) return below * (1 - weight) + above * weight;
  return weight < 0.5 ? below + gap * weight : above - gap * (1 - weight);
}

/**
 * Counts the leading values that pass `test`, by binary search. `test` must be true for a prefix and false after it.
 */
export function countWhile<Value>(sorted: ArrayLike<Value>, test: (value: Value) => boolean): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(sorted[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Returns the first and last index within Tukey's fences. */
export function whiskerIndexes(sorted: Float64Array, q1: number, q3: number): [number, number] {
  const reach = 1.5 * (q3 - q1);
  return [countWhile(sorted, (value) => value < q1 - reach), countWhile(sorted, (value) => value <= q3 + reach) - 1];
}

export interface Run {
  index: number;
  count: number;
}

/** Counts the runs of equal values, and returns the `limit` longest. The earlier run wins a tie. */
export function longestRuns(sorted: Float64Array | BigInt64Array, limit: number): { distinct: number; top: Run[] } {
  const top: Run[] = [];
  let distinct = 0;
  let toBeat = 0;
  for (let index = 0, end = 1; index < sorted.length; index = end++) {
    while (end < sorted.length && sorted[end] === sorted[index]) end++;
    distinct++;
    if (end - index <= toBeat) continue;
    top.push({ index, count: end - index });
    top.sort((a, b) => b.count - a.count).splice(limit);
    if (top.length === limit) toBeat = top[limit - 1].count;
  }
  return { distinct, top };
}
