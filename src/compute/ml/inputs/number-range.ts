/** The least and greatest training value, and the bounds beyond which a value is flagged as `out_of_range`. */
export interface NumberRange {
  min: number;
  max: number;
  lower: number;
  upper: number;
}

/** The median and the percentiles come from about this many values, so that a long column is never sorted. */
const SAMPLE_SIZE = 2000;
/** A tail's weight is estimated from at most this many of its most extreme values. */
const TAIL_SIZE = 30;
/** A bound lies where the fitted tail makes a value this many times rarer than the most extreme training value. */
const RARITY = 300;
/** A bound's distance from the median, as a multiple of the most extreme value's. */
const STRETCH = { least: 3, most: 1000 };

/**
 * Returns how far a tail may reach beyond its most extreme value. `distances` are from the median, in descending order.
 * The tail index is Hill's estimate, so a light tail gets the least stretch and a heavy one a larger.
 */
function tailMargin(distances: readonly number[]): number {
  const positive = distances.filter((distance) => distance > 0);
  if (positive.length === 0) return 0;
  // Only the outer quarter counts as the tail, because log ratios grow without bound near the median.
  const size = Math.min(TAIL_SIZE, Math.ceil(positive.length / 4), positive.length - 1);
  const logRatios = positive.slice(0, size).map((distance) => Math.log(distance / positive[size]));
  const tailIndex = logRatios.reduce((sum, ratio) => sum + ratio / size, 0);
  const stretch = Math.min(Math.max(RARITY ** tailIndex, STRETCH.least), STRETCH.most);
  return positive[0] * (stretch - 1);
}

/** Returns the most extreme values on the side of `sign`, each times `sign`, in descending order. */
function extremes(values: Float64Array, sortedSample: Float64Array, sign: 1 | -1): number[] {
  const count = Math.min(4 * TAIL_SIZE, sortedSample.length);
  let cutoff = sign * sortedSample[sign > 0 ? sortedSample.length - count : count - 1];
  // The buffer's first `count` entries are the extremes so far. Whenever it fills, the cutoff rises to the least of them.
  const buffer = new Float64Array(4 * count).fill(cutoff);
  let length = count;
  const keepLargest = (): void => {
    buffer.subarray(0, length).sort().reverse();
    [length, cutoff] = [count, buffer[count - 1]];
  };
  for (let at = 0; at < values.length; at++) {
    if (sign * values[at] <= cutoff) continue;
    buffer[length++] = sign * values[at];
    if (length === buffer.length) keepLargest();
  }
  keepLargest();
  return [...buffer.subarray(0, count)];
}

/**
 * Finds the range of `values`, which are finite and not empty. Fresh values from the same distribution stay within its
 * bounds, which are at least `leastMargin` beyond the extremes.
 */
export function numberRange(values: Float64Array, leastMargin = 0): NumberRange {
  const stride = Math.ceil(values.length / SAMPLE_SIZE);
  const sample = new Float64Array(Math.ceil(values.length / stride)).map((_, at) => values[at * stride]).sort();
  const quantile = (share: number): number => sample[Math.round(share * (sample.length - 1))];
  const median = quantile(0.5);
  const [highest, lowest] = [extremes(values, sample, 1), extremes(values, sample, -1)];
  const [min, max] = [0 - lowest[0], highest[0]];
  // The short side of a skewed column gets the spread of the bulk, which a single outlier does not widen.
  const spread = quantile(0.99) - quantile(0.01) || max - min || Math.max(Math.abs(max), 1);
  const margin = (distances: number[]): number => Math.max(tailMargin(distances) || 0, spread, leastMargin);
  // JSON has no infinity.
  return {
    min,
    max,
    lower: Math.max(min - margin(lowest.map((value) => value + median)), -Number.MAX_VALUE),
    upper: Math.min(max + margin(highest.map((value) => value - median)), Number.MAX_VALUE),
  };
}
