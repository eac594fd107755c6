import { quote } from '../../../shared/messages.js';
import { TrainingError } from '../data/errors.js';
import type { Frame } from '../data/frame.js';
import { neededFor, rawColumnsOf, withDerived } from '../pipeline/derived.js';
import { takeExamples, type Examples } from '../pipeline/examples.js';
import { featureColumns, type Experiment } from '../spec/experiment.js';
import { isNearlyUnique } from '../spec/id-like.js';
import { findDuplicates, type Duplicates } from '../splits/duplicates.js';
import { stratified, type Rows, type Split, type SplitShape } from '../splits/split.js';
import { splitRows, type SplitRule } from '../splits/splitter.js';

/** Inside a fit, a row without a time counts as the earliest. The test rows and the folds refuse it. */
const NO_TIME = -Infinity;

export function strataOf({ target }: Pick<Examples, 'target'>, { spec }: Experiment): Rows {
  const byClass = target.task.kind === 'classification' && spec.split.stratify;
  return stratified(target.values.length, byClass ? target.values : undefined);
}

/** The rule that the job's `groupBy` or `orderBy` asks for. */
export function statedRule(frame: Frame, { groupBy, orderBy, derived }: Experiment): SplitRule | undefined {
  const name = orderBy ?? groupBy;
  if (name === undefined) return undefined;
  const column = withDerived(frame, neededFor([name], derived)).column(name);
  const keys = column.kind === 'numbers' ? column.values : Float64Array.from(column.codes);
  if (orderBy === undefined) return { kind: 'groups', keys };
  return { kind: 'time', keys: keys.map((time) => (Number.isNaN(time) ? NO_TIME : time)) };
}

/**
 * Copies of a row often get their own id or time of import, so a column that is nearly unique is not compared.
 * Free text and measurements are, because a difference in them is a real one.
 */
export function duplicatesIn(frame: Frame, experiment: Experiment): Duplicates | undefined {
  const summaries = new Map(experiment.columns.map((column) => [column.name, column]));
  const compared = featureColumns(experiment).filter((name) => {
    const column = summaries.get(name);
    return !column || column.type === 'number' || column.type === 'text' || !isNearlyUnique(column, frame.rowCount);
  });
  return findDuplicates(frame, compared, experiment.target);
}

/** Gives a test dataset's rows the stated rule if they have its column, so that the metrics' intervals can respect it. */
export function withStatedRule(examples: Examples, experiment: Experiment): Examples {
  const needed = rawColumnsOf([experiment.orderBy ?? experiment.groupBy ?? []].flat(), experiment.derived);
  for (const { name } of examples.frame.schema) needed.delete(name);
  return needed.size > 0 ? examples : { ...examples, splitRule: statedRule(examples.frame, experiment) };
}

/** Splits by the examples' own rule, so the test rows and the folds follow the same one. */
export function splitExamples(examples: Examples, experiment: Experiment, shape: SplitShape, seed: number): Split[] {
  const { splitRule } = examples;
  if (splitRule?.kind === 'time' && splitRule.keys.includes(NO_TIME)) {
    throw new TrainingError(
      'missing_values',
      `split.orderBy: ${quote(experiment.orderBy)} has missing values. Drop those rows first.`,
    );
  }
  return splitRows(strataOf(examples, experiment), splitRule, shape, seed);
}

/** Keeps the first of each set of duplicates. */
export function withoutDuplicates(examples: Examples, experiment: Experiment): Examples {
  const found = duplicatesIn(examples.frame, experiment);
  return found ? takeExamples(examples, found.distinctRows) : examples;
}
