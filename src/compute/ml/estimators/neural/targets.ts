import { outputCount } from '../../data/task.js';
import { profileColumns } from '../weighted-sums/column-profile.js';
import { denseBlock } from '../../data/matrix.js';
import type { TrainingSet } from '../estimator.js';

/** The initial prior of a class without rows. */
const SMALLEST_SHARE = 1e-9;

export interface Targets {
  loss: 'softmax' | 'squared';
  /** The initial output biases: the log class priors, or 0 for a standardized target. */
  baseline: number[];
  /** A prediction is `center + scale × output`. */
  center: number;
  scale: number;
}

export function describeTargets({ target, task }: TrainingSet, weights: Float64Array): Targets {
  if (task.kind === 'regression') {
    const column = denseBlock([{ name: 'target', source: 'target' }], () => target);
    const profile = profileColumns(column, weights).at(0);
    return { loss: 'squared', baseline: [0], center: profile?.mean ?? 0, scale: Math.sqrt(profile?.variance ?? 0) };
  }
  const total = weights.reduce((sum, weight) => sum + weight);
  const shares = new Float64Array(outputCount(task));
  weights.forEach((weight, row) => (shares[target[row]] += weight / total));
  const baseline = Array.from(shares, (share) => Math.log(Math.max(share, SMALLEST_SHARE)));
  return { loss: 'softmax', baseline, center: 0, scale: 1 };
}
