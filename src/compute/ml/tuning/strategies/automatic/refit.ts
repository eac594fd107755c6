import type { TaskKind } from '../../../data/task.js';
import type { Experiment } from '../../../spec/experiment.js';
import type { FinishedTrial } from '../../search-strategy.js';
import type { Trial } from '../../trials.js';
import { roundsFactor } from './families/boosting.js';
import { familiesFor } from './families/portfolio.js';

/** The time to write a model into an ONNX file, and to load that for its measurement and its check. */
const EXPORT_SECONDS = { fixed: 0.03, perNode: 2e-6 };

/** The trial as it is refitted on `rowCount` rows. Rounds that early stopping found are fixed, so no row is held out. */
export function refitOf({ trial, cost }: FinishedTrial, task: TaskKind, rowCount: number): Trial {
  const { candidate, estimator, params } = trial;
  const family = familiesFor(task)[candidate];
  const fixed = cost?.rounds ? family.fixRounds?.(cost.rounds, rowCount / cost.rows) : undefined;
  return { candidate, estimator, params: { ...params, ...fixed } };
}

/** Estimates a fit of the trial on `rowCount` rows: its time, and by what factors its file and its answers grow. */
export function fitOn({ trial, cost }: FinishedTrial, task: TaskKind, rowCount: number) {
  if (!cost) return { seconds: Infinity, growth: { bytes: 1, time: 1 } };
  const rowRatio = rowCount / cost.rows;
  const { growsBy } = familiesFor(task)[trial.candidate];
  const rounds = growsBy === 'rounds' && cost.rounds ? roundsFactor(rowRatio) : 1;
  return {
    seconds: cost.seconds * rowRatio * rounds,
    growth: { bytes: growsBy === 'leaves' ? rowRatio : rounds, time: rounds },
  };
}

/** Estimates the time to export one of the trial's fold models, and to measure it on `testRows` rows. */
export const finishingSeconds = ({ cost }: FinishedTrial, testRows: number): number =>
  EXPORT_SECONDS.fixed + EXPORT_SECONDS.perNode * (cost?.size ?? 0) + testRows * (cost?.secondsPerRow ?? 0);

/** Estimates the time in which the trial fits the `probedRows` of the check for an order in time. */
export const probingSeconds = ({ cost }: FinishedTrial, probedRows: number): number =>
  cost ? (cost.seconds * probedRows) / cost.rows : 0;

/** A refit saves the rounds that early stopping waited. Its stages take as long as before, so it saves at most half. */
function keptShare({ trial: { params }, cost }: FinishedTrial): number {
  if (!cost?.rounds) return 1;
  const ran = Math.min(Number(params.maxIter), cost.rounds + Number(params.earlyStoppingRounds));
  return Math.max(0.5, cost.rounds / ran);
}

/** Estimates the time to fit the trial on `rowCount` rows and finish it. */
export function refitSecondsOn(finished: FinishedTrial, task: TaskKind, rowCount: number, testRows: number): number {
  const { seconds, growth } = fitOn(finished, task, rowCount);
  return seconds * keptShare(finished) + growth.bytes * finishingSeconds(finished, testRows);
}

/** Whether the mean of the trial's models on all folds would be better than its refit. In time order none has seen the latest rows. */
export function averagesFolds({ trial, cost }: FinishedTrial, { task, validation, orderBy }: Experiment): boolean {
  if (validation.trainRatio || orderBy !== undefined) return false;
  return familiesFor(task)[trial.candidate].averagesFolds?.(trial.params, cost?.rounds ?? 0) ?? false;
}
