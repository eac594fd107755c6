import type { Compute } from '../../../wasm/compute.js';
import { PerThreadGrowth } from './per-thread-growth.js';
import type { Plan } from './plan.js';
import { NODE_CHUNK, SharedGrowth } from './shared-growth.js';
import type { Tree } from '../model/tree.js';

/** A thread that grows a tree leaf-wise keeps a histogram for each leaf, and scans all leaves for each split. */
const LEAF_WISE_PER_THREAD = { leaves: 512, histogramBytes: 32 * 2 ** 20 };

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
  const isLeafWise = plan.maxLeaves < Infinity;
  const { leaves, histogramBytes } = LEAF_WISE_PER_THREAD;
  if (isLeafWise && (plan.maxLeaves > leaves || plan.maxLeaves * plan.histogramBytes > histogramBytes)) {
    return new SharedGrowth(plan, compute, outputCount);
  }
  const fillsThreads = independentTrees % compute.threads === 0 || independentTrees >= 2 * compute.threads;
  // Without full histograms, the split search in the top nodes of a shared tree runs on one thread. A leaf-wise tree has
  // no subtrees to hand out, so threads share only its nodes of several chunks.
  const sharesPoorly = isLeafWise
    ? plan.sampleSize <= NODE_CHUNK * independentTrees
    : plan.minHistogramRows > plan.sampleSize && independentTrees > 1;
  return fillsThreads || sharesPoorly
    ? new PerThreadGrowth(plan, compute, independentTrees, outputCount)
    : new SharedGrowth(plan, compute, outputCount);
}
