import { TrainingError } from '../data/errors.js';
import { weightedMean } from '../data/weights.js';
import type { FittedEstimator } from '../estimators/estimator.js';
import { quote } from '../../../shared/messages.js';
import type { PipelineSpec } from './pipeline-spec.js';
import type { Target } from './target.js';

/** Log-scale predictions are capped here, far above any target but low enough that squared errors stay finite. */
const MAX_LOG = 300;
/** The smearing estimate stands while it is within this many standard errors of the ratio of the totals. More lets its bias through. */
const SMEARING_TOLERANCE = 0.7;
/** A floor that adds less than this share to the total needs no correction. */
const NEGLIGIBLE_SHARE = 0.01;

/** Values are raised to the model's `floor`. A search sets it without reading a test dataset, whose rows a refit may add. */
export function toLogScale({ name, values: given }: Target, floor = -Infinity): Float64Array {
  const values = given.map((value) => Math.max(value, floor));
  if (values.some((value) => value <= -1)) {
    throw new TrainingError(
      'unusable_target',
      `targetTransform: log1p needs values above -1, and ${quote(name)} has others. Leave it out.`,
    );
  }
  return values.map(Math.log1p);
}

/** Makes an estimator that was fitted on the log scale answer on the target's own. The graph has no Expm1. */
function fromLogScale(estimator: FittedEstimator): FittedEstimator {
  return {
    ...estimator,
    predict: (features, compute) =>
      estimator.predict(features, compute).map((value) => Math.exp(Math.min(value, MAX_LOG)) - 1),
    addToGraph(graph, features, offset) {
      const bounded = graph.opKeepingNaN('Min', [estimator.addToGraph(graph, features, offset), graph.scalar(MAX_LOG)]);
      return graph.op('Sub', [graph.op('Exp', [bounded]), graph.scalar(1)]);
    },
  };
}

export const scaledAndFloored = (values: Float64Array, scale: number, min: number): Float64Array =>
  values.map((value) => Math.max(scale * value, min));

function withScaleAndFloor(estimator: FittedEstimator, scale: number, min: number): FittedEstimator {
  return {
    ...estimator,
    predict: (features, compute) => scaledAndFloored(estimator.predict(features, compute), scale, min),
    addToGraph(graph, features, offset) {
      const values = estimator.addToGraph(graph, features, offset);
      const scaled = scale === 1 ? values : graph.op('Mul', [values, graph.scalar(scale)]);
      return graph.opKeepingNaN('Max', [scaled, graph.scalar(min)]);
    },
  };
}

/** Applies the spec's `targetTransform`, `targetScale` and `targetMin` to an estimator's predictions, in that order. */
export function onTargetScale(fitted: FittedEstimator, spec: PipelineSpec): FittedEstimator {
  const { targetTransform, targetScale = 1, targetMin = -Infinity } = spec;
  const estimator = targetTransform ? fromLogScale(fitted) : fitted;
  return targetScale === 1 && targetMin === -Infinity
    ? estimator
    : withScaleAndFloor(estimator, targetScale, targetMin);
}

/**
 * The factor that moves a log-scale fit's predictions from near the median to the mean, given out-of-fold `predictions`.
 * Duan's smearing estimate is precise, but biased when the log residuals' spread varies, as it does when many targets are
 * zero. The ratio of the totals is unbiased, but a few large targets sway it. So smearing is moved towards the ratio as
 * far as the totals contradict it (positive-part shrinkage).
 */
export function retransformationFactor({ values, weights }: Target, predictions: Float64Array): number {
  const sumOf = (term: (truth: number, predicted: number, weight: number) => number): number =>
    values.reduce((sum, truth, row) => sum + term(truth, Math.max(0, predictions[row]), weights?.[row] ?? 1), 0);
  const total = sumOf((_, predicted, weight) => weight * predicted);
  const ratio = sumOf((truth, _, weight) => weight * truth) / total;
  if (!(ratio > 0 && ratio < Infinity)) return 1;
  const smearing =
    sumOf((truth, predicted, weight) => (weight * truth) / (predicted + 1)) /
    sumOf((_, predicted, weight) => (weight * predicted) / (predicted + 1));
  const error = Math.sqrt(sumOf((truth, predicted, weight) => (weight * (truth - ratio * predicted)) ** 2)) / total;
  const [gap, tolerance] = [ratio - smearing, SMEARING_TOLERANCE * error];
  return Math.abs(gap) <= tolerance ? smearing : ratio - tolerance ** 2 / gap;
}

/**
 * The factor that takes back what a floor at zero adds to the total of out-of-fold `predictions`. It never takes the
 * total below the true one, which a single wild prediction otherwise could.
 */
export function floorFactor({ values, weights }: Target, predictions: Float64Array): number {
  const wanted = Math.max(weightedMean(predictions, weights), weightedMean(values, weights));
  const factor = wanted / weightedMean(scaledAndFloored(predictions, 1, 0), weights);
  return factor > 0 && factor < 1 - NEGLIGIBLE_SHARE ? factor : 1;
}
