import { TrainingError } from '../data/errors.js';
import { neededFor, withDerived } from '../pipeline/derived.js';
import type { Examples } from '../pipeline/examples.js';
import type { Experiment } from '../spec/experiment.js';
import { quote } from '../../../shared/messages.js';
import { groupedSplits, orderedSplits } from '../splits/grouped-splits.js';
import { holdOut, kFold, type Split, type Strata } from '../splits/splits.js';

/** Either one split that holds out `share`, or `folds` of them. */
export type SplitShape = { share: number } | { folds: number };

export function strataOf({ target }: Examples, { spec }: Experiment): Strata {
  return {
    rowCount: target.values.length,
    classes: target.task.kind === 'classification' && spec.split.stratify ? target.values : undefined,
  };
}

function keysOf({ frame }: Examples, name: string, { derived }: Experiment): Float64Array {
  const column = withDerived(frame, neededFor([name], derived)).column(name);
  return column.kind === 'numbers' ? column.values : Float64Array.from(column.codes);
}

/** Splits in time order, by group or at random, as the job asks. The test rows and the folds follow the same rule. */
export function splitExamples(examples: Examples, experiment: Experiment, shape: SplitShape, seed: number): Split[] {
  const { orderBy, groupBy } = experiment;
  const strata = strataOf(examples, experiment);
  if (orderBy !== undefined) {
    const times = keysOf(examples, orderBy, experiment);
    if (times.includes(NaN))
      throw new TrainingError(
        'missing_values',
        `split.orderBy: ${quote(orderBy)} has missing values. Drop those rows first.`,
      );
    return orderedSplits(
      times,
      'share' in shape
        ? [1 - shape.share]
        : Array.from({ length: shape.folds }, (_, at) => (at + 1) / (shape.folds + 1)),
    );
  }
  if (groupBy !== undefined) {
    const keys = keysOf(examples, groupBy, experiment);
    if ('share' in shape) return groupedSplits(keys, strata, [1 - shape.share, shape.share], seed).slice(1);
    return groupedSplits(keys, strata, new Array<number>(shape.folds).fill(1 / shape.folds), seed);
  }
  return 'share' in shape ? [holdOut(strata, shape.share, seed)] : kFold(strata, shape.folds, seed);
}
