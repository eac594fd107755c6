// The records that TypeScript writes by field name, through the layouts that scripts/build-kernels.js generates.
// A field with an initial value is state that only kernels write. It starts as 0.

/** A bin is one byte, and bin 0 holds missing values. */
export const MISSING: u32 = 0;
export const BINS: u32 = 256;
/** One bit a bin. */
export const SET_BYTES: u32 = 32;
/**
 * A cell is two 64-bit integers: a gradient, and a weight (or hessian) with a row count in its low bits.
 * Integer sums are exact, so neither their order nor histogram subtraction can change a tree.
 */
export const CELL_BYTES: u32 = 16;

export enum Objective {
  Mean,
  PositiveShare,
  Gini,
  Entropy,
  Squared,
  Absolute,
  Logistic,
  Softmax,
}

/** Dense features come first, then sparse ones. */
@unmanaged
export class Bins {
  rowCount: u32;
  denseCount: u32;
  featureCount: u32;
  /** u8 `[denseCount, rowCount]` */
  columns: usize;
  /** u8 a feature */
  isCategorical: usize;
  /** u32 `[rowCount + 1]` */
  sparseStarts: usize;
  /** u32: `feature << 8 | bin` */
  sparseEntries: usize;
  /** u8 a feature: the bin of a sparse feature's zero. */
  zeroBins: usize;
}

/** The sparse entries once more, for training; see trees/sparse-index.ts. */
@unmanaged
export class SparseIndex {
  /** u32 `[featureCount + 1]`, into a u32 row and a u8 bin for each entry. A column's rows ascend. */
  columnStarts: usize;
  columnRows: usize;
  columnBins: usize;
  /** u32 `[featureCount + 1]`: where a feature's cells begin in a kept histogram. The bin of zero has no cell. */
  cellStarts: usize;
  /** u32 for each of `Bins.sparseEntries`: its cell. Null unless histograms are kept. */
  entryCells: usize;
  entriesPerRow: u32;
}

/** What all trees of a fit share. */
@unmanaged
export class Plan {
  /** Turns a row's weight into a cell's units. */
  weightScale: f64;
  l2: f64;
  minGain: f64;
  minWeightFraction: f64;
  minChildWeight: f64;
  leafScale: f64;
  bins: Bins;
  sparse: SparseIndex;
  objective: Objective;
  classCount: u32;
  seed: u32;
  maxDepth: u32;
  minRows: u32;
  minCategoryRows: u32;
  featuresPerTree: u32;
  featuresPerNode: u32;
  /** Whether a feature offers one random split, in place of its best. */
  randomSplits: u32;
  countMask: u32;
  /** u32: the rows whose weight is above zero. */
  activeRows: usize;
  activeCount: u32;
  sampleSize: u32;
  withReplacement: u32;
  /** No feature has a bin at or above this. */
  binLimit: u32;
  /** `[denseCount, binLimit]` cells, and in a kept histogram then those of the sparse features. */
  histogramBytes: u32;
  /** Nodes with this many rows keep a histogram of all features. */
  minHistogramRows: u32;
  /** Or, when nodes draw few features, nodes with this many rows build one for those alone. */
  minDrawnRows: u32;
  /** u8 `[rowCount, denseCount]`, present for either kind of histogram. */
  rowMajorBins: usize;
  thresholdSets: usize;
  /** f64 a row; `weights` may be null. */
  targets: usize;
  weights: usize;
  /** f64 `[outputs, rowCount]`, for boosting. */
  margins: usize;
  probabilities: usize;

  get countsClasses(): bool {
    return this.objective == Objective.Gini || this.objective == Objective.Entropy;
  }

  @inline weightOf(packed: i64): f64 {
    return f64(packed & ~i64(this.countMask));
  }
}

