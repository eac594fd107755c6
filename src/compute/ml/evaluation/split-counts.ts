import type { PreparedFeatures } from '../pipeline/pipeline.js';
import { countClasses, type Target } from '../pipeline/target.js';
import type { Evaluation } from './evaluation-schema.js';

export interface FitRows {
  train: Target;
  fitted: PreparedFeatures['fitted'];
}

/** Sums of class weights that should be whole may be off in their last digits. */
const tidy = (count: number): number => Number(count.toPrecision(10));

const added = (lists: (number[] | undefined)[]): number[] =>
  (lists[0] ?? []).map((_, index) => tidy(lists.reduce((sum, list) => sum + (list?.[index] ?? 0), 0)));

/** The rows and classes in each split, summed over `fits`. */
export function countSplits(
  fits: readonly FitRows[],
  held: { validation?: Target; test?: Target },
): Pick<Evaluation, 'rowCounts' | 'classCounts'> {
  const { validation, test } = held;
  const [train, fitted] = added(fits.map((fit) => [fit.train.values.length, fit.fitted.rowCount]));
  const rowCounts = { train, fitted, validation: validation?.values.length, test: test?.values.length };
  if (fits[0].train.task.kind === 'regression') return { rowCounts };
  const classCounts = {
    train: added(fits.map((fit) => countClasses(fit.train))),
    fitted: added(fits.map((fit) => fit.fitted.classWeights)),
    validation: validation && countClasses(validation),
    test: test && countClasses(test),
  };
  return { rowCounts, classCounts };
}
