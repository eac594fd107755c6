import { z } from 'zod';
import { defineEstimator } from '../estimator.js';
import { fitBagging } from './bagging.js';
import { CATEGORY_DIFFERENCE, MULTICLASS_DIFFERENCE, SAMPLING_DIFFERENCES, TREE_DIFFERENCES } from './differences.js';
import {
  classImpurity,
  featureSubsetStrategy,
  subsamplingRate,
  treeParams,
  varianceImpurity,
  type FeatureSubset,
} from './growth/params.js';

const forestParams = {
  ...treeParams,
  numTrees: z.int().min(1).max(5000).default(20).describe('The number of trees.'),
  bootstrap: z.boolean().default(true).describe("Whether each tree's rows are drawn with replacement."),
  subsamplingRate,
};

const DIFFERENCES = [...TREE_DIFFERENCES, CATEGORY_DIFFERENCE, ...SAMPLING_DIFFERENCES];

export function subsetOf(
  params: { featureSubsetStrategy: FeatureSubset; numTrees: number },
  usual: string,
): FeatureSubset {
  if (params.featureSubsetStrategy !== 'auto') return params.featureSubsetStrategy;
  return params.numTrees === 1 ? 'all' : usual;
}

export const randomForestClassifier = defineEstimator({
  type: 'RandomForestClassifier',
  task: 'classification',
  description: 'Averages the class probabilities of trees that grow on random rows and features.',
  params: z.strictObject({
    ...forestParams,
    impurity: classImpurity,
    featureSubsetStrategy: featureSubsetStrategy('auto', 'sqrt, or all for a single tree'),
  }),
  encoding: 'codes',
  differences: [...DIFFERENCES, MULTICLASS_DIFFERENCE],
  fit: (data, params, context) => fitBagging(data, { ...params, featureSubset: subsetOf(params, 'sqrt') }, context),
});

export const randomForestRegressor = defineEstimator({
  type: 'RandomForestRegressor',
  task: 'regression',
  description: 'Averages the predictions of trees that grow on random rows and features.',
  params: z.strictObject({
    ...forestParams,
    impurity: varianceImpurity,
    featureSubsetStrategy: featureSubsetStrategy('auto', 'onethird, or all for a single tree'),
  }),
  encoding: 'codes',
  differences: DIFFERENCES,
  fit: (data, params, context) => fitBagging(data, { ...params, featureSubset: subsetOf(params, 'onethird') }, context),
});
