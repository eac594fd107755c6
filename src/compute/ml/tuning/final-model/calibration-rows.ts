import { unlessRefused } from '../../data/errors.js';
import { joinNumbers } from '../../data/frame.js';
import type { FitContext } from '../../estimators/estimator.js';
import { MAX_CALIBRATION_ROWS, type HeldOut } from '../../evaluation/intervals/conformal.js';
import type { Experiment } from '../../spec/experiment.js';
import type { ModelChoice } from '../model-choice.js';
import { foldsOf, heldRowsOf, thinned, type Partition } from '../partition.js';
import { MemberFits } from './member-fits.js';

/** With this many rows, the coverage of a 90% interval has a standard error of 0.7 points. */
const ENOUGH_ROWS = 2000;
/** A fit on fewer rows has larger errors, so this makes the intervals of a larger table a little wide. */
const MOST_FITTED_ROWS = 200_000;
const FOLDS = { folds: 5 };

/** Fits the model again on as few folds as give enough rows. In time order the last folds say most about the future. */
function crossPredict(
  { training }: Partition,
  experiment: Experiment,
  choice: ModelChoice,
  context: FitContext,
): HeldOut {
  const all = foldsOf(training, { ...experiment, validation: FOLDS }, { maxRows: MOST_FITTED_ROWS });
  const folds = all.slice(-Math.ceil(ENOUGH_ROWS / all[0].held.frame.rowCount));
  const predictions = folds.map(({ train, held }) =>
    new MemberFits(train, experiment).fit(choice, context).pipeline.predict(held.frame, context.compute),
  );
  return { ...heldRowsOf(training, folds), predictions: joinNumbers(predictions) };
}

/**
 * Finds rows and predictions for a regression model's intervals, at the least cost: those from which a search chose it, or
 * many test rows, or else new folds. `fits` are those of the training rows. There are none if the rows cannot be split.
 */
export function calibrationRowsOf(
  rows: Partition,
  experiment: Experiment,
  choice: ModelChoice,
  fits: MemberFits,
  context: FitContext,
): HeldOut | undefined {
  if (choice.heldOut) return choice.heldOut;
  if (rows.test && rows.test.frame.rowCount >= ENOUGH_ROWS) {
    const test = thinned(rows.test, experiment, MAX_CALIBRATION_ROWS);
    return { ...test, predictions: fits.fit(choice, context).pipeline.predict(test.frame, context.compute) };
  }
  return unlessRefused(() => crossPredict(rows, experiment, choice, context));
}
