import { isBinary, outputCount } from '../../data/task.js';
import type { FitContext, FittedEstimator, TrainingSet } from '../estimator.js';
import { fittedEnsemble } from './fitted-ensemble.js';
import { createGrower } from './growth/grower.js';
import type { FeatureSubset, TreeParams } from './growth/params.js';
import { makePlan, type GrowthOptions } from './growth/plan.js';
import { scaleTargets } from './targets.js';
import { TreeList } from './model/tree-list.js';
import type { Link } from './model/tree.js';

export interface BaggingOptions extends TreeParams {
  impurity: 'gini' | 'entropy' | 'variance';
  numTrees: number;
  bootstrap: boolean;
  subsamplingRate: number;
  featureSubset: FeatureSubset;
  randomSplits?: boolean;
}

interface Criterion extends Pick<GrowthOptions, 'objective' | 'targets' | 'gainScale'> {
  link: Link;
  finishLeaf?: (value: number) => number;
}

function criterionFor(data: TrainingSet, { impurity, numTrees }: BaggingOptions): Criterion {
  if (impurity === 'variance') {
    const { scaled, centre, unit } = scaleTargets(data);
    const finishLeaf = (value: number): number => (centre + unit * value) / numTrees;
    return { objective: 'mean', targets: scaled, gainScale: unit ** -2, link: 'value', finishLeaf };
  }
  // The Gini impurity of two classes is twice the variance of the class index, which has the faster kernels.
  if (impurity === 'gini' && isBinary(data.task)) {
    // A pure leaf can round to just above 1, which would make the other class's probability negative.
    const finishLeaf = (share: number): number => Math.min(1, Math.max(0, share));
    return { objective: 'positiveShare', targets: data.target, gainScale: 0.5, link: 'positiveShare', finishLeaf };
  }
  return { objective: impurity, targets: data.target, gainScale: 1, link: 'classShares' };
}

/**
 * Fits a random forest or extra trees by averaging independent trees. A decision tree is the case of one tree on all
 * rows and features.
 */
export function fitBagging(data: TrainingSet, options: BaggingOptions, context: FitContext): FittedEstimator {
  const { link, finishLeaf, ...criterion } = criterionFor(data, options);
  return context.compute.arena.scope(() => {
    const plan = makePlan(data, { ...options, ...criterion }, context);
    const list = new TreeList(finishLeaf);
    createGrower(plan, context.compute, options.numTrees, 1).grow(0, options.numTrees, (tree) => {
      list.add(tree);
      context.onProgress(list.trees.length / options.numTrees);
    });
    const base = new Array<number>(link === 'classShares' ? outputCount(data.task) : 1).fill(0);
    return fittedEnsemble({ features: plan.bins.features, trees: list.trees, base, link }, data.features);
  });
}
