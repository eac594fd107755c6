import { TrainingError } from '../../data/errors.js';
import { evenlySpaced } from '../../data/frame.js';
import { weightedMean } from '../../data/weights.js';
import { isBinary } from '../../data/task.js';
import type { TrainingSet } from '../estimator.js';
import type { Objective } from './growth/plan.js';
import { logClassShares, scaleTargets, weightedQuantile } from './targets.js';
import type { Link } from './model/tree.js';

/** Huber's threshold follows the median residual of this many rows. For normal errors, that is 0.6745 deviations. */
const HUBER = { rows: 4096, medianInDeviations: 0.6745 };
/** Tweedie's gradients are scaled this many times smaller than the largest target needs, as a mean can overshoot it. */
const TWEEDIE_HEADROOM = 4;

export const REGRESSION_LOSSES = ['squared', 'absolute', 'quantile', 'huber', 'poisson', 'tweedie'] as const;

export interface LossOptions {
  lossType: (typeof REGRESSION_LOSSES)[number] | 'logistic';
  quantile?: number;
  epsilon?: number;
  variancePower?: number;
}

/** Rows to measure a loss on. `targets` are in the loss's scaled units, and `margins` is `[outputs, targets.length]`. */
export interface ScoredRows {
  rows: Uint32Array;
  targets: Float64Array;
  margins: Float64Array;
  weights?: Float64Array;
}

/** A boosting loss. Targets and margins are trained in scaled units. */
export interface Loss {
  objective: Objective;
  link: Link;
  firstMargins: number[];
  scaled(targets: Float64Array): Float64Array;
  /** The unscaled margin is `centre + unit * margin`. */
  centre: number;
  unit: number;
  /** These factors convert `minInfoGain` and a sum of hessians to the kernels' units. */
  gainScale: number;
  hessianScale?: number;
  /** Gives the kernels' `lossShape` for the next round. */
  shapeAt?(targets: Float64Array, margins: Float64Array): number;
  /** The loss by which a fit stops early. */
  ofRow(targets: Float64Array, margins: Float64Array, row: number): number;
}

function logisticLoss(targets: Float64Array, margins: Float64Array, row: number): number {
  const against = targets[row] === 1 ? -margins[row] : margins[row];
  return Math.max(against, 0) + Math.log1p(Math.exp(-Math.abs(against)));
}

function softmaxLoss(targets: Float64Array, margins: Float64Array, row: number): number {
  let top = -Infinity;
  for (let at = row; at < margins.length; at += targets.length) top = Math.max(top, margins[at]);
  let sum = 0;
  for (let at = row; at < margins.length; at += targets.length) sum += Math.exp(margins[at] - top);
  return top + Math.log(sum) - margins[targets[row] * targets.length + row];
}

function logLoss(training: TrainingSet): Loss {
  const shares = logClassShares(training);
  const unscaled = { scaled: (targets: Float64Array) => targets, centre: 0, unit: 1, gainScale: 1 };
  return isBinary(training.task)
    ? {
        ...unscaled,
        objective: 'logistic',
        link: 'logistic',
        firstMargins: [shares[1] - shares[0]],
        ofRow: logisticLoss,
      }
    : { ...unscaled, objective: 'softmax', link: 'softmax', firstMargins: shares, ofRow: softmaxLoss };
}

/** Rows that are fitted exactly are left out, or a target that is mostly one value would give a threshold of 0. */
function huberThreshold(epsilon: number, { weights }: TrainingSet): Loss['shapeAt'] {
  return (targets, margins) => {
    const rows = evenlySpaced(targets.length, HUBER.rows).filter((row) => targets[row] !== margins[row]);
    const sizes = Float64Array.from(rows, (row) => Math.abs(targets[row] - margins[row]));
    const median = weightedQuantile(sizes, weights && Float64Array.from(rows, (row) => weights[row]), 0.5);
    return (epsilon * median) / HUBER.medianInDeviations || 1;
  };
}

