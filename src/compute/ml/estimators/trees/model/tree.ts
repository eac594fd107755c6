import { CONSTANTS, RECORDS } from '../../../wasm/generated/trees.js';
import type { FeatureBins } from '../binning/binning.js';

const { bytes, fields } = RECORDS.PackedNode;

/**
 * The offsets of a node's fields, in 32-bit words. A leaf is its own child, and a split's right child follows its left
 * child. GAIN is a float32.
 */
export const NODE = {
  FEATURE: fields.feature.offset / 4,
  CHILD: fields.child.offset / 4,
  RULE: fields.rule.offset / 4,
  FIRST_ENTRY: fields.firstEntry.offset / 4,
  ENTRY_COUNT: fields.entryCount.offset / 4,
  GAIN: fields.gain.offset / 4,
  WORDS: bytes / 4,
} as const;
/** A bin set is a bitset with one bit per bin, which is 1 if the bin goes right. */
export const SET_BYTES = CONSTANTS.SET_BYTES;
/**
 * A split rule below this value is a numeric threshold: twice the last bin that goes left, plus 1 if missing values go
 * right. A rule from this value on is a categorical split, and indexes the tree's own bin sets.
 */
export const FIRST_CATEGORY_RULE = CONSTANTS.CATEGORY_RULE;

/**
 * A finished tree, with nodes in breadth-first order. Each leaf has at least one entry, which adds a value to an
 * output.
 */
export interface Tree {
  nodes: Uint32Array;
  sets: Uint8Array;
  entryOutputs: Uint32Array;
  entryValues: Float64Array;
  /** The mean number of splits that a training row passes. */
  meanDepth: number;
}

/**
 * A link turns the sums over all trees into predictions. `value` keeps them. `positiveShare` divides by the number of
 * trees to get the positive class's probability. `classShares` normalizes them to sum to 1. `logistic` and `softmax`
 * treat them as log odds, and `log` as the log of a mean.
 */
export type Link = 'value' | 'positiveShare' | 'classShares' | 'logistic' | 'softmax' | 'log';

export interface Ensemble {
  features: readonly FeatureBins[];
  trees: readonly Tree[];
  /** The initial value of each output's sum. */
  base: readonly number[];
  link: Link;
}

export function isLeaf({ nodes }: Tree, node: number): boolean {
  return nodes[node * NODE.WORDS + NODE.ENTRY_COUNT] > 0;
}

export function nodeCount({ nodes }: Tree): number {
  return nodes.length / NODE.WORDS;
}

/** Visits every split node. `at` is the index of the node's first word in `nodes`. */
export function forEachSplit(
  trees: readonly Tree[],
  visit: (nodes: Uint32Array, at: number, gain: number) => void,
): void {
  for (const tree of trees) {
    const reals = new Float32Array(tree.nodes.buffer);
    for (let node = 0, count = nodeCount(tree); node < count; node++) {
      if (!isLeaf(tree, node)) visit(tree.nodes, node * NODE.WORDS, reals[node * NODE.WORDS + NODE.GAIN]);
    }
  }
}

export function goesRight({ sets }: Tree, rule: number, bin: number): boolean {
  if (rule < FIRST_CATEGORY_RULE) return bin === 0 ? rule % 2 === 1 : bin > rule >> 1;
  return ((sets[(rule - FIRST_CATEGORY_RULE) * SET_BYTES + (bin >> 3)] >> (bin & 7)) & 1) === 1;
}

let thresholdSetTable: Uint8Array | undefined;

/**
 * Returns the bin set of every threshold rule, so that kernels follow numeric and categorical splits with the same
 * code.
 */
export function thresholdSets(): Uint8Array {
  return (thresholdSetTable ??= new Uint8Array(FIRST_CATEGORY_RULE * SET_BYTES).map((_, at) => {
    const rule = Math.floor(at / SET_BYTES);
    const firstBin = (at % SET_BYTES) * 8;
    const leftBins = Math.min(8, Math.max(0, (rule >> 1) + 1 - firstBin));
    return (255 << leftBins) | (firstBin === 0 ? rule % 2 : 0);
  }));
}
