import { holdsStrings, isTemporal } from '../data/frame.js';
import { TrainingError } from '../data/errors.js';
import type { Warning } from '../../../shared/codes/codes.js';
import type { TaskKind } from '../data/task.js';
import type { MetricName } from '../evaluation/metrics/metric-names.js';
import { mayBeRowTime } from '../data/time-columns.js';
import { rawColumnsOf } from '../pipeline/derived.js';
import type { DerivedColumn, PipelineSpec } from '../pipeline/pipeline-spec.js';
import { listOf, quote } from '../../../shared/messages.js';
import { clocksDiffer, findColumn, matchColumns, type ColumnSummary } from './column-choice.js';
import { compileDerived } from './derived-columns.js';
import {
  checkedRoleColumn,
  chooseFeatures,
  roleColumns,
  type Choices,
  type ChosenCandidate,
} from './feature-choice.js';
import { directionsOf } from './monotone.js';
import { chooseMetric, chooseTask, statesTask } from './task-choice.js';
import { validationOf, type Candidate, type TrainingSpec } from './training-spec.js';

/** A spec checked against its dataset, with every open choice made. Plain data, so it can be sent to a runner. */
export interface Experiment extends Choices {
  spec: TrainingSpec;
  task: TaskKind;
  /** Whether the task was inferred from the target alone. */
  isTaskGuessed: boolean;
  /** Set for a search that 0.1.0 began. Its stored trials would not match folds that keep duplicates together. */
  hasFixedSplits?: boolean;
  metric: MetricName;
  /** The numbers that a model gives for one row: a probability for each class, or one value. */
  outputCount: number;
  derived: DerivedColumn[];
  orderBy?: string;
  /** The columns of the job's `monotone`. */
  directions?: PipelineSpec['directions'];
  /** The columns that may hold the rows' time, where the job splits without regard to it. */
  timeColumns: string[];
  /** A larger table is cut to a sample of this many rows before anything else, the choice of test rows included. */
  sampleRows?: number;
  /** A `trainRatio` replaces the folds by one split. */
  validation: { folds: number; trainRatio?: number };
  /** A `train` job has one, with an empty grid. */
  candidates: ChosenCandidate[];
  warnings: Warning[];
}

/** The choices that a spec leaves to its search strategy. */
export interface SearchDefaults {
  readonly defaultFolds: number;
  /** Stored trials hold indices into this list, so its order must stay the same from release to release. */
  candidates(task: TaskKind): Candidate[];
  /** The most rows that the job uses of a table with this many feature columns. By default it uses all. */
  sampleRows?(width: number): number | undefined;
}

/** A search that weights its fits alone picks the trial that is best on unweighted rows, which is rarely what is meant. */
function unweightedMetricWarnings(spec: TrainingSpec, choices: Choices): Warning[] {
  if (spec.type !== 'tune' || choices.weightCol !== undefined) return [];
  const name = spec.candidates?.flatMap((candidate) => roleColumns(candidate, choices, ['weightCol'])).at(0);
  if (name === undefined) return [];
  const message = `An estimator's weightCol weights its fit alone, so trials are compared, and the model is measured, as if all rows weighed the same. To weight the metrics too, set the job's own weightCol to ${quote(name)}.`;
  return [{ code: 'metrics_unweighted', message }];
}

/** These columns are loaded even if they are no features. */
const MAX_TIME_COLUMNS = 8;

function timeColumnsOf({ split }: TrainingSpec, raw: readonly ColumnSummary[], target: ColumnSummary): string[] {
  if (split.orderBy !== undefined || split.testDatasetId !== undefined) return [];
  return raw
    .filter((column) => column !== target && mayBeRowTime(column))
    .sort((a, b) => Number(isTemporal(b.type)) - Number(isTemporal(a.type)))
    .slice(0, MAX_TIME_COLUMNS)
    .map(({ name }) => name);
}

function offsetWarnings(experiment: Experiment): Warning[] {
  const used = new Set(featureColumns(experiment));
  const names = experiment.columns.flatMap(({ name, reading }) =>
    reading?.offsets === 'mixed' && used.has(name) ? name : [],
  );
  const message = `The offset from UTC varies in ${listOf(names)}, so the model sees the hour and weekday in UTC, and not the local ones. To learn from the local time, upload the file with offsets=ignore.`;
  return names.length > 0 ? [{ code: 'mixed_offsets', message }] : [];
}

