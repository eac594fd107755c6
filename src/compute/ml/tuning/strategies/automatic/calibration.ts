import { withUnitMean } from '../../../data/weights.js';
import { SMALLEST_PROBABILITY } from '../../../evaluation/metrics/classification.js';
import type { Target } from '../../../pipeline/target.js';

/** Validation rows without an error would ask for ever surer probabilities. */
const POWERS = { min: 0.5, max: 2 };
const NEWTON_STEPS = 8;
/** The log-likelihood must rise by this much, which chance gives one time in twenty. */
const MIN_GAIN = 1.92;

/** The log-likelihood of probabilities that are raised to `power`, and its first two derivatives in that power. */
function likelihood(truth: Float64Array, logs: Float64Array, weights: Float64Array | undefined, power: number) {
  const width = logs.length / truth.length;
  let [value, slope, curvature] = [0, 0, 0];
  truth.forEach((label, row) => {
    let [total, first, second] = [0, 0, 0];
    for (let at = row * width; at < (row + 1) * width; at++) {
      const share = Math.exp(power * logs[at]);
      total += share;
      first += share * logs[at];
      second += share * logs[at] ** 2;
    }
    const [weight, own] = [weights?.[row] ?? 1, logs[row * width + label]];
    value += weight * (power * own - Math.log(total));
    slope += weight * (own - first / total);
    curvature -= weight * (second / total - (first / total) ** 2);
  });
  return { value, slope, curvature };
}

/** Finds the temperature with the lowest log loss on out-of-fold `probabilities`. Returns nothing if 1 does about as well. */
export function fitTemperature({ values, weights }: Target, probabilities: Float64Array): number | undefined {
  const logs = probabilities.map((probability) => Math.log(Math.max(probability, SMALLEST_PROBABILITY)));
  const rowWeights = weights && withUnitMean(weights);
  const at = (power: number) => likelihood(values, logs, rowWeights, power);
  let power = 1;
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const { slope, curvature } = at(power);
    if (!(curvature < 0)) break;
    power = Math.min(POWERS.max, Math.max(POWERS.min, power - slope / curvature));
  }
  return at(power).value - at(1).value > MIN_GAIN ? Number((1 / power).toPrecision(3)) : undefined;
}
