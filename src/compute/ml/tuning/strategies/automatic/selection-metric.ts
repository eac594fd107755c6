import { isBinary, type Task } from '../../../data/task.js';
import { higherIsBetter, type MetricName, type Metrics } from '../../../evaluation/metrics/metric-names.js';

/** The metric by which the automatic mode compares trials. */
export type SelectionMetric = 'areaUnderROC' | 'areaUnderPR' | 'logLoss' | 'rmse' | 'mae' | 'rmsle';

/** Accuracy, F1 and the like are too noisy to rank trials, so log loss or PR AUC is used in their place. */
export function selectionMetricOf(metric: MetricName, task: Task): SelectionMetric {
  if (task.kind === 'regression') return metric === 'mae' || metric === 'rmsle' ? metric : 'rmse';
  if (!isBinary(task)) return 'logLoss';
  if (metric === 'areaUnderROC' || metric === 'areaUnderPR') return metric;
  return (['f1', 'precision', 'recall'] as MetricName[]).includes(metric) ? 'areaUnderPR' : 'logLoss';
}

/** Reads the metric as a loss: lower is better, and 0 is perfect. */
export function lossIn(metrics: Metrics, metric: SelectionMetric): number {
  const value = metrics[metric];
  return value === undefined ? Infinity : higherIsBetter(metric) ? 1 - value : value;
}
