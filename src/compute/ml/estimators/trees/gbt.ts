import { z } from 'zod';
import { defineEstimator, type FitContext, type FittedEstimator, type TrainingSet } from '../estimator.js';
import { fitBoosting } from './boosting.js';
import { CATEGORY_DIFFERENCE, SAMPLING_DIFFERENCES, TREE_DIFFERENCES } from './differences.js';
import { REGRESSION_LOSSES, type LossOptions } from './losses.js';
import { featureSubsetStrategy, subsamplingRate, treeParams, varianceImpurity } from './growth/params.js';

const gbtParams = z.strictObject({
  ...treeParams,
  maxIter: z.int().min(1).max(10_000).default(20).describe('The number of boosting rounds.'),
  stepSize: z.number().gt(0).max(1).default(0.1).describe("The learning rate, which scales each tree's leaves."),
  regLambda: z
    .number()
    .min(0)
    .max(1e9)
    .default(1)
    .describe("The L2 penalty on leaf values. It is added to the sum of a leaf's hessians."),
  maxLeaves: z
    .int()
    .min(2)
    .max(10_000)
    .nullable()
    .default(null)
    .describe('The most leaves of a tree, which then takes its best splits first. maxDepth still applies.'),
  minChildWeight: z
    .number()
    .min(0)
    .max(1e9)
    .default(0)
    .describe('The least sum of hessians on each side of a split. In regression that is the sum of row weights.'),
  earlyStoppingRounds: z
    .int()
    .min(1)
    .max(10_000)
    .nullable()
    .default(null)
    .describe(
      'Stops after this many rounds without progress on held-out rows, and keeps the rounds up to the best one. null turns it off.',
    ),
  validationFraction: z
    .number()
    .gt(0)
    .max(0.5)
    .default(0.1)
    .describe(
      'The share of the training rows that early stopping holds out, stratified by the target. If that is no row, every round is kept.',
    ),
  validationTol: z
    .number()
    .min(0)
    .max(1)
    .default(0.01)
    .describe(
      'For early stopping, the share by which the validation loss must fall, in one round or several, to count as progress.',
    ),
  colsampleByTree: z
    .number()
    .gt(0)
    .max(1)
    .default(1)
    .describe('The share of the features that is drawn for each tree. Its nodes draw from those.'),
  randomSplits: z
    .boolean()
    .default(false)
    .describe(
      'Whether each feature offers a node one random split in place of its best, as in extra trees. The model is smoother, and needs more rounds.',
    ),
  subsamplingRate,
  featureSubsetStrategy: featureSubsetStrategy('all', 'all'),
  impurity: varianceImpurity.describe("Accepted for Spark's sake. Splits are chosen by the fall in the loss."),
});

const DIFFERENCES = [
  'Boosting starts from the best constant and shrinks every tree by stepSize, the first one too, so it may need more rounds.',
  'Leaves are Newton steps with the L2 penalty regLambda, and impurity is ignored.',
  'maxLeaves, minChildWeight, colsampleByTree and randomSplits are added.',
  'earlyStoppingRounds and validationFraction replace validationIndicatorCol. validationTol is relative to the current loss, or to 1% of the first loss if that is more.',
  ...TREE_DIFFERENCES,
  CATEGORY_DIFFERENCE,
  ...SAMPLING_DIFFERENCES,
];

type GbtParams = z.output<typeof gbtParams> & LossOptions;

function fit(data: TrainingSet, params: GbtParams, context: FitContext): FittedEstimator {
  const featureSubset = params.featureSubsetStrategy === 'auto' ? 'all' : params.featureSubsetStrategy;
  return fitBoosting(data, { ...params, featureSubset }, context);
}

export const gbtClassifier = defineEstimator({
  type: 'GBTClassifier',
  task: 'classification',
  description: 'Gradient-boosted trees with second-order (Newton) steps, for two or more classes.',
  params: gbtParams.extend({
    lossType: z.enum(['logistic']).default('logistic').describe('Log loss, over a softmax for more than two classes.'),
    minWeightFractionPerNode: treeParams.minWeightFractionPerNode.describe(
      "The smallest share of a tree's total hessian, which is row weight times p(1 - p), on each side of a split.",
    ),
    minInfoGain: treeParams.minInfoGain.describe(
      "The amount by which a split must lower the variance of its node's Newton steps, weighted by their hessians.",
    ),
  }),
  encoding: 'codes',
  keepsDirections: true,
  differences: [
    'More than two classes are handled, with one tree for each class in a round.',
    'minWeightFractionPerNode and minInfoGain are weighted by hessians.',
    ...DIFFERENCES,
  ],
  fit,
});

export const gbtRegressor = defineEstimator({
  type: 'GBTRegressor',
  task: 'regression',
  description: 'Gradient-boosted trees for a mean, a median or another quantile, and for counts and amounts.',
  params: gbtParams.extend({
    lossType: z
      .enum(REGRESSION_LOSSES)
      .default('squared')
      .describe(
        'The loss to minimize. absolute and huber resist outliers. poisson suits counts, and tweedie amounts that are often 0; both answer above 0.',
      ),
    quantile: z
      .number()
      .gt(0)
      .lt(1)
      .default(0.5)
      .describe('For the quantile loss: the share of targets that should lie below the answer.'),
    epsilon: z
      .number()
      .gt(0)
      .max(1000)
      .default(1.35)
      .describe('For huber: errors beyond this many robust standard deviations of the residuals count linearly.'),
    variancePower: z
      .number()
      .min(1)
      .max(2)
      .default(1.5)
      .describe('For tweedie: the variance grows as the mean to this power. 1 is poisson, and 2 gamma.'),
  }),
  encoding: 'codes',
  keepsDirections: true,
  differences: [
    'The quantile, huber, poisson and tweedie losses are added.',
    'With the absolute and quantile losses, splits follow the signs of the residuals and each leaf is their weighted quantile. regLambda shrinks neither these leaves nor those of huber.',
    ...DIFFERENCES,
  ],
  fit,
});