/** The losses of the residual, which need no link. */
function residualLoss(
  { lossType, quantile = 0.5, epsilon = 1 }: LossOptions,
  data: TrainingSet,
  training: TrainingSet,
): Loss {
  const { scaled: targets, centre, unit } = scaleTargets(data);
  const scaled = (values: Float64Array) =>
    values === data.target ? targets : values.map((value) => (value - centre) / unit);
  const scale = { link: 'value', scaled, centre, unit } as const;
  if (lossType === 'squared') {
    const ofRow: Loss['ofRow'] = (truth, margins, row) => (truth[row] - margins[row]) ** 2;
    const firstMargins = [weightedMean(targets, training.weights)];
    return { ...scale, objective: 'squared', gainScale: unit ** -2, firstMargins, ofRow };
  }
  const level = lossType === 'quantile' ? quantile : 0.5;
  return {
    ...scale,
    objective: lossType === 'huber' ? 'huber' : 'quantile',
    gainScale: 1,
    firstMargins: [weightedQuantile(targets, training.weights, level)],
    shapeAt: lossType === 'huber' ? huberThreshold(epsilon, training) : () => level,
    // Huber's own loss changes with its threshold, so its rounds are compared by the absolute error.
    ofRow: (truth, margins, row) => 2 * (level - Number(truth[row] < margins[row])) * (truth[row] - margins[row]),
  };
}

/** Half the unit deviance of a target from the mean `exp(margin)`. */
function tweedieDeviance(power: number, target: number, margin: number): number {
  if (power === 1) return (target > 0 ? target * (Math.log(target) - margin) : 0) - target + Math.exp(margin);
  if (power === 2) return margin - Math.log(target) + target * Math.exp(-margin) - 1;
  const [a, b] = [1 - power, 2 - power];
  return target ** b / (a * b) - (target * Math.exp(a * margin)) / a + Math.exp(b * margin) / b;
}

/** Targets are divided by their mean, so that a typical row's hessian is 1, as under squared loss. */
function tweedieLoss({ lossType, variancePower = 1 }: LossOptions, data: TrainingSet, training: TrainingSet): Loss {
  const power = lossType === 'poisson' ? 1 : variancePower;
  const refuse = (need: string, found: string): never => {
    const message = `lossType "${lossType}" needs ${need}, but ${found}. Filter out those rows, or choose another loss.`;
    throw new TrainingError('target_out_of_range', message);
  };
  let lowest = Infinity;
  for (const { target, weights } of data.validation ? [data, data.validation] : [data]) {
    lowest = target.reduce((least, value, row) => (weights?.[row] === 0 ? least : Math.min(least, value)), lowest);
  }
  if (lowest < 0 || (lowest === 0 && power === 2))
    refuse(power === 2 ? 'a target above 0 at variancePower 2' : 'a target of 0 or more', `it has the value ${lowest}`);
  const mean = weightedMean(training.target, training.weights);
  if (!(mean > 0 && mean < Infinity)) refuse('a finite mean above 0', `that of the training rows is ${mean}`);
  const highest = training.target.reduce(
    (most, value, row) => (training.weights?.[row] === 0 ? most : Math.max(most, value)),
    0,
  );
  const hessianScale = mean / highest / TWEEDIE_HEADROOM;
  return {
    objective: 'tweedie',
    link: 'log',
    firstMargins: [0],
    scaled: (targets) => targets.map((value) => Math.max(0, value) / mean),
    centre: Math.log(mean),
    unit: 1,
    gainScale: 1,
    hessianScale,
    shapeAt: () => power,
    ofRow: (targets, margins, row) => tweedieDeviance(power, targets[row], margins[row]),
  };
}

/** The scale covers all of `data`. The first margins fit `training`, which is without the validation rows. */
export function lossFor(options: LossOptions, data: TrainingSet, training: TrainingSet): Loss {
  if (options.lossType === 'logistic') return logLoss(training);
  const isOfMean = options.lossType === 'poisson' || options.lossType === 'tweedie';
  return (isOfMean ? tweedieLoss : residualLoss)(options, data, training);
}

/** Returns the weighted sum of the loss over `rows`. */
export function totalLoss(loss: Loss, { rows, targets, margins, weights }: ScoredRows): number {
  let sum = 0;
  for (const row of rows) sum += (weights ? weights[row] : 1) * loss.ofRow(targets, margins, row);
  return sum;
}
