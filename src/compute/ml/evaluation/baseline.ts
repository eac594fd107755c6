import type { Warning } from '../../../shared/codes/codes.js';
import { totalWeight, weightedMean } from '../data/weights.js';
import { higherIsBetter, type MetricName, type Metrics } from './metrics/metric-names.js';
import type { Predictions } from '../pipeline/predictor.js';
import { countClasses, type Target } from '../pipeline/target.js';
import { quote } from '../../../shared/messages.js';

/** A model beats the baseline when its skill score is at least this. */
export const MIN_SKILL = 0.01;

/** The baseline ignores the features, and predicts the training mean or the majority class. */
export function baselinePredictions(training: Target, rowCount: number): Predictions {
  const { values, weights } = training;
  const counts = countClasses(training, weights);
  if (!counts) return { values: new Float64Array(rowCount).fill(weightedMean(values, weights)) };
  const total = totalWeight(weights, values.length);
  const probabilities = new Float64Array(rowCount * counts.length);
  for (let cell = 0; cell < probabilities.length; cell++) probabilities[cell] = counts[cell % counts.length] / total;
  return { values: new Float64Array(rowCount).fill(counts.indexOf(Math.max(...counts))), probabilities };
}

/** The skill score is 0 at the baseline and 1 for a perfect model. It is undefined when the baseline is perfect, as in recall. */
export function skillOf(metric: MetricName, metrics: Metrics, baseline: Metrics): number | undefined {
  const [value = NaN, base = NaN] = [metrics[metric], baseline[metric]];
  const skill = (value - base) / (Number(higherIsBetter(metric)) - base);
  return Number.isFinite(skill) ? skill : undefined;
}

export function baselineWarnings(jobMetric: MetricName, metrics: Metrics, baseline: Metrics): Warning[] {
  const metric = [jobMetric, 'areaUnderROC' as const].find((name) => skillOf(name, metrics, baseline) !== undefined);
  if (!metric || (skillOf(metric, metrics, baseline) ?? 0) >= MIN_SKILL) return [];
  const [value, base] = [metrics, baseline].map((figures) => Number(figures[metric]?.toPrecision(4)));
  const guess = 'accuracy' in baseline ? 'the majority class' : 'the mean';
  const message = `The model is no better than always answering ${guess}: its ${metric} is ${value}, against ${base}.`;
  return [{ code: 'no_better_than_baseline', message }];
}

export function oneClassWarnings({ task }: Target, { values }: Predictions): Warning[] {
  if (task.kind === 'regression' || values.length < 2 || values.some((value) => value !== values[0])) return [];
  const message = `The model predicts ${quote(task.classes[values[0]])} for every row. Try balance, another threshold or a weaker penalty.`;
  return [{ code: 'one_class_predicted', message }];
}
