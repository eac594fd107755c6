import { z } from 'zod';
import { ESTIMATORS, STAGES } from '../catalog.js';
import { TASK_KINDS } from '../data/task.js';
import { METRIC_NAMES } from '../evaluation/metrics/metric-names.js';
import { labelSchema } from '../onnx/contract.js';
import { BALANCES } from '../pipeline/pipeline-spec.js';
import { trialEncodingSchema } from './trial-encoding.js';

const MAX_LISTED = 1000;
const MAX_STAGES = 32;
const MAX_DERIVED = 200;
const MAX_MEMBERS = 50;

/** A required parameter may be left to a grid, so it is only missed once a trial's values are in. */
function lenient(params: z.ZodObject): z.ZodType<Record<string, unknown>> {
  return params.safeParse({}).success ? params.prefault({}) : params.partial().prefault({});
}

function componentSchema(
  definitions: readonly { type: string; description: string; params: z.ZodObject }[],
  id: string,
) {
  const [first, ...others] = definitions.map(({ type, params, description }) =>
    z.strictObject({ type: z.literal(type), params: lenient(params) }).meta({ id: type, description }),
  );
  return z.discriminatedUnion('type', [first, ...others]).meta({ id });
}

const estimatorSchema = componentSchema(ESTIMATORS, 'Estimator');
const stagesSchema = z.array(componentSchema(STAGES, 'Stage')).max(MAX_STAGES);
const columnNames = z.array(z.string().min(1));

const groupSchema = z
  .strictObject({
    columns: columnNames.min(1).describe('Names, or patterns with `*`.'),
    stages: stagesSchema.default([]),
  })
  .meta({ id: 'FeatureGroup', description: 'Columns that go through their own stages.' });

const pipelineFields = {
  features: z
    .array(z.union([z.string().min(1), groupSchema]))
    .min(1)
    .optional()
    .describe(
      'Names and patterns with `*`, which are encoded to suit, and groups. By default every column but the target.',
    ),
  stages: stagesSchema.optional().describe('Applied to the assembled features.'),
};

const rangeSchema = z
  .strictObject({
    min: z.number(),
    max: z.number(),
    log: z.boolean().default(false).describe('Spreads the draws evenly over orders of magnitude.'),
  })
  .refine(({ min, max }) => min < max, { path: ['max'], error: 'max must be above min.' })
  .refine(({ min, log }) => !log || min > 0, { path: ['min'], error: 'A log range must start above 0.' })
  .meta({ id: 'Range' });

const searchSchema = z.strictObject({
  strategy: z
    .enum(['grid', 'random', 'tpe'])
    .optional()
    .describe('For given candidates. By default grid, or tpe when there is a range.'),
  maxTrials: z
    .int()
    .min(1)
    .optional()
    .describe('By default the whole grid, or 30 for random and tpe. A larger grid is sampled.'),
  timeBudgetSeconds: z
    .number()
    .min(1)
    .max(604_800)
    .optional()
    .describe('Time spent waiting for a worker does not count. The automatic mode has 60 by default.'),
  maxRowMicroseconds: z
    .number()
    .positive()
    .optional()
    .describe('For the automatic mode: the time in which its model must answer one row. The default is 1,000.'),
  maxModelMegabytes: z
    .number()
    .positive()
    .optional()
    .describe("For the automatic mode: the largest size of its model's file. The default is 20."),
});

const candidateSchema = z.strictObject({
  estimator: estimatorSchema,
  grid: z
    .record(
      z.string(),
      z.union(
        [z.array(z.unknown()).min(1).max(MAX_LISTED), rangeSchema],
        'Expected a list of values to try, or {"min", "max"}.',
      ),
    )
    .default({})
    .describe(
      "Values to try for the estimator's parameters, and as `PCA.k` for a stage's. A list, or for random and tpe a range.",
    ),
  ...pipelineFields,
});
export type Candidate = z.output<typeof candidateSchema>;

