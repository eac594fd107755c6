import { limits, theLimit } from '../../../shared/limits.js';
import { estimatorNamed } from '../catalog.js';
import { holdsStrings, isTemporal } from '../data/frame.js';
import { TrainingError } from '../data/errors.js';
import type { TaskKind } from '../data/task.js';
import { BINARY_METRICS, taskOfMetric, type MetricName } from '../evaluation/metrics/metric-names.js';
import { quote } from '../../../shared/messages.js';
import type { ColumnSummary } from './column-choice.js';
import { givenCandidates, type TrainingSpec } from './training-spec.js';

/** An integer target with no more values than this is taken for class labels. */
const MAX_INFERRED_CLASSES = 10;

/** What the spec says about the task, strongest first, each with its source for an error message. */
function statedTasks(spec: TrainingSpec): { task: TaskKind; source: string }[] {
  const estimators = givenCandidates(spec).map(({ estimator }) => estimator);
  return [
    ...(spec.task ? [{ task: spec.task, source: 'the field task' }] : []),
    ...estimators.map(({ type }) => ({ task: estimatorNamed(type).task, source: type })),
    ...(spec.metric ? [{ task: taskOfMetric(spec.metric), source: `the metric ${spec.metric}` }] : []),
    ...(spec.balance ? [{ task: 'classification' as const, source: 'balance' }] : []),
    ...(spec.targetTransform ? [{ task: 'regression' as const, source: 'targetTransform' }] : []),
    ...(spec.errorRanges ? [{ task: 'regression' as const, source: 'errorRanges' }] : []),
    ...(spec.positiveClass === undefined ? [] : [{ task: 'classification' as const, source: 'positiveClass' }]),
  ];
}

export const statesTask = (spec: TrainingSpec): boolean => statedTasks(spec).length > 0;

function inferTask({ type, distinct }: ColumnSummary): TaskKind {
  const isLabel =
    holdsStrings(type) ||
    type === 'boolean' ||
    distinct === 2 ||
    (type === 'integer' && distinct <= MAX_INFERRED_CLASSES);
  return isLabel ? 'classification' : 'regression';
}

function targetFault(task: TaskKind, { type, distinct }: ColumnSummary): string | undefined {
  if (distinct === 0) return 'has no value in any row';
  if (isTemporal(type)) return `is a ${type}, and only numbers and classes can be predicted`;
  if (task === 'regression')
    return holdsStrings(type) ? `is a ${type} column, and regression needs numbers. Use a classifier` : undefined;
  if (distinct === 1) return 'has only one class, and classification needs at least two';
  if (distinct <= limits.MAX_CLASSES) return undefined;
  return `has more classes than ${theLimit('MAX_CLASSES')}${holdsStrings(type) ? '' : '. To predict a quantity, use a regressor'}`;
}

export function chooseTask(spec: TrainingSpec, target: ColumnSummary): TaskKind {
  const [first, ...others] = statedTasks(spec);
  const conflict = others.find(({ task }) => task !== first.task);
  if (conflict) {
    throw new TrainingError(
      'task_conflict',
      `The job mixes ${first.task} (${first.source}) with ${conflict.task} (${conflict.source}).`,
    );
  }
  const task = first?.task ?? inferTask(target);
  const fault = targetFault(task, target);
  if (fault) throw new TrainingError('unusable_target', `target: ${quote(target.name)} ${fault}.`);
  return task;
}

export function chooseMetric(spec: TrainingSpec, task: TaskKind, target: ColumnSummary): MetricName {
  if (task === 'regression') return spec.metric ?? 'rmse';
  if (target.distinct === 2) return spec.metric ?? 'areaUnderROC';
  const classes = `${quote(target.name)} has ${target.distinct}`;
  if (spec.positiveClass !== undefined) {
    throw new TrainingError('needs_two_classes', `positiveClass is for two classes, and ${classes}. Leave it out.`);
  }
  if (spec.metric && BINARY_METRICS.includes(spec.metric)) {
    throw new TrainingError(
      'needs_two_classes',
      `metric: ${spec.metric} is for two classes, and ${classes}. Use weightedF1 or macroF1.`,
    );
  }
  return spec.metric ?? 'accuracy';
}
