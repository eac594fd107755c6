import { sortDoubles } from '../../../data/sort-doubles.js';

/** Values closer than this share of their size count as equal: another runtime's rounding could swap them. */
const RESOLUTION = 2 ** -44;
/** No round number, so that no value that people write lands on a threshold. */
const NUDGE = Math.SQRT2 * 2 ** -26;

function areApart(lower: number, upper: number): boolean {
  return upper - lower > RESOLUTION * Math.max(Math.abs(lower), Math.abs(upper));
}

/** Just above halfway, so that the halfway value stays below the threshold even if its last bits change. */
function between(lower: number, upper: number): number {
  const middle = lower / 2 + upper / 2;
  const threshold = middle + Math.max(NUDGE * upper - NUDGE * lower, (RESOLUTION / 8) * Math.abs(middle));
  return threshold < upper ? threshold : lower;
}

/** The distinct values of a sample, in order, and how often each occurs. Sorts the sample. */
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
 * Cuts a sample without NaN, plus `zeros` further zeros, into at most `maxBins` bins of about equal counts.
 * A value too frequent to share a bin gets its own, and the other values share the other bins.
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
