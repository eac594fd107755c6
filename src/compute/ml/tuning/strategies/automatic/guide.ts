import { higherIsBetter, type MetricName, type Metrics } from '../../../evaluation/metrics/metric-names.js';
import { areaUnderRoc, averagePrecision, rankProbabilities } from '../../../evaluation/metrics/ranking.js';
import type { Experiment } from '../../../spec/experiment.js';

const SMALLEST_PROBABILITY = 1e-15;

export type Guide = 'areaUnderROC' | 'areaUnderPR' | 'logLoss' | 'rmse' | 'mae' | 'rmsle';

/** The metric that the automatic mode compares by. One that counts decisions is too coarse, so a smooth relative stands in. */
export function guideOf({ metric, task, classCount }: Pick<Experiment, 'metric' | 'task' | 'classCount'>): Guide {
  if (task === 'regression') return metric === 'mae' || metric === 'rmsle' ? metric : 'rmse';
  if (classCount > 2) return 'logLoss';
  if (metric === 'areaUnderROC' || metric === 'areaUnderPR') return metric;
  return (['f1', 'precision', 'recall'] as MetricName[]).includes(metric) ? 'areaUnderPR' : 'logLoss';
}

/** Lower is better, and 0 is perfect. */
export function errorIn(metrics: Metrics, guide: Guide): number {
  const value = metrics[guide];
  return value === undefined ? Infinity : higherIsBetter(guide) ? 1 - value : value;
}

/** The same from scores, without the other metrics. For `rmsle`, both sides must be on the log scale. */
export function errorOf(guide: Guide, truth: Float64Array, scores: Float64Array): number {
  if (guide === 'areaUnderROC' || guide === 'areaUnderPR') {
    return 1 - (guide === 'areaUnderROC' ? areaUnderRoc : averagePrecision)(rankProbabilities(truth, scores, 1));
  }
  const width = scores.length / truth.length;
  let sum = 0;
  for (let row = 0; row < truth.length; row++) {
    if (guide === 'logLoss') sum -= Math.log(Math.max(scores[row * width + truth[row]], SMALLEST_PROBABILITY));
    else sum += guide === 'mae' ? Math.abs(scores[row] - truth[row]) : (scores[row] - truth[row]) ** 2;
  }
  return guide === 'logLoss' || guide === 'mae' ? sum / truth.length : Math.sqrt(sum / truth.length);
}
