import { outputCount } from '../../data/task.js';
import { profileColumns } from '../weighted-sums/column-profile.js';
import { denseBlock } from '../../data/matrix.js';
import type { TrainingSet } from '../estimator.js';
import type { Arena } from '../../wasm/arena.js';
import type { Problem } from './backpropagation.js';

/** The initial prior of a class without rows. */
const SMALLEST_SHARE = 1e-9;

export interface Targets extends Pick<Problem, 'loss' | 'targets' | 'rowWeights' | 'rows'> {
  /** The initial output biases: the log class priors, or 0 for a standardized target. */
  baseline: number[];
  /** A prediction is `center + scale × output`. */
  center: number;
  scale: number;
}

export function storeTargets(arena: Arena, { target, task }: TrainingSet, weights: Float64Array): Targets {
  const classifies = task.kind === 'classification';
  const total = weights.reduce((sum, weight) => sum + weight);
  const rows = arena.allocate(
    Uint32Array,
    weights.reduce((count, weight) => count + Number(weight > 0), 0),
  );
  for (let row = 0, at = 0; row < weights.length; row++) if (weights[row] > 0) rows[at++] = row;
  const { center, scale } = classifies ? { center: 0, scale: 1 } : scalingOf(target, weights);
  const targets = arena.allocate(Float32Array, target.length);
  const rowWeights = arena.allocate(Float32Array, target.length);
  const shares = new Float64Array(outputCount(task));
  for (const row of rows) {
    targets[row] = scale > 0 ? (target[row] - center) / scale : 0;
    rowWeights[row] = (weights[row] / total) * rows.length;
    if (classifies) shares[target[row]] += weights[row] / total;
  }
  const baseline = classifies ? Array.from(shares, (share) => Math.log(Math.max(share, SMALLEST_SHARE))) : [0];
  return { loss: classifies ? 'softmax' : 'squared', targets, rowWeights, rows, baseline, center, scale };
}

function scalingOf(target: Float64Array, weights: Float64Array): { center: number; scale: number } {
  const [profile] = profileColumns(
    denseBlock([{ name: 'target', source: 'target' }], () => target),
    weights,
  );
  return { center: profile?.mean ?? 0, scale: Math.sqrt(profile?.variance ?? 0) };
}
