import { isBinary, type Task } from '../../../data/task.js';
import { totalWeight } from '../../../data/weights.js';
import { SMALLEST_PROBABILITY } from '../../../evaluation/metrics/classification.js';
import { higherIsBetter, type MetricName, type Metrics } from '../../../evaluation/metrics/metric-names.js';
import { areaUnderRoc, averagePrecision, rankProbabilities } from '../../../evaluation/metrics/ranking.js';

/** The metric by which the automatic mode compares trials and blends. */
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

/** Computes the same loss from predictions. For `rmsle`, both arrays must already be on the log scale. */
export function lossOf(
  metric: SelectionMetric,
  truth: Float64Array,
  predictions: Float64Array,
  weights?: Float64Array,
): number {
  if (metric === 'areaUnderROC' || metric === 'areaUnderPR') {
    return (
      1 -
      (metric === 'areaUnderROC' ? areaUnderRoc : averagePrecision)(rankProbabilities(truth, predictions, 1, weights))
    );
  }
  const width = predictions.length / truth.length;
  let sum = 0;
  for (let row = 0; row < truth.length; row++) {
    const weight = weights ? weights[row] : 1;
    if (metric === 'logLoss')
      sum -= weight * Math.log(Math.max(predictions[row * width + truth[row]], SMALLEST_PROBABILITY));
    else
      sum +=
        weight * (metric === 'mae' ? Math.abs(predictions[row] - truth[row]) : (predictions[row] - truth[row]) ** 2);
  }
  const mean = sum / totalWeight(weights, truth.length);
  return metric === 'logLoss' || metric === 'mae' ? mean : Math.sqrt(mean);
}
