import { gatherIntegers, gatherNumbers, rowsWhere, stackFrames, type Column, type Frame } from '../data/frame.js';
import { TrainingError } from '../data/errors.js';
import type { Warning, WarningCode } from '../../../shared/codes/codes.js';
import { takeExamples, type Examples } from '../pipeline/examples.js';
import { countClasses, readTarget, readTargetLike, type Target } from '../pipeline/target.js';
import { deriveSeed } from '../data/random.js';
import type { Experiment } from '../spec/experiment.js';
import { blendIn, validationOf } from '../spec/training-spec.js';
import { listOf } from '../../../shared/messages.js';
import type { Fold } from './fold-fit.js';
import { withJobWeights } from './job-weights.js';
import { duplicatesIn, splitExamples, statedRule, strataOf, withStatedRule } from './split-rule.js';
import { keepingTogether } from '../splits/duplicates.js';
import { TrialCache } from './trial-cache.js';
import type { Split, SplitShape } from '../splits/split.js';
import { splitRows, type SplitRule } from '../splits/splitter.js';
import type { Effort } from './trials.js';
import { classesOf } from '../data/task.js';

const STREAMS = { test: 0, validation: 1, thinning: 4 };
/** Keeping copies together may shrink the smallest side of a job's splits to this share of its size. */
const MAX_SHRINKAGE = 0.25;
/** A choice of rows holds an index, a target and perhaps a weight or a group for each. */
const BYTES_PER_ROW = 20;
const MEASURED_TRAINING_ROWS = 10_000;

/** The rows that repeat another beyond chance. */
interface DuplicateSummary {
  count: number;
  /** Whether every split keeps them with their copies. */
  areTogether: boolean;
}

/** The test rows take no part in any fit or choice that decides a prediction. */
export interface Partition {
  training: Examples;
  test?: Examples;
  /** Gives the training and test rows together, for `refit: "all"`. */
  all: () => Examples;
  duplicates?: DuplicateSummary;
  /** The share of the table's rows that were loaded, if the job's `sampleRows` left some out. */
  keptShare?: number;
}

/** Ascending rows of a table, and their share of those that have a target. */
export interface TableSample {
  rows: Int32Array;
  share: number;
}

const bytesOfRows = ({ frame }: Examples): number => BYTES_PER_ROW * frame.rowCount;

function labelled(frame: Frame, target: Target): Examples {
  if (!target.values.includes(NaN)) return { frame, target };
  return takeExamples(
    { frame, target },
    rowsWhere(frame.rowCount, (row) => !Number.isNaN(target.values[row])),
  );
}

function split(examples: Examples, experiment: Experiment, shape: SplitShape, purpose: keyof typeof STREAMS): Split[] {
  const splits = splitExamples(examples, experiment, shape, deriveSeed(experiment.spec.seed, STREAMS[purpose]));
  if (splits.every(({ fit, held }) => fit.length > 0 && held.length > 0)) return splits;
  const units =
    experiment.groupBy !== undefined ? 'groups' : experiment.orderBy !== undefined ? 'different times' : 'rows';
  const need =
    'share' in shape ? `a ${purpose} share of ${Number(shape.share.toPrecision(6))}` : `${shape.folds} folds`;
  const remedy = purpose === 'test' ? 'set split.test to 0' : 'change validation';
  throw new TrainingError(
    'too_few_rows',
    `The ${examples.frame.rowCount} rows have too few ${units} for ${need}. Add rows, or ${remedy}.`,
  );
}

const validationShape = ({ validation: { folds, trainRatio } }: Experiment): SplitShape =>
  trainRatio ? { share: 1 - trainRatio } : { folds };

/** The fewest rows that the job's test split or one of its folds has on either side. */
function smallestSide(examples: Examples, experiment: Experiment): number {
  const { seed, split: settings } = experiment.spec;
  const attempt = (rows: Examples, shape: SplitShape, stream: number): Split[] =>
    splitRows(strataOf(rows, experiment), rows.splitRule, shape, deriveSeed(seed, stream));
  const tests =
    settings.test === 0 || settings.testDatasetId ? [] : attempt(examples, { share: settings.test }, STREAMS.test);
  const training = tests.length > 0 ? takeExamples(examples, tests[0].fit) : examples;
  const folds = validationOf(experiment.spec) ? attempt(training, validationShape(experiment), STREAMS.validation) : [];
  return Math.min(...[...tests, ...folds].flatMap(({ fit, held }) => [fit.length, held.length]));
}

