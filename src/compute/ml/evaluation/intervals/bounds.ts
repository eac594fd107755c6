import type { Spread } from './sampling-units.js';

export interface Interval {
  lower: number;
  upper: number;
}

/** The Cornish-Fisher series of Student's 97.5% quantile in 1 / degrees. The last term makes it exact at one degree. */
const T_SERIES = [1.959964, 2.372271, 2.822499, 2.55585, 1.589534, 1.406086];
/** A rate's variance is estimated as if this share of one more unit had gone the other way. */
const PSEUDO_COUNT = 0.5;

const tQuantile = (degrees: number): number => T_SERIES.reduceRight((sum, term) => sum / degrees + term, 0);

/**
 * Wilson's interval for a metric from 0 to 1, at the sample size that its variance implies (Korn and Graubard's effective
 * size). A perfect score has no variance, and the pseudo-count then makes that size `size`, the units that the metric rests on.
 */
export function rateInterval(value: number, { variance, degrees }: Spread, size: number): Interval {
  const binomial = value * (1 - value);
  const effective = (binomial + PSEUDO_COUNT / size) / (variance + PSEUDO_COUNT / size ** 2);
  const shift = tQuantile(degrees) ** 2 / effective;
  const centre = (value + shift / 2) / (1 + shift);
  const reach = Math.sqrt(shift * binomial + shift ** 2 / 4) / (1 + shift);
  return { lower: Math.max(0, Math.min(value, centre - reach)), upper: Math.min(1, Math.max(value, centre + reach)) };
}

/** A t interval on the log scale, because mean losses are skewed. `relative` is the spread of the loss's logarithm. */
export function lossInterval(value: number, relative: Spread): Interval {
  const factor = Math.exp(tQuantile(relative.tailDegrees) * Math.sqrt(relative.variance)) || 1;
  return { lower: value / factor, upper: value * factor };
}
