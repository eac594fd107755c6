import { z } from 'zod';
import { defineEstimator, type FitContext, type FittedEstimator, type TrainingSet } from '../estimator.js';
import { fitBoosting } from './boosting.js';
import { featureSubsetStrategy, subsamplingRate, treeParams, varianceImpurity } from './params.js';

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
  subsamplingRate,
  featureSubsetStrategy: featureSubsetStrategy('all', 'all'),
  impurity: varianceImpurity.describe("Accepted for Spark's sake. Splits are chosen by the fall in the loss."),
});

function fit(data: TrainingSet, params: z.output<typeof gbtParams>, context: FitContext): FittedEstimator {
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
  fit,
});

export const gbtRegressor = defineEstimator({
  type: 'GBTRegressor',
  task: 'regression',
  description: 'Gradient-boosted trees with second-order (Newton) steps on squared error.',
  params: gbtParams.extend({ lossType: z.enum(['squared']).default('squared').describe('The loss to minimize.') }),
  encoding: 'codes',
  fit,
});
