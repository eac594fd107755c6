import { z } from 'zod';
import {
  planBatchPrediction,
  batchPredictionOptionsSchema,
  type BatchPredictionPlan,
} from '../../../compute/tables/batch-prediction/plan.js';
import { fromJson, type ModelVersion } from '../../platform/database/rows.js';
import { newId } from '../../platform/host/ids.js';
import { objectKeys } from '../../platform/store/object-store.js';
import { datasetNameSchema } from '../datasets/dataset.dto.js';
import type { ReadyDataset } from '../datasets/dataset.repository.js';
import { refOf } from '../models/model-ref.js';
import type { JobType } from './job-type.js';
import { queueForOnePass } from './queue-choice.js';
import type { Repositories } from './repositories.js';
import { datasetResultSchema, sharedFields } from './shared-schemas.js';

const requestSchema = z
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
type BatchPredictionRequest = z.output<typeof requestSchema>;
export type BatchPredictionJobSpec = BatchPredictionRequest & { resultDatasetId: string };

/** Checks the request against its dataset and model. The API calls this once, and the worker for each step. */
export async function resolveBatchPrediction(
  request: BatchPredictionRequest,
  { datasets, models }: Repositories,
): Promise<{ dataset: ReadyDataset; version: ModelVersion; plan: BatchPredictionPlan }> {
  const dataset = await datasets.ready(request.datasetId);
  const version = await models.resolve(request.model);
  const plan = planBatchPrediction(dataset.columns, request, fromJson(version.contract), fromJson(version.reading));
  return { dataset, version, plan };
}

export const batchPredictionJob = {
  name: 'score',
  request: requestSchema,
  result: datasetResultSchema,
  readsModels: true,

  async prepare(request, repositories) {
    const { dataset, version, plan } = await resolveBatchPrediction(request, repositories);
    // The version is pinned, so that every part uses the same one.
    const model = refOf(version);
    const spec: BatchPredictionJobSpec = { ...request, model, resultDatasetId: newId() };
    return {
      queue: queueForOnePass(dataset),
      spec,
      inputs: [dataset.id, model],
      warnings: plan.warnings,
      dataset: {
        id: spec.resultDatasetId,
        name: request.name ?? `${version.name}-predictions`,
        lineage: { operation: 'score', parents: [dataset.id], model },
      },
    };
  },

  async subtasks(jobId, { parts }) {
    return (await parts.of(jobId)).map(({ number, isDone }) => ({ id: String(number), number, isOpen: !isDone }));
  },

  async temporaryObjects({ id }, { parts }) {
    return (await parts.of(id)).map(({ number }) => objectKeys.part(id, number));
  },
} as const satisfies JobType<BatchPredictionRequest>;