const validationSchema = z
  .strictObject({
    folds: z
      .int()
      .min(2)
      .max(100)
      .optional()
      .describe('K-fold cross-validation. The default is 3 folds, and 5 in the automatic mode.'),
    trainRatio: z.number().gt(0).lt(1).optional().describe('One split, which fits on this share of the training rows.'),
  })
  .refine(({ folds, trainRatio }) => !folds || !trainRatio, 'Give folds or trainRatio, not both.');

export const BLEND = 'Blend';

const memberSchema = z
  .strictObject({
    estimator: estimatorSchema,
    weight: z.number().positive().max(1e9).default(1).describe('The weights are scaled to add up to 1.'),
    ...pipelineFields,
    encoding: trialEncodingSchema.optional().describe('Changes how columns without stages of their own are encoded.'),
    foldModels: z
      .int()
      .min(1)
      .max(100)
      .optional()
      .describe(
        'In place of one fit on all rows, averages the models of this many folds. Each stops early on its own fold, if the estimator stops early.',
      ),
    maxRows: z.int().min(1).optional().describe('Each fit gets a sample of about this many rows.'),
    targetTransform: z.enum(['log1p']).optional().describe('Fits this member alone on ln(1 + target).'),
    targetScale: z.number().positive().optional().describe("Multiplies the member's answers."),
    targetMin: z.number().optional().describe('Lower answers are raised to this.'),
  })
  .meta({ id: 'BlendMember', description: "Its `features` and `stages` replace the job's." });
export type BlendMember = z.output<typeof memberSchema>;

const blendSchema = z
  .strictObject({
    type: z.literal(BLEND),
    params: z.strictObject({
      members: z.array(memberSchema).min(1).max(MAX_MEMBERS),
      validation: validationSchema.optional().describe('The folds that `foldModels` refers to. By default 5.'),
      distances: z.boolean().optional().describe('Adds the distances between pairs of latitude and longitude columns.'),
      sampleRows: z
        .int()
        .min(1)
        .optional()
        .describe('A larger dataset is cut to a sample of this many rows, before its test rows are chosen.'),
      inLogs: z.boolean().optional().describe('Regression: averages ln(1 + answer), which suits rmsle.'),
      temperature: z
        .number()
        .min(0.1)
        .max(10)
        .optional()
        .describe('Classification: above 1 makes the probabilities less sure, and below 1 more.'),
      threshold: z
        .number()
        .min(0)
        .max(1)
        .optional()
        .describe('With two classes, the positive one is predicted when its probability is above this.'),
    }),
  })
  .meta({ id: BLEND, description: 'The weighted mean of several pipelines, as one ONNX file.' });
export type BlendParams = z.output<typeof blendSchema>['params'];

const splitSchema = z
  .strictObject({
    test: z
      .number()
      .min(0)
      .lt(1)
      .default(0.2)
      .describe('The share of rows held out to measure the final model. 0 holds none out.'),
    stratify: z
      .boolean()
      .default(true)
      .describe('Whether each class keeps its share in the test rows and in every fold.'),
    testDatasetId: z
      .string()
      .optional()
      .describe('A dataset to measure the final model on, in place of a held-out share.'),
    groupBy: z
      .string()
      .min(1)
      .optional()
      .describe('Rows with the same value of this column stay on one side of every split.'),
    orderBy: z
      .string()
      .min(1)
      .optional()
      .describe('Every split fits on rows that are earlier in this column than those it holds out.'),
  })
  .refine(({ groupBy, orderBy }) => !groupBy || !orderBy, 'Give groupBy or orderBy, not both.');