/**
 * Extends the job's rule to keep duplicates together. Copies can join all groups into one, or move most rows to the first
 * time. The job's own rule then stands, as too little would be left to split.
 */
function ruleOf(rows: Examples, experiment: Experiment): { rule?: SplitRule; duplicates?: DuplicateSummary } {
  const stated = statedRule(rows.frame, experiment);
  const found = duplicatesIn(rows.frame, experiment);
  if (!found) return { rule: stated };
  const extended = keepingTogether(found, stated);
  const [before, after] = [stated, extended].map((splitRule) => smallestSide({ ...rows, splitRule }, experiment));
  const areTogether = !experiment.hasFixedSplits && after >= MAX_SHRINKAGE * before;
  return { rule: areTogether ? extended : stated, duplicates: { count: found.count, areTogether } };
}

/** Reads the rows that have a target, with the rule that their splits follow. */
function examplesOf(
  frame: Frame,
  experiment: Experiment,
  cache: TrialCache,
  positiveClass = experiment.spec.positiveClass,
): { examples: Examples } & Pick<Partition, 'duplicates'> {
  const read = () => {
    const target = readTarget(frame.column(experiment.target), experiment.task, positiveClass);
    return withJobWeights(labelled(frame, target), experiment, 'row');
  };
  const rows = cache.remember(['examples', frame.rowCount], read, bytesOfRows).value;
  const { rule, duplicates } = cache.remember(
    ['splitRule', frame.rowCount],
    () => ruleOf(rows, experiment),
    (found) => found.rule?.keys.byteLength ?? 0,
  ).value;
  return { examples: { ...rows, splitRule: rule }, duplicates };
}

function checkLogarithms({ values }: Target, { spec, metric }: Experiment): void {
  if ((metric !== 'rmsle' && !blendIn(spec)?.inLogs) || !values.some((value) => value < 0)) return;
  const cause = 'because the target has negative values';
  throw metric === 'rmsle'
    ? new TrainingError('undefined_metric', `metric: rmsle is undefined, ${cause}. Use rmse.`)
    : new TrainingError('invalid_parameter', `estimator.params.inLogs: This is undefined, ${cause}. Leave it out.`);
}

/** `testFrame` holds the rows of `split.testDatasetId`. Trials do without it. */
export function partition(
  frame: Frame,
  experiment: Experiment,
  testFrame?: Frame,
  cache = new TrialCache(),
): Partition {
  const { spec, target: name } = experiment;
  const { examples, ...summary } = examplesOf(frame, experiment, cache);
  checkLogarithms(examples.target, experiment);
  const whole = { training: examples, all: () => examples, ...summary };
  if (testFrame) {
    const positiveClass = classesOf(examples.target.task).at(-1);
    const testTarget = readTargetLike(testFrame.column(name), examples.target);
    return {
      ...whole,
      test: withStatedRule(withJobWeights(labelled(testFrame, testTarget), experiment, 'test row'), experiment),
      all: () => examplesOf(stackFrames(frame, testFrame), experiment, cache, positiveClass).examples,
    };
  }
  if (spec.split.test === 0 || spec.split.testDatasetId) return whole;
  const holdOut = () => {
    const [{ fit, held }] = split(examples, experiment, { share: spec.split.test }, 'test');
    return { training: takeExamples(examples, fit), test: takeExamples(examples, held.sort()) };
  };
  return { ...whole, ...cache.remember(['test'], holdOut, () => bytesOfRows(examples)).value };
}

/** The rows on which an automatic search's model is measured. Without test rows a sample does, as its validation metrics lead. */
export const measuredRowCount = ({ training, test }: Partition): number =>
  test?.frame.rowCount ?? Math.min(training.frame.rowCount, MEASURED_TRAINING_ROWS);

