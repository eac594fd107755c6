import { fillCells } from './gradients';
import { addRows, clearHistogram, subtractHistogram } from './histograms/histogram';
import { packTree } from './leaves';
import { addLeafValues } from './margins';
import { orderLeaves } from './monotone';
import { partition } from './partition';
import { fitResiduals } from './residual-leaves';
import { hash } from './common/random';
import { CELL_BYTES, LEAF_RULE, NODE_BYTES, Node, Plan, Search, Tree } from './common/records';
import { sampleFeatures, sampleRows } from './common/sampling';
import { findSplit, maySplit } from './splitting/splitting';

function openNode(node: Node, start: u32, size: u32, depth: u32, seed: u32): void {
  node.start = start;
  node.size = size;
  node.depth = depth;
  node.seed = seed;
  node.histogram = 0;
  node.children = 0;
  node.rule = LEAF_RULE;
}

/** Samples the tree's rows and features, and creates its root. The rows' cells must already be filled. */
export function openRoot(tree: Tree, treeIndex: u32): void {
  const seed = hash(tree.plan.seed, treeIndex);
  tree.nodeCount = 1;
  sampleFeatures(tree, hash(seed, 2));
  openNode(tree.root, 0, sampleRows(tree, hash(seed, 0)), 0, hash(seed, 1));
}

/** Sums the root's cells, from its histogram if it has one. */
export function totalRoot(tree: Tree): void {
  const root = tree.root;
  let sum = i64x2.splat(0);
  if (root.histogram && tree.denseCount) {
    const feature = load<u32>(tree.features);
    for (let at = tree.plan.cellsOf(feature), end = tree.plan.cellsOf(feature + 1); at < end; at += CELL_BYTES) {
      sum = i64x2.add(sum, v128.load(root.histogram + at));
    }
  } else {
    for (let index: u32 = 0; index < root.size; index++) {
      sum = i64x2.add(sum, v128.load(tree.cells + load<u32>(tree.rows + index * 4) * CELL_BYTES));
    }
  }
  root.gradient = i64x2.extract_lane(sum, 0);
  root.packedWeight = i64x2.extract_lane(sum, 1);
  tree.minWeight = max(tree.plan.minChildWeight, tree.plan.minWeightFraction * tree.plan.weightOf(root.packedWeight));
}

export function openChildren(tree: Tree, node: Node, leftSize: u32): void {
  const index = atomic.add<u32>(changetype<usize>(tree), 2, offsetof<Tree>('nodeCount'));
  node.children = tree.nodes + index * NODE_BYTES;
  const left = node.child(0);
  const right = node.child(1);
  openNode(left, node.start, leftSize, node.depth + 1, hash(node.seed, 0));
  openNode(right, node.start + leftSize, node.size - leftSize, node.depth + 1, hash(node.seed, 1));
  left.gradient = node.leftGradient;
  left.packedWeight = node.leftPackedWeight;
  right.gradient = node.gradient - node.leftGradient;
  right.packedWeight = node.packedWeight - node.leftPackedWeight;
}

export function smallerSide(node: Node): u32 {
  return u32(node.child(1).size < node.child(0).size);
}

function needsHistogram(plan: Plan, node: Node): bool {
  return node.size >= plan.minHistogramRows && maySplit(plan, node);
}

/**
 * Both children are tested: if the larger is pure, the smaller may still need a histogram, because `Search.nodeCells`
 * is too small for a node of its size.
 */
export function childrenNeedHistograms(plan: Plan, node: Node): bool {
  return node.histogram != 0 && (needsHistogram(plan, node.child(0)) || needsHistogram(plan, node.child(1)));
}

/** Histogram subtraction: the parent's histogram minus the smaller child's becomes the larger child's, in place. */
export function passHistogramOn(tree: Tree, node: Node): void {
  const side = smallerSide(node);
  subtractHistogram(tree, node.histogram, node.child(side).histogram);
  node.child(1 - side).histogram = node.histogram;
}

