import type { TaskKind } from '../../../data/task.js';
import type { FinishedTrial } from '../../search-strategy.js';
import type { Trial } from '../../trials.js';
import { roundsFactor } from './families.js';
import { familiesFor } from './portfolio.js';

/** The time to write an ONNX file and load it for the export check. */
const EXPORT_SECONDS = { fixed: 0.2, perNode: 6e-6 };

/** The trial as it is refitted on `rowCount` rows. Rounds that early stopping found are fixed, so no row is held out. */
export function refitOf({ trial, cost }: FinishedTrial, task: TaskKind, rowCount: number): Trial {
  const { candidate, estimator, params } = trial;
  const family = familiesFor(task)[candidate];
  const fixed = cost?.rounds
    ? family.fixRounds?.(params, cost.rounds, { trial: cost.rows, final: rowCount })
    : undefined;
  return { candidate, estimator, params: { ...params, ...fixed } };
}

/** Estimates the time of one fit of the trial on `rowCount` rows. */
export function fitSecondsOn({ cost }: FinishedTrial, rowCount: number): number {
  if (!cost) return Infinity;
  const rowRatio = rowCount / cost.rows;
  return cost.seconds * rowRatio * (cost.rounds ? roundsFactor(rowRatio) : 1);
}

/** Estimates the time to fit the trial on `rowCount` rows and export it. */
export function refitSecondsOn(finished: FinishedTrial, rowCount: number): number {
  const nodes = (finished.cost?.size ?? 0) * (rowCount / (finished.cost?.rows ?? 1));
  return fitSecondsOn(finished, rowCount) + EXPORT_SECONDS.fixed + EXPORT_SECONDS.perNode * nodes;
}
