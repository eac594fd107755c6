import { isBinary } from '../../data/task.js';
import type { TrainingSet } from '../estimator.js';
import { logClassShares, scaleTargets, weightedMean, weightedMedian } from './targets.js';
import type { Link } from './model/tree.js';

export type LossType = 'squared' | 'absolute' | 'logistic';

/** Scores are trained in scaled units, and stand for `centre + unit * score`. */
export interface Loss {
  objective: LossType | 'softmax';
  targets: Float64Array;
  gainScale: number;
  link: Link;
  firstScores: number[];
  centre: number;
  unit: number;
}

/** Targets are scaled for all of `data`, but the first scores are fitted to `training`, which lacks the validation rows. */
export function lossFor(type: LossType, data: TrainingSet, training: TrainingSet): Loss {
  if (type === 'logistic') {
    const shares = logClassShares(training);
    const link = isBinary(data.task) ? 'logistic' : 'softmax';
    const firstScores = link === 'logistic' ? [shares[1] - shares[0]] : shares;
    return { objective: link, link, targets: data.target, gainScale: 1, firstScores, centre: 0, unit: 1 };
  }
  const { scaled, centre, unit } = scaleTargets(data);
  const firstScores = [(type === 'squared' ? weightedMean : weightedMedian)(scaled, training.weights)];
  const gainScale = type === 'squared' ? unit ** -2 : 1;
  return { objective: type, link: 'value', targets: scaled, gainScale, firstScores, centre, unit };
}

function rowLoss({ objective, targets }: Loss, scores: Float64Array, row: number): number {
  if (objective === 'squared') return (targets[row] - scores[row]) ** 2;
  if (objective === 'absolute') return Math.abs(targets[row] - scores[row]);
  if (objective === 'logistic') {
    const against = targets[row] === 1 ? -scores[row] : scores[row];
    return Math.max(against, 0) + Math.log1p(Math.exp(-Math.abs(against)));
  }
  let top = -Infinity;
  for (let at = row; at < scores.length; at += targets.length) top = Math.max(top, scores[at]);
  let sum = 0;
  for (let at = row; at < scores.length; at += targets.length) sum += Math.exp(scores[at] - top);
  return top + Math.log(sum) - scores[targets[row] * targets.length + row];
}

/** The weighted sum over `rows`. `scores` is `[outputs, rows]`. */
export function totalLoss(loss: Loss, scores: Float64Array, rows: Uint32Array, weights?: Float64Array): number {
  return rows.reduce((sum, row) => sum + (weights ? weights[row] : 1) * rowLoss(loss, scores, row), 0);
}