/** Throws a TrainingError for whatever can be seen to be wrong without reading the rows. */
export function resolveExperiment(
  spec: TrainingSpec,
  raw: readonly ColumnSummary[],
  search: SearchDefaults,
): Experiment {
  const target = findColumn('target', spec.target, raw);
  const task = chooseTask(spec, target);
  const derived = compileDerived(spec.derived ?? {}, raw);
  const columns = [
    ...raw.map(({ name, type, missing, distinct, reading }) => ({
      name,
      type,
      missing,
      distinct,
      reading: { offsets: reading?.offsets },
    })),
    // Nothing is known of their values yet.
    ...derived.map(({ name, type }) => ({ name, type, missing: 0, distinct: Infinity })),
  ];
  const ignored = new Set(matchColumns('ignore', spec.ignore ?? [], columns).map(({ name }) => name));
  const [groupBy, orderBy] = (['groupBy', 'orderBy'] as const).map((field) => {
    const name = spec.split[field];
    return name === undefined ? undefined : findColumn(`split.${field}`, name, columns);
  });
  if (orderBy && holdsStrings(orderBy.type)) {
    throw new TrainingError(
      'wrong_type',
      `split.orderBy: the column is a ${orderBy.type}, and must be a date, a timestamp or a number.`,
    );
  }
  const unweighted = { columns, derived, target: target.name, ignored, groupBy: groupBy?.name };
  const choices = { ...unweighted, weightCol: checkedRoleColumn('weightCol', spec.weightCol, unweighted) };
  const missingTargets: Warning = {
    code: 'missing_targets',
    message: `${target.missing} rows have no target and were left out.`,
  };
  const experiment = {
    ...choices,
    orderBy: orderBy?.name,
    timeColumns: timeColumnsOf(spec, raw, target),
    spec,
    task,
    isTaskGuessed: !statesTask(spec),
    metric: chooseMetric(spec, task, target),
    outputCount: task === 'classification' ? target.distinct : 1,
    validation: { folds: search.defaultFolds, ...validationOf(spec) },
    candidates: search
      .candidates(task)
      .map((candidate) => chooseFeatures({ features: spec.features, stages: spec.stages, ...candidate }, choices)),
    warnings: [...(target.missing > 0 ? [missingTargets] : []), ...unweightedMetricWarnings(spec, choices)],
  };
  const sampleRows = search.sampleRows?.(featureColumns(experiment).length);
  return {
    ...experiment,
    sampleRows,
    directions: directionsOf(experiment),
    warnings: [...experiment.warnings, ...offsetWarnings(experiment)],
  };
}

/** The raw columns that the features of any trial come from. */
export function featureColumns({ candidates, derived }: Experiment): string[] {
  const features = candidates.flatMap(({ automatic, groups }) => [
    ...automatic,
    ...groups.flatMap(({ columns }) => columns),
  ]);
  return [
    ...rawColumnsOf(
      features.map(({ name }) => name),
      derived,
    ),
  ];
}

/** The raw columns that the job reads. */
export function columnsNeeded(experiment: Experiment): string[] {
  const { candidates, target, groupBy, orderBy, weightCol, timeColumns, derived } = experiment;
  const roles = candidates.flatMap((candidate) => roleColumns(candidate, experiment));
  const others = [...roles, target, groupBy ?? [], orderBy ?? [], weightCol ?? [], timeColumns].flat();
  return [...new Set([...featureColumns(experiment), ...rawColumnsOf(others, derived)])];
}

/** Throws unless a test dataset has the columns that the job reads, each of a kind that can be read like the training one. */
export function checkTestColumns(experiment: Experiment, test: readonly ColumnSummary[]): void {
  // Test rows need their groups and times only if they are fitted on.
  const reader = experiment.spec.refit ? experiment : { ...experiment, groupBy: undefined, orderBy: undefined };
  for (const name of columnsNeeded(reader)) {
    const [own, other] = [experiment.columns, test].map((columns) => findColumn('split.testDatasetId', name, columns));
    const [kind, otherKind] = [own, other].map(({ type }) =>
      type === 'integer' ? 'number' : type === 'date' ? 'timestamp' : type,
    );
    if (name === experiment.target && other.distinct === 0) {
      throw new TrainingError('unusable_target', `split.testDatasetId: ${quote(name)} has no value in any test row.`);
    }
    if (clocksDiffer(other.reading?.offsets, own.reading?.offsets)) {
      throw new TrainingError(
        'wrong_type',
        `split.testDatasetId: ${quote(name)} is in UTC in one dataset, and in local time in the other. Upload both with the same offsets option.`,
      );
    }
    if (kind === otherKind || holdsStrings(own.type) || other.distinct === 0) continue;
    throw new TrainingError(
      'wrong_type',
      `split.testDatasetId: ${quote(name)} is a ${other.type} there, but a ${own.type} in training. Upload it with the types option.`,
    );
  }
}
