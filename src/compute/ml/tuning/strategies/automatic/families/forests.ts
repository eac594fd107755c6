import type { Family, FamilyInput, FamilySearch } from './family.js';

/** Below this many rows, forests get more trees. */
const SMALL_DATA_ROWS = 5000;
/** A forest aims at no more leaves than this, which bounds its file size and load time. */
const FOREST_LEAVES = 300_000;

/** `regressionSubset` is the `featureSubsetStrategy` for regression without text. All other cases start from `sqrt`. */
function forestSearch({ task, hasText, rowCount }: FamilyInput, regressionSubset: string): FamilySearch {
  const classifies = task.kind === 'classification';
  const numTrees = rowCount < SMALL_DATA_ROWS && !hasText ? 300 : 100;
  const minLeafRows = Math.max(1, Math.round((numTrees * rowCount) / FOREST_LEAVES / (classifies ? 8 : 2)));
  const featureSubsetStrategy = classifies || hasText ? 'sqrt' : regressionSubset;
  return {
    initialParams: [
      { numTrees, maxDepth: null, maxBins: 255, leafBits: 8, minInstancesPerNode: minLeafRows, featureSubsetStrategy },
    ],
    space: {
      minInstancesPerNode: { min: minLeafRows, max: 10 * minLeafRows, log: true, integer: true },
      ...(!hasText && { featureSubsetStrategy: ['sqrt', 'onethird', '0.6', 'all'] }),
    },
  };
}

export const randomForest: Family = {
  estimators: { classification: 'RandomForestClassifier', regression: 'RandomForestRegressor' },
  order: { tabular: 7 },
  growsBy: 'leaves',
  search: (input) => forestSearch(input, 'onethird'),
};

export const extraTrees: Family = {
  estimators: { classification: 'ExtraTreesClassifier', regression: 'ExtraTreesRegressor' },
  order: { tabular: 6, text: 6 },
  borrowsFeatures: true,
  growsBy: 'leaves',
  search: (input) => ({ ...forestSearch(input, '0.6'), encoding: { textScores: true } }),
};