export function buildHistogram(tree: Tree, search: Search, node: Node, histogram: usize): void {
  clearHistogram(tree, histogram);
  addRows(tree, search, node.start, node.start + node.size, histogram);
  node.histogram = histogram;
}

/**
 * Grows a node's subtree depth first, using free histograms from `spare` on. Recursing only into the smaller child
 * keeps the call stack and the histogram stack within log2(rows), however deep the tree is.
 */
export function growBelow(tree: Tree, search: Search, node: Node, spare: usize): void {
  const plan = tree.plan;
  while (findSplit(tree, search, node)) {
    openChildren(tree, node, partition(tree, node));
    const side = smallerSide(node);
    if (childrenNeedHistograms(plan, node)) {
      buildHistogram(tree, search, node.child(side), spare);
      passHistogramOn(tree, node);
    }
    growBelow(tree, search, node.child(side), spare + plan.histogramBytes);
    node = node.child(1 - side);
  }
}

/** Returns the leaf whose split has the highest gain, the oldest on a tie, or null if no leaf has a split. */
function bestLeaf(tree: Tree): usize {
  let best: usize = 0;
  let gain = -Infinity;
  for (let at = tree.nodes, end = at + tree.nodeCount * NODE_BYTES; at < end; at += NODE_BYTES) {
    const node = changetype<Node>(at);
    if (node.gain <= gain || node.children || node.rule == LEAF_RULE) continue;
    best = at;
    gain = node.gain;
  }
  return best;
}

/** Grows the tree leaf-wise as growth/shared-growth.ts does, but on one thread. Each split may take a histogram from `spare` on. */
function growLeafWise(tree: Tree, search: Search, spare: usize): void {
  const plan = tree.plan;
  findSplit(tree, search, tree.root);
  for (let leaves: u32 = 2, best = bestLeaf(tree); best; leaves++, best = bestLeaf(tree)) {
    const node = changetype<Node>(best);
    openChildren(tree, node, partition(tree, node));
    if (leaves == plan.maxLeaves) return;
    if (childrenNeedHistograms(plan, node)) {
      buildHistogram(tree, search, node.child(smallerSide(node)), spare);
      passHistogramOn(tree, node);
      spare += plan.histogramBytes;
    }
    findSplit(tree, search, node.child(0));
    findSplit(tree, search, node.child(1));
  }
}

function growTree(tree: Tree, search: Search, treeIndex: u32): void {
  const plan = tree.plan;
  fillCells(tree, 0, plan.bins.rowCount);
  openRoot(tree, treeIndex);
  if (tree.root.size >= plan.minHistogramRows) buildHistogram(tree, search, tree.root, search.histograms);
  totalRoot(tree);
  const spare = search.histograms + plan.histogramBytes;
  if (plan.maxLeaves) growLeafWise(tree, search, spare);
  else growBelow(tree, search, tree.root, spare);
  if (plan.fitsResiduals) fitResiduals(tree, search, 0, 1);
  if (plan.directions) orderLeaves(tree);
  if (plan.margins) addLeafValues(tree, 0, plan.bins.rowCount);
}

/**
 * Grows independent trees in parallel. Each task has its own Tree and Search, listed in `trees` and `searches`. A task
 * claims the next tree by incrementing the u32 at `taken`, and writes the result to that tree's entry of `packs`.
 */
export function growTrees(
  task: u32,
  thread: u32,
  trees: usize,
  searches: usize,
  packs: usize,
  taken: usize,
  firstTree: u32,
  count: u32,
  outputCount: u32,
): void {
  const tree = load<Tree>(trees + task * 4);
  const search = load<Search>(searches + task * 4);
  for (let index = atomic.add<u32>(taken, 1); index < count; index = atomic.add<u32>(taken, 1)) {
    tree.output = (firstTree + index) % outputCount;
    growTree(tree, search, firstTree + index);
    packTree(tree, search, load<usize>(packs + index * 4));
  }
}
