import type { Compute } from '../../../wasm/compute.js';
import { PerThreadGrowth } from './per-thread-growth.js';
import type { Plan } from './plan.js';
import { SharedGrowth } from './shared-growth.js';
import type { Tree } from '../model/tree.js';

/**
 * Tree number `index` has its own random stream and adds to output `index % outputCount`. Every grower gives identical
 * trees.
 */
export interface Grower {
  grow(firstIndex: number, count: number, onTree: (tree: Tree) => void): void;
}

/**
 * Chooses how threads divide the work. `independentTrees` is the number of trees that can grow at once: a whole forest,
 * or one boosting round.
 */
export function createGrower(plan: Plan, compute: Compute, independentTrees: number, outputCount: number): Grower {
  if (plan.maxLeaves < Infinity) return new SharedGrowth(plan, compute, outputCount);
  const fillsThreads = independentTrees % compute.threads === 0 || independentTrees >= 2 * compute.threads;
  // Without full histograms, the split search in the top nodes of a shared tree runs on one thread.
  const sharesPoorly = plan.minHistogramRows > plan.sampleSize && independentTrees > 1;
  return fillsThreads || sharesPoorly
    ? new PerThreadGrowth(plan, compute, independentTrees, outputCount)
    : new SharedGrowth(plan, compute, outputCount);
}
