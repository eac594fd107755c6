import { z } from 'zod';
import { defineEstimator } from '../estimator.js';
import { fitBagging } from './bagging.js';
import { CATEGORY_DIFFERENCE, MULTICLASS_DIFFERENCE, TREE_DIFFERENCES } from './differences.js';
import { classImpurity, treeParams, varianceImpurity } from './growth/params.js';

const ONE_TREE = { numTrees: 1, bootstrap: false, subsamplingRate: 1, featureSubset: 'all' };

export const decisionTreeClassifier = defineEstimator({
  type: 'DecisionTreeClassifier',
  task: 'classification',
  description: 'One decision tree. Probabilities are the shares of the classes in a leaf.',
  params: z.strictObject({ ...treeParams, impurity: classImpurity }),
  encoding: 'codes',
  differences: [...TREE_DIFFERENCES, CATEGORY_DIFFERENCE, MULTICLASS_DIFFERENCE],
  fit: (data, params, context) => fitBagging(data, { ...params, ...ONE_TREE }, context),
});

export const decisionTreeRegressor = defineEstimator({
  type: 'DecisionTreeRegressor',
  task: 'regression',
  description: 'One decision tree. It predicts the mean target of a leaf.',
  params: z.strictObject({ ...treeParams, impurity: varianceImpurity }),
  encoding: 'codes',
  differences: [...TREE_DIFFERENCES, CATEGORY_DIFFERENCE],
  fit: (data, params, context) => fitBagging(data, { ...params, ...ONE_TREE }, context),
});