@unmanaged
export class Node {
  gradient: i64;
  packedWeight: i64;
  /** The sums of the rows that the split sends left. */
  leftGradient: i64;
  leftPackedWeight: i64;
  /** In a leaf under absolute loss, the median residual instead. */
  gain: f64;
  /** The node's rows, in ascending order, are `size` entries of the tree's `rows` from `start`. */
  start: u32;
  size: u32;
  depth: u32;
  /** Follows from the path to the node, so that the order of growth does not matter. */
  seed: u32;
  histogram: usize;
  /** Null in a leaf. The right child follows the left in memory. */
  children: usize;
  feature: u32;
  /** An index into the threshold sets, or CATEGORY_RULE. */
  rule: u32;

  /** The bins that go right. */
  get set(): usize {
    return changetype<usize>(this) + offsetof<Node>();
  }

  @inline child(side: u32): Node {
    return changetype<Node>(this.children + side * NODE_BYTES);
  }
}

export const NODE_BYTES: u32 = offsetof<Node>() + SET_BYTES;
/** A threshold rule is twice the last bin that goes left, plus 1 if missing values go right. */
export const LEAF_RULE: u32 = 510;
export const CATEGORY_RULE: u32 = 512;

/** A tree while it grows. */
@unmanaged
export class Tree {
  plan: Plan;
  /** u32 a row: the sample, then the rows outside it. */
  rows: usize;
  spareRows: usize;
  /** A cell a row. When classes are counted, the row's class takes the gradient's place. */
  cells: usize;
  nodes: usize;
  /** u32 `[featuresPerTree]`, ascending: the features that this tree may split on. */
  features: usize;
  nodeCount: u32 = 0;
  output: u32 = 0;
  minWeight: f64 = 0;

  get root(): Node {
    return changetype<Node>(this.nodes);
  }
}

/** One thread's scratch space, and the state of its search for a node's split. */
@unmanaged
export class Search {
  /** A stack of histograms. */
  histograms: usize;
  rowBlock: usize;
  /** The node's cells, in the order of its rows. One empty cell lies before them. */
  nodeCells: usize;
  /** One feature's histogram, and a byte for each bin in use. Both are zero between features. */
  column: usize;
  seen: usize;
  /** u8 lists of bins, and an f64 sort key for each entry of `order`. */
  occupied: usize;
  order: usize;
  keys: usize;
  /** u32 places in `Tree.features`: the identity between nodes, and the swaps that restore it. */
  features: usize;
  swaps: usize;
  /** u32 a class: 1 + its slot among the classes of the node. Zero between nodes. */
  classSlots: usize;
  /** For each slot: the u32 class, and i64 packed weights. */
  slotClasses: usize;
  slotTotals: usize;
  slotLefts: usize;
  /** u32 a feature, zero between nodes, and (position, bin) pairs of u32. */
  sparseCursors: usize;
  sparseItems: usize;
  /** u32 a row: `lastMark` less the row's position in the node, or a mark from an earlier node. */
  rowMarks: usize;

  tree: Tree = changetype<Tree>(0);
  node: Node = changetype<Node>(0);
  slotCount: u32 = 0;
  lastMark: u32 = 0;
  /** Whether `rowMarks` describes this node. */
  marked: bool = false;
  /** Whether any feature tried so far takes two values in the node. */
  varied: bool = false;
  /** What a split has to beat. */
  bestGain: f64 = 0;
}

export function sideOf(set: usize, bin: u32): u32 {
  return (load<u32>(set + ((bin >> 5) << 2)) >> bin) & 1;
}

/** The feature at a place of the node's draw. */
export function drawnFeature(search: Search, place: u32): u32 {
  return load<u32>(search.tree.features + load<u32>(search.features + place * 4) * 4);
}

/** The first place from `low` on, and before `high`, where an ascending list holds `row` or more; else `high`. */
export function firstAtLeast(rows: usize, low: u32, high: u32, row: u32): u32 {
  while (low < high) {
    const middle = (low + high) >> 1;
    if (load<u32>(rows + middle * 4) < row) low = middle + 1;
    else high = middle;
  }
  return low;
}
