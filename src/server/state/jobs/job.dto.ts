import { z } from 'zod';
import { datasetNameSchema } from '../datasets/dataset.dto.js';
import { trainSpecSchema, tuneSpecSchema } from '../../../compute/ml/spec/training-spec.js';
import { modelNameSchema } from '../models/model-ref.js';
import { fromJson, type Job } from '../../platform/database/database.js';
import { pageQuerySchema } from '../../platform/database/pagination.js';
import { idSchema } from '../../platform/host/ids.js';
import { metricsOnSchema, metricsSchema, paramsSchema } from '../runs/run.dto.js';
import { batchPredictionOptionsSchema } from '../../../compute/tables/batch-prediction/plan.js';
import { isOpen, JOB_TYPES, noticeSchema, statusSchema, type Notice } from '../lifecycle/job-state.js';
import { progressSchema } from '../lifecycle/progress.js';
import { webhookStateSchema } from '../lifecycle/webhook.js';

const sharedFields = {
  datasetId: idSchema.describe('A dataset that is ready.'),
  webhook: z
    .url({ protocol: /^https?$/, error: 'Expected an http:// or https:// URL.' })
    .max(2000)
    .optional()
    .describe('Gets a signed POST when the job ends. Its host must be in WEBHOOK_HOSTS.'),
};

const trainingFields = {
  ...sharedFields,
  model: modelNameSchema.optional().describe('The name to which the job adds a version. By default a new one.'),
};

const scoreRequestSchema = z
  .strictObject({
    type: z.literal('score'),
    ...sharedFields,
    model: z
      .string()
      .describe('`name`, `name@3` or `name@alias`. The job keeps the version that this means when it is submitted.'),
    ...batchPredictionOptionsSchema.shape,
    name: datasetNameSchema.optional().describe('Of the dataset that the job makes.'),
  })
  .meta({ id: 'ScoreRequest', description: "Predicts every row of a dataset, in the rows' order." });
export type ScoreRequest = z.output<typeof scoreRequestSchema>;
export type ScoreJobSpec = ScoreRequest & { resultDatasetId: string };

export const jobRequestSchema = z
  .discriminatedUnion('type', [
    trainSpecSchema.extend(trainingFields).meta({ id: 'TrainRequest', description: 'Fits one estimator.' }),
    tuneSpecSchema
      .extend(trainingFields)
      .meta({ id: 'TuneRequest', description: 'Searches candidates and fits the best.' }),
    scoreRequestSchema,
  ])
  .meta({ id: 'JobRequest' });
export type JobRequest = z.output<typeof jobRequestSchema>;
export type TrainingRequest = Exclude<JobRequest, ScoreRequest>;

const trainingResultSchema = z
  .object({
    runId: z.string().describe('The final fit.'),
    model: z.object({ name: z.string(), version: z.int() }),
    estimator: z.string().describe('`Blend` for several models, which `bestParams.members` then lists.'),
    bestParams: paramsSchema,
    metric: z.string().describe('The metric by which trials were compared.'),
    metrics: metricsSchema,
    metricsOn: metricsOnSchema,
    validationMetrics: metricsSchema
      .optional()
      .describe('Of a search: on the out-of-fold predictions by which the model was chosen.'),
    baseline: metricsSchema.describe("The metrics of always answering the training rows' mean or majority class."),
  })
  .meta({ id: 'TrainingResult' });
export type TrainingResult = z.output<typeof trainingResultSchema>;

const datasetResultSchema = z
  .object({
    datasetId: z.string(),
    metrics: metricsSchema.optional().describe('Of a score job whose dataset has the target.'),
  })
  .meta({ id: 'DatasetResult' });

export const jobSchema = z
  .object({
    id: z.string(),
    type: z.enum(JOB_TYPES),
    status: statusSchema,
    progress: progressSchema,
    result: z.union([trainingResultSchema, datasetResultSchema]).nullable(),
    error: noticeSchema.nullable(),
    warnings: z.array(noticeSchema),
    spec: z.record(z.string(), z.unknown()).describe('The request, with its defaults filled in.'),
    webhook: webhookStateSchema.nullable(),
    createdAt: z.iso.datetime(),
    startedAt: z.iso.datetime().nullable(),
    finishedAt: z.iso.datetime().nullable(),
  })
  .meta({ id: 'Job' });
export type JobDto = z.output<typeof jobSchema>;

export const jobQuerySchema = pageQuerySchema.extend({
  type: z.enum(JOB_TYPES).optional(),
  status: statusSchema.optional(),
});
export type JobQuery = z.output<typeof jobQuerySchema>;

/** `obstacle` says why no job can go on at the moment, and is shown only on an open one. */
export function toJobDto(job: Job, obstacle?: Notice): JobDto {
  return {
    id: job.id,
    type: fromJson(job.type),
    status: job.status,
    progress: fromJson(job.progress),
    result: fromJson(job.result),
    error: fromJson(job.error),
    warnings: [...fromJson<Notice[]>(job.warnings), ...(obstacle && isOpen(job) ? [obstacle] : [])],
    spec: fromJson(job.spec),
    webhook: fromJson(job.webhook),
    createdAt: job.createdAt.toISOString(),
    startedAt: job.startedAt?.toISOString() ?? null,
    finishedAt: job.finishedAt?.toISOString() ?? null,
  };
}
