import { allRows, type Frame } from '../data/frame.js';
import { TrainingError, type Warning } from '../errors.js';
import { takeExamples, type Examples } from '../pipeline/examples.js';
import { countClasses, readTarget } from '../pipeline/target.js';
import { deriveSeed } from '../random.js';
import type { Experiment } from '../spec/experiment.js';
import { listOf } from '../spelling.js';
import { holdOut, kFold, type Split, type Strata } from './splits.js';

const DEFAULT_FOLDS = 3;
const STREAMS = { test: 0, validation: 1 };

/** The test rows take no part in any fit or choice. */
export interface Partition {
  training: Examples;
  test?: Examples;
}

function strataOf({ target }: Examples, { spec }: Experiment): Strata {
  return { rowCount: target.values.length, classes: target.classes && spec.split.stratify ? target.values : undefined };
}

function tooFewRows(rowCount: number, purpose: string, remedy: string): TrainingError {
  return new TrainingError('too_few_rows', `${rowCount} rows are too few for ${purpose}. Add rows, or ${remedy}.`);
}

function labelledExamples(frame: Frame, { target: name, task, spec }: Experiment): Examples {
  const target = readTarget(frame.column(name), task, spec.positiveClass);
  if (!target.values.includes(NaN)) return { frame, target };
  return takeExamples(
    { frame, target },
    allRows(frame.rowCount).filter((row) => !Number.isNaN(target.values[row])),
  );
}

export function partition(frame: Frame, experiment: Experiment): Partition {
  const { split, seed } = experiment.spec;
  const examples = labelledExamples(frame, experiment);
  if (experiment.metric === 'rmsle' && examples.target.values.some((value) => value < 0)) {
    throw new TrainingError(
      'undefined_metric',
      'metric: rmsle is undefined, because the target has negative values. Use rmse.',
    );
  }
  if (split.test === 0) return { training: examples };
  const { fit, held } = holdOut(strataOf(examples, experiment), split.test, deriveSeed(seed, STREAMS.test));
  if (held.length === 0) throw tooFewRows(fit.length, `a test share of ${split.test}`, 'set split.test to 0');
  return { training: takeExamples(examples, fit), test: takeExamples(examples, held) };
}

const validationOf = ({ spec }: Experiment) => ({ folds: DEFAULT_FOLDS, ...(spec.type === 'tune' && spec.validation) });

export function rareClassWarnings({ training, test }: Partition, experiment: Experiment): Warning[] {
  const { folds, trainRatio } = validationOf(experiment);
  const warn = (
    code: string,
    rows: Examples | undefined,
    least: number,
    describe: (classes: string) => string,
  ): Warning[] => {
    const counts = rows && countClasses(rows.target);
    const rare = training.target.classes?.filter((_, index) => counts && counts[index] < least) ?? [];
    return rare.length > 0
      ? [{ code, message: `${describe(listOf(rare))}. Add rows of it, or merge it with another.` }]
      : [];
  };
  const folded = experiment.spec.type === 'tune' && !trainRatio ? training : undefined;
  return [
    ...warn(
      'class_rarer_than_folds',
      folded,
      folds,
      (classes) => `The class ${classes} has fewer training rows than the ${folds} folds, so some folds lack it`,
    ),
    ...warn(
      'class_not_tested',
      test,
      1,
      (classes) => `No test row has the class ${classes}, so the test metrics say nothing about it`,
    ),
  ];
}

/** Every trial of a job gets the same folds, so their scores can be compared. */
export function validationSplits(training: Examples, experiment: Experiment): Split[] {
  const { spec } = experiment;
  const { folds, trainRatio } = validationOf(experiment);
  const strata = strataOf(training, experiment);
  const seed = deriveSeed(spec.seed, STREAMS.validation);
  const splits = trainRatio ? [holdOut(strata, 1 - trainRatio, seed)] : kFold(strata, folds, seed);
  if (splits.some(({ held }) => held.length === 0)) {
    throw tooFewRows(
      strata.rowCount,
      trainRatio ? `a trainRatio of ${trainRatio}` : `${folds} folds`,
      'change validation',
    );
  }
  return splits;
}