export function duplicateWarnings({ duplicates }: Partition): Warning[] {
  if (!duplicates) return [];
  const outcome = duplicates.areTogether
    ? 'Each was kept on the same side of every split as its copies.'
    : 'The splits could not keep them with their copies, so they may flatter the metrics.';
  const message = `${duplicates.count} rows repeat another in the features and the target, more than chance explains. ${outcome} If they are a mistake, remove them with a clean job.`;
  return [{ code: 'duplicate_rows', message }];
}

/** Draws about `maxRows` of more rows, by strata. */
function drawRows(target: Target, experiment: Experiment, maxRows: number): Int32Array {
  const shape = { share: 1 - maxRows / target.values.length };
  const seed = deriveSeed(experiment.spec.seed, STREAMS.thinning);
  return splitRows(strataOf({ target }, experiment), undefined, shape, seed)[0].fit;
}

export function thinned(examples: Examples, experiment: Experiment, maxRows = Infinity): Examples {
  if (examples.frame.rowCount <= maxRows) return examples;
  return takeExamples(examples, drawRows(examples.target, experiment, maxRows));
}

function thinnedRows(
  { target }: Pick<Examples, 'target'>,
  rows: Int32Array,
  experiment: Experiment,
  maxRows: number,
): Int32Array {
  if (rows.length <= maxRows) return rows;
  return gatherIntegers(rows, drawRows({ ...target, values: gatherNumbers(target.values, rows) }, experiment, maxRows));
}

/** Draws the job's `sampleRows` from the rows that have a target, unless there are no more than that. */
export function tableSampleOf(targetColumn: Column, experiment: Experiment): TableSample | undefined {
  const { sampleRows = Infinity, hasFixedSplits, task, spec } = experiment;
  const target = readTarget(targetColumn, task, spec.positiveClass);
  const known = rowsWhere(target.values.length, (row) => !Number.isNaN(target.values[row]));
  if (hasFixedSplits || known.length <= sampleRows) return undefined;
  const rows = thinnedRows({ target }, known, experiment, sampleRows).sort();
  return { rows, share: rows.length / known.length };
}

/** Trials of the same effort get the same folds, so their metrics can be compared and their predictions blended. */
export function foldsOf(
  training: Examples,
  experiment: Experiment,
  { folds: count = Infinity, maxRows = Infinity }: Effort = {},
  cache = new TrialCache(),
): Fold[] {
  const make = (): Fold[] =>
    split(training, experiment, validationShape(experiment), 'validation')
      .slice(0, count)
      .map(({ fit, held }, index) => {
        const [fitRows, heldRows] = [fit, held.sort()].map((rows) => thinnedRows(training, rows, experiment, maxRows));
        const [train, validation] = [fitRows, heldRows].map((rows) => takeExamples(training, rows));
        return { key: [index, fitRows.length, heldRows.length], train, held: validation, heldRows };
      });
  return cache.remember(['folds', count, maxRows], make, (folds) =>
    folds.reduce((sum, { train, held }) => sum + bytesOfRows(train) + bytesOfRows(held), 0),
  ).value;
}

/** The validation rows of the folds, in the order of their out-of-fold predictions. */
export function heldRowsOf(training: Examples, folds: readonly Fold[]): Examples {
  const rows = new Int32Array(folds.reduce((count, { heldRows }) => count + heldRows.length, 0));
  let filled = 0;
  for (const { heldRows } of folds) {
    rows.set(heldRows, filled);
    filled += heldRows.length;
  }
  return takeExamples(training, rows);
}

export function rareClassWarnings({ training, test }: Partition, experiment: Experiment): Warning[] {
  const { folds, trainRatio } = experiment.validation;
  const warn = (
    code: WarningCode,
    rows: Examples | undefined,
    least: number,
    describe: (classes: string) => string,
  ): Warning[] => {
    const counts = rows && countClasses(rows.target);
    const rare = classesOf(training.target.task).filter((_, index) => counts && counts[index] < least);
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
