import { holdsStrings } from '../data/frame.js';
import type { Task } from '../data/task.js';
import { probedRowCount } from '../evaluation/time-order.js';
import { isEncodedByType } from '../spec/automatic-encoding.js';
import type { Experiment } from '../spec/experiment.js';
import { effectiveSwitches, type EncodingSwitch } from '../spec/trial-encoding.js';
import { findEffects, type Effects } from './effects/effects.js';
import { measuredRowCount, type Partition } from './partition.js';

/** A text column costs a fit about as much as this many numeric columns. */
const TEXT_WIDTH = 50;
/** A target with a higher skewness may be easier to fit on the log scale. */
const SKEWNESS_LIMIT = 1;

/** All that a strategy can know of the rows when it plans trials. No test row's target contributes, except its sign under `refit`. */
export interface DataFacts extends Effects {
  task: Task;
  /** Which switches of the encoding would change the features. */
  switches: Record<EncodingSwitch, boolean>;
  rowCount: number;
  /** The rows on which the final model will be measured, as far as a trial can know. */
  testRows: number;
  /** The rows that the check of the rows' order will fit after the final model. */
  probedRows: number;
  /** The number of feature columns, with text columns weighted by their cost. */
  width: number;
  hasText: boolean;
  /** Whether the job has `monotone`. */
  hasDirections: boolean;
  /** The text columns that are encoded automatically. */
  texts: string[];
  /** Whether any feature is a number or a date, along which a model could extrapolate. */
  hasQuantities: boolean;
  /** Whether the target is a quantity without negative values. */
  isNonNegative: boolean;
  /** Whether the target is fitted on the log scale, or both scales are tried. */
  logTarget: 'always' | 'never' | 'both';
  /** The standard deviations of the target and of its log1p. */
  deviations: { plain: number; log: number };
}

function momentsOf(values: Float64Array): { deviation: number; skew: number } {
  const mean = values.reduce((sum, value) => sum + value / values.length, 0);
  const deviation = Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2 / values.length, 0)) || 1;
  return { deviation, skew: values.reduce((sum, value) => sum + ((value - mean) / deviation) ** 3 / values.length, 0) };
}

export function dataFactsOf(rows: Partition, experiment: Experiment): DataFacts {
  const { training } = rows;
  const { spec, metric, candidates } = experiment;
  const { task, values } = training.target;
  const [{ automatic, groups }] = candidates;
  const columns = [...automatic, ...groups.flatMap((group) => group.columns)];
  const texts = columns.filter((column) => column.type === 'text' && isEncodedByType(column)).length;
  const plain = momentsOf(values);
  // A refit on all rows could neither take the logarithm of a negative test target, nor keep a floor above it.
  const served = spec.refit ? rows.all() : training;
  const isNonNegative = task.kind === 'regression' && !served.target.values.some((value) => value < 0);
  const needsLog = spec.targetTransform !== undefined || metric === 'rmsle';
  const logTarget = needsLog ? 'always' : isNonNegative && plain.skew > SKEWNESS_LIMIT ? 'both' : 'never';
  const effects = findEffects(training, experiment, isNonNegative && logTarget !== 'never');
  return {
    ...effects,
    switches: effectiveSwitches(automatic, experiment.outputCount, {
      categories: effects.codes.map(({ name }) => name),
    }),
    task,
    rowCount: values.length,
    testRows: measuredRowCount(rows),
    probedRows: probedRowCount(training.frame, experiment.timeColumns),
    width: columns.length + TEXT_WIDTH * texts,
    hasText: texts > 0,
    hasDirections: Boolean(experiment.directions?.length),
    texts: automatic.filter(({ type }) => type === 'text').map(({ name }) => name),
    hasQuantities: columns.some(({ type }) => !holdsStrings(type) && type !== 'boolean'),
    isNonNegative,
    logTarget,
    deviations: {
      plain: plain.deviation,
      log: needsLog || isNonNegative ? momentsOf(values.map(Math.log1p)).deviation : 1,
    },
  };
}
