import { z } from 'zod';
import { classificationMetrics } from '../metrics/classification.js';
import { confusionMatrix } from '../metrics/confusion.js';
import { higherIsBetter, type MetricName, type Metrics } from '../metrics/metric-names.js';
import { regressionMetrics } from '../metrics/regression.js';
import { labelSchema } from '../pipeline/contract.js';
import type { Predictions } from '../pipeline/pipeline.js';
import type { Target } from '../pipeline/target.js';
import type { Partition } from './partition.js';

export const evaluationSchema = z.object({
  rowCounts: z.object({ train: z.int(), test: z.int() }),
  classes: z.array(labelSchema).optional(),
  confusionMatrix: z
    .array(z.array(z.int()))
    .optional()
    .describe('A row for each true class and a column for each predicted one, in the order of `classes`.'),
});
export type Evaluation = z.output<typeof evaluationSchema>;

export function measure(
  { values: truth, classes }: Target,
  { values: predicted, probabilities }: Predictions,
): Metrics {
  return classes && probabilities
    ? classificationMetrics({ truth, predicted, probabilities, classCount: classes.length })
    : regressionMetrics(truth, predicted);
}

/** Higher is better, whatever the metric. */
export function scoreOf(metrics: Metrics, metric: MetricName): number | undefined {
  const value = metrics[metric];
  return value === undefined || higherIsBetter(metric) ? value : -value;
}

export function evaluate({ training, test }: Partition, predictions: Predictions): Evaluation {
  const { values, classes } = (test ?? training).target;
  const rowCounts = { train: training.frame.rowCount, test: test?.frame.rowCount ?? 0 };
  if (!classes) return { rowCounts };
  return { rowCounts, classes, confusionMatrix: confusionMatrix(values, predictions.values, classes.length) };
}