const sharedFields = {
  target: z.string().min(1).describe('The column to predict. Rows where it is missing are left out.'),
  task: z
    .enum(TASK_KINDS)
    .optional()
    .describe('By default from the estimator, the metric or the target, in that order.'),
  derived: z
    .record(z.string(), z.string())
    .refine((derived) => Object.keys(derived).length <= MAX_DERIVED, `At most ${MAX_DERIVED} columns can be derived.`)
    .optional()
    .describe('Expressions by the names of the new columns. They run inside the model, so callers send raw values.'),
  ...pipelineFields,
  ignore: columnNames.optional().describe('Columns to leave out: names, or patterns with `*`.'),
  weightCol: z
    .string()
    .min(1)
    .optional()
    .describe('A numeric column that weights the rows in every fit and every metric. It is never a feature.'),
  monotone: z
    .record(z.string(), z.enum(['increasing', 'decreasing']))
    .optional()
    .describe(
      "By column: the answer, or the positive class's probability, never moves the other way as it rises. For GBT and the automatic mode.",
    ),
  split: splitSchema.prefault({}),
  refit: z
    .enum(['all'])
    .optional()
    .describe('After the test rows are measured, the served model is fitted again, on them too.'),
  balance: z
    .enum(BALANCES)
    .optional()
    .describe('Gives every class the same share of the rows that are fitted. Held-out rows keep theirs.'),
  targetTransform: z
    .enum(['log1p'])
    .optional()
    .describe("Fits ln(1 + target). Predictions and metrics are on the target's own scale."),
  errorRanges: z
    .array(z.number().positive())
    .min(1)
    .max(100)
    .refine(
      (bounds) => bounds.every((bound, at) => at === 0 || bounds[at - 1] < bound),
      'Each bound must be above the one before.',
    )
    .optional()
    .describe(
      "Regression: the upper bounds of the ranges in which absolute errors are counted. By default from the target's spread.",
    ),
  positiveClass: labelSchema
    .optional()
    .describe('Of two classes. By default 1, true or yes if present, else the rarer class.'),
  metric: z
    .enum(METRIC_NAMES)
    .optional()
    .describe('By default areaUnderROC for two classes, accuracy for more, and rmse for regression.'),
  seed: z
    .int()
    .min(0)
    .max(2 ** 32 - 1)
    .default(42)
    .describe('Without a time budget, the same data, spec and seed give the same model.'),
};

export const trainSpecSchema = z.strictObject({
  type: z.literal('train'),
  ...sharedFields,
  estimator: z.discriminatedUnion('type', [...estimatorSchema.options, blendSchema]),
});

export const tuneSpecSchema = z.strictObject({
  type: z.literal('tune'),
  ...sharedFields,
  candidates: z
    .array(candidateSchema)
    .min(1)
    .max(MAX_LISTED)
    .optional()
    .describe('What to search. Without it fitserve chooses.'),
  search: searchSchema.optional(),
  validation: validationSchema.optional(),
});

export type TuneSpec = z.output<typeof tuneSpecSchema>;
export type TrainSpec = z.output<typeof trainSpecSchema>;
export type TrainingSpec = TrainSpec | TuneSpec;

export const blendIn = (spec: TrainingSpec): BlendParams | undefined =>
  spec.type === 'train' && spec.estimator.type === BLEND ? (spec.estimator.params as BlendParams) : undefined;

/** How the job divides its training rows into folds. A job that fits one estimator once does not. */
export const validationOf = (spec: TrainingSpec): z.output<typeof validationSchema> | undefined =>
  spec.type === 'tune' ? (spec.validation ?? {}) : blendIn(spec)?.validation;

/** The candidates that the spec itself names. Each member of a blend is one. */
export function givenCandidates(spec: TrainingSpec): Candidate[] {
  if (spec.type === 'tune') return spec.candidates ?? [];
  const members: Pick<BlendMember, 'estimator' | 'features' | 'stages'>[] = blendIn(spec)?.members ?? [spec];
  return members.map(({ estimator, features = spec.features, stages = spec.stages }) => ({
    estimator,
    grid: {},
    features,
    stages,
  }));
}
