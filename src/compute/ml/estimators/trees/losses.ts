import { weightedMean } from '../../data/weights.js';
import { isBinary } from '../../data/task.js';
import type { TrainingSet } from '../estimator.js';
import { logClassShares, scaleTargets, weightedMedian } from './targets.js';
import type { Link } from './model/tree.js';

export type LossType = 'squared' | 'absolute' | 'logistic';

/** A boosting loss. Margins are trained in scaled units: the unscaled margin is `centre + unit * margin`. */
export interface Loss {
  objective: LossType | 'softmax';
  targets: Float64Array;
  gainScale: number;
  link: Link;
  firstMargins: number[];
  centre: number;
  unit: number;
}

/**
 * Scales the targets over all of `data`, but fits the initial margins to `training`, which excludes the validation
 * rows.
 */
export function lossFor(type: LossType, data: TrainingSet, training: TrainingSet): Loss {
  if (type === 'logistic') {
    const shares = logClassShares(training);
    const link = isBinary(data.task) ? 'logistic' : 'softmax';
    const firstMargins = link === 'logistic' ? [shares[1] - shares[0]] : shares;
    return { objective: link, link, targets: data.target, gainScale: 1, firstMargins, centre: 0, unit: 1 };
  }
  const { scaled, centre, unit } = scaleTargets(data);
  const firstMargins = [(type === 'squared' ? weightedMean : weightedMedian)(scaled, training.weights)];
  const gainScale = type === 'squared' ? unit ** -2 : 1;
  return { objective: type, link: 'value', targets: scaled, gainScale, firstMargins, centre, unit };
}

/** Rows to measure a loss on. `targets` are in the loss's scaled units, and `margins` is `[outputs, targets.length]`. */
export interface ScoredRows {
  rows: Uint32Array;
  targets: Float64Array;
  margins: Float64Array;
  weights?: Float64Array;
}

function rowLoss(objective: Loss['objective'], targets: Float64Array, margins: Float64Array, row: number): number {
  if (objective === 'squared') return (targets[row] - margins[row]) ** 2;
  if (objective === 'absolute') return Math.abs(targets[row] - margins[row]);
  if (objective === 'logistic') {
    const against = targets[row] === 1 ? -margins[row] : margins[row];
    return Math.max(against, 0) + Math.log1p(Math.exp(-Math.abs(against)));
  }
  let top = -Infinity;
  for (let at = row; at < margins.length; at += targets.length) top = Math.max(top, margins[at]);
  let sum = 0;
  for (let at = row; at < margins.length; at += targets.length) sum += Math.exp(margins[at] - top);
  return top + Math.log(sum) - margins[targets[row] * targets.length + row];
}

/** Returns the weighted sum of the loss over `rows`. */
export function totalLoss({ objective }: Loss, { rows, targets, margins, weights }: ScoredRows): number {
  let sum = 0;
  for (const row of rows) sum += (weights ? weights[row] : 1) * rowLoss(objective, targets, margins, row);
  return sum;
}
