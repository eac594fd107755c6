import { defineEstimator } from '../estimator.js';
import { fitBagging } from './bagging.js';
import { SAMPLING_DIFFERENCES, TREE_DIFFERENCES } from './differences.js';
import { randomForestClassifier, randomForestRegressor, subsetOf } from './random-forest.js';

const bootstrap = randomForestClassifier.params.shape.bootstrap
  .unwrap()
  .default(false)
  .describe("Whether each tree's rows are drawn with replacement.");

/** Random category subsets do not depend on the target, so rare categories need no guard against overfitting. */
const UNUSED = { minInstancesPerCategory: true } as const;
const RANDOM_SPLITS = { randomSplits: true, minInstancesPerCategory: 1 };

const differences = [
  "Spark has no such estimator. It takes a random forest's parameters, except minInstancesPerCategory, and bootstrap is off by default.",
  "Each feature that a node draws offers one split: at a random bin edge within the node's range, or by a random subset of its categories.",
  ...TREE_DIFFERENCES,
  ...SAMPLING_DIFFERENCES,
];

export const extraTreesClassifier = defineEstimator({
  type: 'ExtraTreesClassifier',
  task: 'classification',
  description: 'Averages the class probabilities of trees whose nodes take the best of a few random splits.',
  params: randomForestClassifier.params.omit(UNUSED).extend({ bootstrap }),
  encoding: 'codes',
  differences,
  fit: (data, params, context) =>
    fitBagging(data, { ...params, ...RANDOM_SPLITS, featureSubset: subsetOf(params, 'sqrt') }, context),
});

export const extraTreesRegressor = defineEstimator({
  type: 'ExtraTreesRegressor',
  task: 'regression',
  description: 'Averages the predictions of trees whose nodes take the best of a few random splits.',
  params: randomForestRegressor.params.omit(UNUSED).extend({ bootstrap }),
  encoding: 'codes',
  differences,
  fit: (data, params, context) =>
    fitBagging(data, { ...params, ...RANDOM_SPLITS, featureSubset: subsetOf(params, 'onethird') }, context),
});
