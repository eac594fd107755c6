import type { Task } from '../estimator.js';
import type { Candidate } from './training-spec.js';

/** What a `tune` job searches when it is given no candidates. */
export function defaultCandidates(task: Task): Candidate[] {
  const kind = task === 'classification' ? 'Classifier' : 'Regressor';
  const linear = task === 'classification' ? 'LogisticRegression' : 'LinearRegression';
  return [
    { estimator: { type: linear, params: {} }, grid: { regParam: [0.001, 0.1] } },
    {
      estimator: { type: `RandomForest${kind}`, params: { numTrees: 100, maxBins: 255 } },
      grid: { maxDepth: [8, 16] },
    },
    { estimator: { type: `GBT${kind}`, params: { maxIter: 200, maxBins: 255 } }, grid: { maxDepth: [3, 6] } },
  ];
}
