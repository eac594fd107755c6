import type { Outcome } from '../../history.js';
import type { Trial } from '../../trials.js';

/** Writing a file and loading it for its check. */
const EXPORT_SECONDS = { fixed: 0.2, perNode: 6e-6 };

/** More rows bear more rounds, by about their square root. */
const roundsFactor = (rowRatio: number): number => Math.min(3, Math.sqrt(rowRatio));

/** A trial as it is fitted on `rowCount` rows. The rounds that early stopping found are fixed, so no row is held out. */
export function refitOf({ trial: { candidate, estimator, params }, cost }: Outcome, rowCount: number): Trial {
  if (!cost?.rounds) return { candidate, estimator, params };
  const rowRatio = rowCount / (cost.rows * (1 - Number(params.validationFraction)));
  const maxIter = Math.min(10_000, Math.ceil(cost.rounds * roundsFactor(rowRatio)));
  return { candidate, estimator, params: { ...params, maxIter, earlyStoppingRounds: null } };
}

/** What one fit of a trial would take on `rowCount` rows. */
export function fitSecondsOn({ cost }: Outcome, rowCount: number): number {
  if (!cost) return Infinity;
  const rowRatio = rowCount / cost.rows;
  return cost.seconds * rowRatio * (cost.rounds ? roundsFactor(rowRatio) : 1);
}

export function refitSecondsOn(outcome: Outcome, rowCount: number): number {
  const nodes = (outcome.cost?.size ?? 0) * (rowCount / (outcome.cost?.rows ?? 1));
  return fitSecondsOn(outcome, rowCount) + EXPORT_SECONDS.fixed + EXPORT_SECONDS.perNode * nodes;
}
