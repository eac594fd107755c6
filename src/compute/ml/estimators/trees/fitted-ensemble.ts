import { widthOf, type Matrix } from '../../data/matrix.js';
import type { FittedEstimator } from '../estimator.js';
import { addEnsembleToGraph } from './export/export.js';
import { servingCost } from './export/serving-cost.js';
import { predictEnsemble } from './model/predictor.js';
import { forEachSplit, NODE, nodeCount, type Ensemble } from './model/tree.js';

/**
 * Computes gain importances, and renumbers the trees' features in place so that prediction reads only the features that
 * have a split.
 */
export function fittedEnsemble(grown: Ensemble, { blocks }: Matrix): FittedEstimator {
  const blockStarts = blocks.map((_, block) => widthOf(blocks.slice(0, block)));
  const importances = new Float64Array(widthOf(blocks));
  const used = new Uint8Array(grown.features.length);
  forEachSplit(grown.trees, (nodes, at, gain) => {
    const { block, column } = grown.features[nodes[at + NODE.FEATURE]];
    importances[blockStarts[block] + column] += gain;
    used[nodes[at + NODE.FEATURE]] = 1;
  });
  let kept = 0;
  const places = Uint32Array.from(used, (isUsed) => (isUsed ? kept++ : 0));
  forEachSplit(grown.trees, (nodes, at) => (nodes[at + NODE.FEATURE] = places[nodes[at + NODE.FEATURE]]));
  return asEstimator({ ...grown, features: grown.features.filter((_, place) => used[place]) }, importances);
}

/** This is a separate function so that its closures do not keep the training data alive. */
function asEstimator(ensemble: Ensemble, importances: Float64Array): FittedEstimator {
  return {
    importances,
    size: ensemble.trees.reduce((sum, tree) => sum + nodeCount(tree), 0),
    serving: servingCost(ensemble),
    predict: (features, compute) => predictEnsemble(ensemble, features, compute),
    addToGraph: (graph, features) => addEnsembleToGraph(ensemble, graph, features),
  };
}
