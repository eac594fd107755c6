import { z } from 'zod';
import { METRIC_NAMES } from '../../../compute/ml/evaluation/metrics/metric-names.js';
import {
  checkTestColumns,
  columnsNeeded,
  resolveExperiment,
  type Experiment,
} from '../../../compute/ml/spec/experiment.js';
import { trainSpecSchema, tuneSpecSchema } from '../../../compute/ml/spec/training-spec.js';
import { servingSchema } from '../../../compute/ml/tuning/final-model/bounds.js';
import { strategyOf } from '../../../compute/ml/tuning/strategies/choose-strategy.js';
import { fromJson } from '../../platform/database/rows.js';
import { notFound } from '../../platform/errors/problem.js';
import { checkTestScales } from '../../../compute/tables/values/unit-scale.js';
import { isId } from '../../platform/host/ids.js';
import { objectKeys } from '../../platform/store/object-store.js';
import { isOpen } from '../lifecycle/job-state.js';
import { modelNameSchema } from '../models/model-ref.js';
import { metricsOnSchema, metricsSchema, paramsSchema } from '../runs/run.dto.js';
import type { JobType, PreparedJob } from './job-type.js';
import { queueForTraining } from './queue-choice.js';
import type { Repositories } from './repositories.js';
import { sharedFields } from './shared-schemas.js';

const trainingFields = {
  ...sharedFields,
  model: modelNameSchema.optional().describe('The name to which the job adds a version. By default a new one.'),
};

const trainRequestSchema = trainSpecSchema
  .extend(trainingFields)
  .meta({ id: 'TrainRequest', description: 'Fits one estimator, or a blend.' });
const tuneRequestSchema = tuneSpecSchema
  .extend(trainingFields)
  .meta({ id: 'TuneRequest', description: 'Searches candidates and fits the best.' });
export type TrainingRequest = z.output<typeof trainRequestSchema | typeof tuneRequestSchema>;

/**
 * `internal` holds what the worker cannot tell from the stored spec, such as whether its `task` was a guess. Jobs that
 * 0.1.0 accepted have none.
 */
export type TrainingJobSpec = TrainingRequest & { internal?: Pick<Experiment, 'isTaskGuessed'> };

const trainingResultSchema = z
  .object({
    runId: z.string().describe('The final fit.'),
    model: z.object({ name: z.string(), version: z.int() }),
    estimator: z.string().describe('`Blend` for several models, which `bestParams.members` then lists.'),
    bestParams: paramsSchema,
    spec: paramsSchema
      .optional()
      .describe('The body of a `train` job that fits the same model again. Jobs of release 0.1.0 have none.'),
    serving: servingSchema.optional().describe('Of the automatic mode: what the model costs to serve.'),
    metric: z.string().describe('The metric by which trials were compared.'),
    metrics: metricsSchema,
    metricsOn: metricsOnSchema,
    metricIntervals: z
      .partialRecord(z.enum(METRIC_NAMES), z.object({ lower: z.number(), upper: z.number() }))
      .optional()
      .describe(
        'The 95% interval of each test metric. Absent without test rows, or when they are one row or one group.',
      ),
    validationMetrics: metricsSchema
      .optional()
      .describe('Of a search: on the out-of-fold predictions by which the model was chosen.'),
    baseline: metricsSchema.describe("The metrics of always answering the training rows' mean or majority class."),
  })
  .meta({ id: 'TrainingResult' });
export type TrainingResult = z.output<typeof trainingResultSchema>;

async function prepare(request: TrainingRequest, { datasets }: Repositories): Promise<PreparedJob> {
  const { datasetId, split } = request;
  const dataset = await datasets.ready(datasetId);
  const strategy = strategyOf(request);
  const experiment = resolveExperiment(request, dataset.columns, strategy);
  const queue = queueForTraining(experiment, strategy.outline(experiment), dataset);
  const inputs = [datasetId];
  const warnings = [...experiment.warnings];
  if (split.testDatasetId !== undefined) {
    if (!isId(split.testDatasetId)) throw notFound('dataset', split.testDatasetId);
    const test = await datasets.ready(split.testDatasetId);
    checkTestColumns(experiment, test.columns);
    warnings.push(...checkTestScales(columnsNeeded(experiment), dataset.columns, test.columns));
    inputs.push(split.testDatasetId);
  }
  const { task, metric, isTaskGuessed } = experiment;
  const spec: TrainingJobSpec = { ...request, task, metric, internal: { isTaskGuessed } };
  return { queue, spec, inputs, warnings };
}

export const trainJob = {
  name: 'train',
  request: trainRequestSchema,
  result: trainingResultSchema,
  readsModels: false,
  prepare,
} as const satisfies JobType<TrainingRequest>;

export const tuneJob = {
  name: 'tune',
  request: tuneRequestSchema,
  result: trainingResultSchema,
  readsModels: false,
  prepare,

  async subtasks(jobId, { jobs }) {
    return (await jobs.runStatuses(jobId)).map((run) => ({ id: run.id, number: run.number, isOpen: isOpen(run) }));
  },

  /** The automatic mode keeps each trial's out-of-fold predictions for the blend. */
  async temporaryObjects({ id, spec }, { jobs }) {
    if (!strategyOf(fromJson<TrainingRequest>(spec)).keepsOutOfFold) return [];
    return (await jobs.runStatuses(id))
      .filter(({ kind }) => kind === 'trial')
      .map((run) => objectKeys.outOfFold(run.id));
  },
} as const satisfies JobType<TrainingRequest>;
