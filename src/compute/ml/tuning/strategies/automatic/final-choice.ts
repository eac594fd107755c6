import { measure } from '../../../evaluation/evaluation.js';
import { toLogs } from '../../../pipeline/blend.js';
import type { Examples } from '../../../pipeline/examples.js';
import { decide, DEFAULT_THRESHOLD } from '../../../pipeline/predictor.js';
import type { Outcome } from '../../history.js';
import { heldTarget } from '../../cross-validation.js';
import type { Choice } from '../../final-fit.js';
import { foldsOf } from '../../partition.js';
import { tuneThreshold } from '../../threshold.js';
import type { Experiment } from '../../../spec/experiment.js';
import { chooseWeights, weightedScores } from './blending.js';
import { budgetOf, DEFAULT_BUDGET_SECONDS } from '../../../spec/families.js';
import { guideOf } from './guide.js';
import { refitOf, refitSecondsOn } from './refit.js';

/** When the refit is planned to end, as a share of the budget. The job is promised to end within 1.25. */
const REFIT_END = 1.08;
const LEAST_REFIT_SHARE = 0.1;

export interface Finalist extends Outcome {
  /** Out-of-fold. All finalists had the same effort, and so the same rows. */
  scores: Float64Array;
}

/** Blends the finalists as far as that helps and time allows, and tunes the threshold, on out-of-fold scores alone. */
export function chooseFinalModel(
  training: Examples,
  experiment: Experiment,
  finalists: readonly Finalist[],
  elapsedSeconds: number,
): Choice {
  const { rowCount } = training.frame;
  const budget = budgetOf(experiment.spec) ?? DEFAULT_BUDGET_SECONDS;
  const seconds = Math.max(LEAST_REFIT_SHARE * budget, REFIT_END * budget - elapsedSeconds);
  const guide = guideOf(experiment);
  const inLogs = guide === 'rmsle';
  const target = heldTarget(foldsOf(training, experiment, finalists[0].trial.effort));
  const entrants = finalists.map((finalist) => ({
    scores: inLogs ? toLogs(finalist.scores) : finalist.scores,
    seconds: refitSecondsOn(finalist, rowCount),
    size: finalist.cost?.size ?? 0,
  }));
  const weights = chooseWeights({
    guide,
    truth: inLogs ? toLogs(target.values) : target.values,
    entrants,
    seconds,
    seed: experiment.spec.seed,
  });

  // Only a lone member can be over the time, and it then gets as many rows as fit, but no fewer than its trial had.
  const needed = entrants.reduce((sum, entrant, at) => sum + (weights[at] > 0 ? entrant.seconds : 0), 0);
  const maxRows =
    needed > seconds ? Math.max(finalists[0].cost?.rows ?? 0, Math.floor((rowCount * seconds) / needed)) : rowCount;
  const blended = weightedScores(entrants, weights);
  const threshold = tuneThreshold(target, blended, experiment.metric);
  const predictions = decide(inLogs ? blended.map(Math.expm1) : blended, target.task, threshold ?? DEFAULT_THRESHOLD);
  return {
    members: finalists
      .map((finalist, at) => ({ runId: finalist.runId, trial: refitOf(finalist, maxRows), weight: weights[at] }))
      .filter(({ weight }) => weight > 0)
      .sort((a, b) => b.weight - a.weight),
    inLogs,
    threshold,
    maxRows,
    validation: measure(target, predictions),
  };
}
