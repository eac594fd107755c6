import type { TaskKind } from '../../data/task.js';

export const CLASSIFICATION_METRICS = [
  'accuracy',
  'errorRate',
  'precision',
  'recall',
  'specificity',
  'f1',
  'weightedPrecision',
  'weightedRecall',
  'weightedF1',
  'macroF1',
  'areaUnderROC',
  'areaUnderPR',
  'logLoss',
] as const;
export const REGRESSION_METRICS = ['mse', 'rmse', 'mae', 'r2', 'rmsle'] as const;
export const METRIC_NAMES = [...CLASSIFICATION_METRICS, ...REGRESSION_METRICS] as const;

export type MetricName = (typeof METRIC_NAMES)[number];

/** Every value is finite: a metric that is undefined for the data is left out. */
export type Metrics = Partial<Record<MetricName, number>>;

/** These need a positive class, so they are given for two classes only. */
export const BINARY_METRICS: readonly MetricName[] = ['precision', 'recall', 'specificity', 'f1'];

const LOSSES: readonly MetricName[] = ['errorRate', 'logLoss', 'mse', 'rmse', 'mae', 'rmsle'];

export function higherIsBetter(name: MetricName): boolean {
  return !LOSSES.includes(name);
}

export function taskOfMetric(name: MetricName): TaskKind {
  return REGRESSION_METRICS.some((metric) => metric === name) ? 'regression' : 'classification';
}
