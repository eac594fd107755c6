import type { Compute } from '../../../wasm/compute.js';
import { PerThreadGrowth } from './per-thread-growth.js';
import type { Plan } from './plan.js';
import { SharedGrowth } from './shared-growth.js';
import type { Tree } from '../model/tree.js';

/** Tree `index` has its own random draws, and adds to output `index % outputCount`. Any grower gives the same trees. */
export interface Grower {
  grow(firstIndex: number, count: number, onTree: (tree: Tree) => void): void;
}

/** `independentTrees` is the number of trees that do not wait for each other: a forest, or a round of boosting. */
export function createGrower(plan: Plan, compute: Compute, independentTrees: number, outputCount: number): Grower {
  if (plan.maxLeaves < Infinity) return new SharedGrowth(plan, compute, outputCount);
  const fillsThreads = independentTrees % compute.threads === 0 || independentTrees >= 2 * compute.threads;
  // Without kept histograms, the search at the top of a shared tree runs on one thread.
  const sharesPoorly = plan.minHistogramRows > plan.sampleSize && independentTrees > 1;
  return fillsThreads || sharesPoorly
    ? new PerThreadGrowth(plan, compute, independentTrees, outputCount)
    : new SharedGrowth(plan, compute, outputCount);
}
