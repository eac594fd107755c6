import type { TaskKind } from '../../../data/task.js';
import { measure } from '../../../evaluation/evaluation.js';
import { toLogs } from '../../../pipeline/blend.js';
import type { Examples } from '../../../pipeline/examples.js';
import { decide, DEFAULT_THRESHOLD } from '../../../pipeline/predictor.js';
import type { FinishedTrial } from '../../search-strategy.js';
import { outOfFoldTarget } from '../../cross-validation.js';
import type { ModelChoice } from '../../final-fit.js';
import { foldsOf } from '../../partition.js';
import { tuneThreshold } from '../../threshold.js';
import { adjustmentOf, TARGET_MIN, TARGET_SCALE, TARGET_TRANSFORM, type Trial } from '../../trials.js';
import type { Experiment } from '../../../spec/experiment.js';
import { chooseWeights, blendPredictions } from './blending.js';
import { selectionMetricOf } from './selection-metric.js';
import { refitOf, refitSecondsOn } from './refit.js';
import { extrapolates } from './portfolio.js';
import { mayCrossZero } from './zero-crossing.js';

export interface Finalist extends FinishedTrial {
  /** The out-of-fold predictions. All finalists had the same effort, so theirs cover the same rows. */
  outOfFold: Float64Array;
}

/** A line is no trend to prefer if it falls below the target's floor on more than this share of the validation rows. */
const MAX_FLOORED = 0.05;

function isStraightLine({ trial, outOfFold }: Finalist, task: TaskKind): boolean {
  if (!extrapolates(task, trial.candidate)) return false;
  const floored = TARGET_MIN in trial.params ? outOfFold.filter((value) => value < 0).length : 0;
  return floored <= MAX_FLOORED * outOfFold.length;
}

/** Chooses the blend's members and the threshold from out-of-fold predictions. The refit has `secondsAvailable`. */
export function chooseFinalModel(
  training: Examples,
  experiment: Experiment,
  finalists: readonly Finalist[],
  secondsAvailable: number,
): ModelChoice {
  const { rowCount } = training.frame;
  const { task } = training.target;
  const metric = selectionMetricOf(experiment.metric, task);
  const inLogs = metric === 'rmsle';
  const target = outOfFoldTarget(foldsOf(training, experiment, finalists[0].trial.effort));
  const adjustments = finalists.map(({ trial, outOfFold }) => adjustmentOf(experiment, trial, target, outOfFold));
  const options = finalists.map((finalist, at) => ({
    outOfFold: inLogs ? toLogs(finalist.outOfFold) : adjustments[at].adjust(finalist.outOfFold),
    isLine: isStraightLine(finalist, task.kind),
    refitSeconds: refitSecondsOn(finalist, rowCount),
    size: finalist.cost?.size ?? 0,
  }));
  const weights = chooseWeights({
    metric,
    truth: inLogs ? toLogs(target.values) : target.values,
    rowWeights: target.weights,
    options,
    secondsAvailable,
    seed: experiment.spec.seed,
  });

  // Only a single member can exceed the time. It is then refitted on a sample, of no fewer rows than its trial had.
  const needed = options.reduce((sum, option, at) => sum + (weights[at] > 0 ? option.refitSeconds : 0), 0);
  const maxRows =
    needed > secondsAvailable
      ? Math.max(finalists[0].cost?.rows ?? 0, Math.floor((rowCount * secondsAvailable) / needed))
      : undefined;
  const blended = blendPredictions(options, weights);
  const threshold = tuneThreshold(target, blended, experiment.metric);
  const predictions = decide(inLogs ? blended.map(Math.expm1) : blended, target.task, threshold ?? DEFAULT_THRESHOLD);
  const memberTrial = (finalist: Finalist, at: number): Trial => {
    const trial = refitOf(finalist, task.kind, maxRows ?? rowCount);
    const { [TARGET_MIN]: min, ...unbounded } = trial.params;
    const isLoneLine = weights[at] === 1 && options[at].isLine && !(TARGET_TRANSFORM in unbounded);
    if (isLoneLine && min !== undefined && mayCrossZero(training.target, target, finalist.outOfFold))
      return { ...trial, params: unbounded };
    const { scale } = adjustments[at];
    return scale === 1 ? trial : { ...trial, params: { ...trial.params, [TARGET_SCALE]: scale } };
  };
  return {
    members: finalists
      .map((finalist, at) => ({
        runId: finalist.runId,
        trial: memberTrial(finalist, at),
        weight: weights[at],
      }))
      .filter(({ weight }) => weight > 0)
      .sort((a, b) => b.weight - a.weight),
    inLogs,
    threshold,
    maxRows,
    validation: measure(target, predictions),
  };
}
