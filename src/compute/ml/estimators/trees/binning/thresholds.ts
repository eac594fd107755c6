import { sortDoubles } from '../../../data/sort-doubles.js';

/** Values within this relative distance count as equal, because another runtime's rounding could reorder them. */
const RESOLUTION = 2 ** -44;
/** This offset is irrational, so that no short decimal value lands exactly on a threshold. */
const NUDGE = Math.SQRT2 * 2 ** -26;

function areApart(lower: number, upper: number): boolean {
  return upper - lower > RESOLUTION * Math.max(Math.abs(lower), Math.abs(upper));
}

/** Returns a threshold just above the midpoint, so that the midpoint stays below it even if its last bits change. */
function between(lower: number, upper: number): number {
  const middle = lower / 2 + upper / 2;
  const threshold = middle + Math.max(NUDGE * upper - NUDGE * lower, (RESOLUTION / 8) * Math.abs(middle));
  return threshold < upper ? threshold : lower;
}

/** Returns the sorted distinct values of a sample and their counts. It sorts the sample. */
function tally(sample: Float64Array, zeros: number): { values: number[]; counts: number[] } {
  const values: number[] = [];
  const counts: number[] = [];
  const add = (value: number, count: number): void => {
    if (values.length > 0 && !areApart(values[values.length - 1], value)) {
      counts[counts.length - 1] += count;
    } else {
      values.push(value);
      counts.push(count);
    }
  };
  let pendingZeros = zeros;
  for (const value of sortDoubles(sample)) {
    if (pendingZeros > 0 && value >= 0) {
      add(0, pendingZeros);
      pendingZeros = 0;
    }
    add(value, 1);
  }
  if (pendingZeros > 0) add(0, pendingZeros);
  return { values, counts };
}

/**
 * Quantile binning: cuts a sample without NaN, plus `zeros` implicit zeros, into at most `maxBins` bins of about equal
 * counts. A value frequent enough to fill a bin gets its own, and the other values share the remaining bins.
 */
export function findThresholds(sample: Float64Array, maxBins: number, zeros = 0): number[] {
  const { values, counts } = tally(sample, zeros);
  if (values.length <= maxBins) return values.slice(1).map((value, index) => between(values[index], value));

  const heavy = (sample.length + zeros) / maxBins;
  let lightBins = maxBins - counts.filter((count) => count >= heavy).length;
  let lightRows = counts.reduce((sum, count) => (count < heavy ? sum + count : sum), 0);
  const thresholds: number[] = [];
  for (let index = 0, filled = 0; index < values.length - 1 && thresholds.length < maxBins - 1; index++) {
    if (counts[index] < heavy) {
      filled += counts[index];
      const next = counts[index + 1];
      if (next < heavy && filled + next / 2 <= lightRows / Math.max(1, lightBins)) continue;
      lightRows -= filled;
      lightBins--;
      filled = 0;
    }
    thresholds.push(between(values[index], values[index + 1]));
  }
  return thresholds;
}
