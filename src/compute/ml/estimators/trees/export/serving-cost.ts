import type { FittedEstimator } from '../../estimator.js';
import { FIRST_CATEGORY_RULE, goesRight, isLeaf, NODE, nodeCount, type Ensemble, type Tree } from '../model/tree.js';
import { byOutput, operatorGroups, setCount, splitCount } from './export-trees.js';

/** A split has a column, a mode, a threshold and two flags, besides its ids. A leaf has a target and a weight. */
const BYTES = { base: 300, operator: 360, feature: 40, tree: 2, split: 12, leaf: 9, member: 8, share: 4 };
/** Measured in onnxruntime-node 1.31 on one thread of an AMD EPYC, on changing rows, without the cost of the call itself. */
const MICROSECONDS = { block: 6, operator: 0.8, feature: 0.03, step: 0.006, coldStep: 0.0045, categoryStep: 0.015 };
/** A step slows down by `coldStep` each time that the splits double beyond this, as they outgrow the caches. */
const CACHED_SPLITS = 100_000;

/** The mean length of a varint among the ids below `count`. */
const idBytes = (count: number): number => 1 + (Math.max(0, count - 2 ** 7) + Math.max(0, count - 2 ** 14)) / count;

/** Returns a number that tells leaves apart nearly always, whatever the order of their entries. */
function leafKey({ entryOutputs, entryValues }: Tree, first: number, count: number): number {
  let key = 0;
  for (let at = first; at < first + count; at++) key += entryValues[at] * Math.sqrt(entryOutputs[at] + Math.PI);
  return key;
}

/** Counts what the export stores for one operator. It adds each class distribution to `distributions`, if given. */
function countOperator({ features }: Ensemble, trees: readonly Tree[], distributions?: Set<number>) {
  const known = new Set<number>();
  const counts = { splits: 0, leaves: 0, members: 0, steps: 0, categorySteps: 0 };
  for (const tree of trees) {
    const { nodes } = tree;
    for (let node = 0, at = 0, count = nodeCount(tree); node < count; node++, at += NODE.WORDS) {
      const rule = nodes[at + NODE.RULE];
      if (isLeaf(tree, node)) {
        known.add(leafKey(tree, nodes[at + NODE.FIRST_ENTRY], nodes[at + NODE.ENTRY_COUNT]));
      } else if (rule >= FIRST_CATEGORY_RULE) {
        counts.members += 1 + membersOf(tree, rule, features[nodes[at + NODE.FEATURE]].codes);
      }
    }
    counts.splits += splitCount(tree);
    counts.steps += 1 + tree.meanDepth;
    counts.categorySteps += (tree.meanDepth * setCount(tree)) / splitCount(tree);
    if (!distributions) continue;
    // Each such tree is a target of its own, so it shares no leaf with another.
    counts.leaves += known.size;
    for (const key of known) distributions.add(key);
    known.clear();
  }
  return { ...counts, leaves: counts.leaves + known.size };
}

function membersOf(tree: Tree, rule: number, codes: number): number {
  const missingRight = goesRight(tree, rule, 0);
  let count = 0;
  for (let bin = 1; bin <= codes; bin++) count += Number(goesRight(tree, rule, bin) !== missingRight);
  return count;
}

/** Estimates the trees' part of the file and of the time to answer one row, from their shapes alone. */
export function servingCost(ensemble: Ensemble): NonNullable<FittedEstimator['serving']> {
  const { features, trees, base, link } = ensemble;
  const distributions = link === 'classShares' ? new Set<number>() : undefined;
  const operators = operatorGroups(distributions ? trees : byOutput(trees)).map((group) =>
    countOperator(ensemble, group, distributions),
  );
  const total = (of: (counts: (typeof operators)[number]) => number): number =>
    operators.reduce((sum, counts) => sum + of(counts), 0);
  const bytes =
    BYTES.base +
    BYTES.feature * features.length +
    BYTES.tree * trees.length +
    BYTES.share * base.length * (distributions?.size ?? 0) +
    total(({ splits, leaves, members }) => {
      const splitBytes = BYTES.split + idBytes(splits) + idBytes(leaves);
      return BYTES.operator + splitBytes * splits + BYTES.leaf * leaves + BYTES.member * members;
    });
  const coldness = Math.log2(1 + total(({ splits }) => splits) / CACHED_SPLITS);
  const microseconds =
    MICROSECONDS.block * new Set(features.map(({ block }) => block)).size +
    MICROSECONDS.operator * operators.length +
    MICROSECONDS.feature * features.length +
    (MICROSECONDS.step + MICROSECONDS.coldStep * coldness) * total(({ steps }) => steps) +
    MICROSECONDS.categoryStep * total(({ categorySteps }) => categorySteps);
  return { bytes: Math.round(bytes), rowMicroseconds: Math.round(microseconds) };
}
