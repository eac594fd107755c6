import { z } from 'zod';
import { ESTIMATORS, STAGES } from '../catalog.js';
import { TASKS } from '../estimator.js';
import { METRIC_NAMES } from '../metrics/metric-names.js';
import { labelSchema } from '../pipeline/contract.js';
import { BALANCES } from '../pipeline/pipeline-spec.js';

export const MAX_TRIALS = 1000;
const MAX_STAGES = 32;
const MAX_DERIVED = 200;

function componentSchema(
  definitions: readonly { type: string; description: string; params: z.ZodObject }[],
  id: string,
) {
  const [first, ...others] = definitions.map(({ type, params, description }) =>
    z.strictObject({ type: z.literal(type), params: params.prefault({}) }).meta({ id: type, description }),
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

const candidateSchema = z.strictObject({
  estimator: estimatorSchema,
  grid: z
    .record(z.string(), z.array(z.unknown(), 'Expected a list of values to try.').min(1))
    .default({})
    .describe(
      "Values to try for the estimator's parameters, and as `PCA.k` for a stage's. Every combination is one trial.",
    ),
  ...pipelineFields,
});
export type Candidate = z.output<typeof candidateSchema>;

const validationSchema = z
  .strictObject({
    folds: z.int().min(2).max(100).optional().describe('K-fold cross-validation. The default is 3 folds.'),
    trainRatio: z.number().gt(0).lt(1).optional().describe('One split, which fits on this share of the training rows.'),
  })
  .refine(({ folds, trainRatio }) => !folds || !trainRatio, 'Give folds or trainRatio, not both.');

const splitSchema = z.strictObject({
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
});

const sharedFields = {
  target: z.string().min(1).describe('The column to predict. Rows where it is missing are left out.'),
  task: z.enum(TASKS).optional().describe('By default from the estimator, the metric or the target, in that order.'),
  derived: z
    .record(z.string(), z.string())
    .refine((derived) => Object.keys(derived).length <= MAX_DERIVED, `At most ${MAX_DERIVED} columns can be derived.`)
    .optional()
    .describe('Expressions by the names of the new columns. They run inside the model, so callers send raw values.'),
  ...pipelineFields,
  ignore: columnNames.optional().describe('Columns to leave out: names, or patterns with `*`.'),
  split: splitSchema.prefault({}),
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
    .describe('The same data, spec and seed give the same model.'),
};

export const trainSpecSchema = z.strictObject({
  type: z.literal('train'),
  ...sharedFields,
  estimator: estimatorSchema,
});

export const tuneSpecSchema = z.strictObject({
  type: z.literal('tune'),
  ...sharedFields,
  candidates: z.array(candidateSchema).min(1).optional().describe('What to search. Without it fitserve chooses.'),
  search: z.strictObject({ strategy: z.enum(['grid']).default('grid') }).optional(),
  validation: validationSchema.optional(),
});

export type TuneSpec = z.output<typeof tuneSpecSchema>;
export type TrainingSpec = z.output<typeof trainSpecSchema> | TuneSpec;
