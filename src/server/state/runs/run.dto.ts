import { z } from 'zod';
import { noticeSchema, statusSchema } from '../lifecycle/job-state.js';
import { METRIC_NAMES, type Metrics } from '../../../compute/ml/evaluation/metrics/metric-names.js';
import { evaluationSchema } from '../../../compute/ml/evaluation/evaluation-schema.js';
import { timingsSchema } from '../../../compute/ml/tuning/stopwatch.js';
import { fromJson, type Metric, type Run } from '../../platform/database/rows.js';
import { offsetPageQuerySchema } from '../../platform/database/pagination.js';
import { idSchema } from '../../platform/host/ids.js';

export const metricsSchema = z
  .object(Object.fromEntries(METRIC_NAMES.map((name) => [name, z.number().optional()])))
  .meta({ id: 'Metrics', description: 'A metric that is undefined for the task or the data is left out.' });
export const metricsOnSchema = z
  .enum(['test', 'validation', 'train'])
  .describe('The rows that `metrics` were measured on.');
export const paramsSchema = z.record(z.string(), z.unknown()).describe('Every parameter, defaults included.');

const kindSchema = z.enum(['trial', 'final']);

export const runSchema = z
  .object({
    id: z.string(),
    jobId: z.string(),
    kind: kindSchema.describe('A trial of a search, or the fit that became the model.'),
    status: statusSchema.describe('A trial for which the time budget had no room is cancelled.'),
    rung: z
      .int()
      .describe(
        'In the automatic mode, 1 for a trial that was promoted to more folds and rows. Scores compare within a rung.',
      ),
    estimator: z.string(),
    params: paramsSchema,
    metrics: metricsSchema,
    metricsOn: metricsOnSchema.nullable(),
    metricDeviations: metricsSchema,
    foldMetrics: z.array(metricsSchema),
    baseline: metricsSchema,
    details: z
      .record(z.string(), z.union([z.number(), z.string()]))
      .describe('What the estimator chose for itself, such as the rounds kept.'),
    evaluation: evaluationSchema.nullable(),
    timings: timingsSchema.nullable(),
    warnings: z.array(noticeSchema),
    error: noticeSchema.nullable(),
  })
  .meta({ id: 'Run' });
export type RunDto = z.output<typeof runSchema>;

const entrySchema = runSchema.pick({ status: true, rung: true, estimator: true, params: true }).extend({
  rank: z.int(),
  runId: z.string(),
  mean: z.number().nullable(),
  deviation: z.number().nullable().describe('Across folds, where there were several.'),
  folds: z.int(),
  fitSeconds: z.number().nullable().describe('Over all folds.'),
});

export const leaderboardSchema = z
  .object({ metric: z.string(), items: z.array(entrySchema) })
  .meta({ id: 'Leaderboard' });
export type Leaderboard = z.output<typeof leaderboardSchema>;

export const runQuerySchema = offsetPageQuerySchema.extend({
  jobId: idSchema.optional().describe("Only this job's runs."),
  kind: kindSchema.optional(),
});
export type RunQuery = z.output<typeof runQuerySchema>;

export type RunWithMetrics = Run & { metrics: Metric[] };

export function metricsOf({ metrics }: RunWithMetrics, field: 'value' | 'deviation' = 'value'): Metrics {
  const values = new Map(metrics.map((metric) => [metric.name, metric[field]]));
  return Object.fromEntries(
    METRIC_NAMES.map((name) => [name, values.get(name) ?? undefined] as const).filter(
      ([, value]) => value !== undefined,
    ),
  );
}

export function toRunDto(run: RunWithMetrics): RunDto {
  const { id, jobId, kind, status, rung, estimator } = run;
  return {
    id,
    jobId,
    kind,
    status,
    rung,
    estimator,
    params: fromJson(run.params),
    metrics: metricsOf(run),
    metricsOn: fromJson(run.metricsOn),
    metricDeviations: metricsOf(run, 'deviation'),
    foldMetrics: fromJson(run.foldMetrics),
    baseline: fromJson(run.baseline),
    details: fromJson(run.details),
    evaluation: fromJson(run.evaluation),
    timings: fromJson(run.timings),
    warnings: fromJson(run.warnings),
    error: fromJson(run.error),
  };
}
