// The records that TypeScript writes by field name, through the layouts that scripts/build-kernels.js generates.
// A field with an initial value is state that only kernels write. It starts as 0.

/** A bin is one byte, and bin 0 holds missing values. */
export const MISSING: u32 = 0;
export const BINS: u32 = 256;
/** A bin set has one bit per bin. */
export const SET_BYTES: u32 = 32;
/**
 * A histogram cell is two 64-bit fixed-point integers: a gradient, and a weight (or hessian) with a row count packed
 * into its low bits. Integer sums are exact, so neither their order nor histogram subtraction can change a tree.
 */
export const CELL_BYTES: u32 = 16;

export enum Objective {
  Mean,
  PositiveShare,
  Gini,
  Entropy,
  Squared,
  Quantile,
  Huber,
  Logistic,
  Softmax,
  Tweedie,
}

/** The binned feature matrix. Dense features come first, then sparse ones. */
@unmanaged
export class Bins {
  rowCount: u32;
  denseCount: u32;
  featureCount: u32;
  /** u8 `[denseCount, rowCount]` */
  columns: usize;
  /** u8 `[featureCount]` */
  isCategorical: usize;
  /** u32 `[rowCount + 1]` */
  sparseStarts: usize;
  /** u32 CSR entries, each `feature << 8 | bin`. */
  sparseEntries: usize;
  /** u8 `[featureCount]`: the bin that holds a sparse feature's zeros. */
  zeroBins: usize;
}

/** The sparse entries in CSC form, for training. binning/sparse-index.ts builds it. */
@unmanaged
export class SparseIndex {
  /** u32 `[featureCount + 1]`: offsets into `columnRows` (u32) and `columnBins` (u8). Rows ascend within a column. */
  columnStarts: usize;
  columnRows: usize;
  columnBins: usize;
  /** u32: the histogram cell of each of `Bins.sparseEntries`. It is null unless nodes keep full histograms. */
  entryCells: usize;
  entriesPerRow: u32;
}

/** Rows that boosting stops early on. They have margins, but no part in any split or leaf. */
@unmanaged
export class Validation {
  bins: Bins;
  sparse: SparseIndex;
  /** f64 `[outputs, rowCount]` */
  margins: usize;
}

/** The data and settings that all trees of a fit share. */
@unmanaged
export class Plan {
  /** This factor converts a row weight to fixed point. */
  weightScale: f64;
  l2: f64;
  minGain: f64;
  minWeightFraction: f64;
  minChildWeight: f64;
  leafScale: f64;
  /** The quantile's level, Huber's threshold or Tweedie's variance power. It is set before each round. */
  lossShape: f64 = 0;
  /** Tweedie's gradients and hessians are multiplied by this, to stay within ±1. */
  hessianScale: f64;
  bins: Bins;
  sparse: SparseIndex;
  objective: Objective;
  classCount: u32;
  seed: u32;
  maxDepth: u32;
  /** It is 0 unless growth is leaf-wise. */
  maxLeaves: u32;
  minRows: u32;
  minCategoryRows: u32;
  featuresPerTree: u32;
  featuresPerNode: u32;
  /** Whether each feature proposes one random split (extra trees) instead of its best split. */
  randomSplits: u32;
  /** The significant bits of a leaf's value, of which a double has 53. */
  leafBits: u32;
  countMask: u32;
  /** u32: the rows whose weight is above zero. */
  activeRows: usize;
  activeCount: u32;
  sampleSize: u32;
  withReplacement: u32;
  /** No feature has a bin at or above this. */
  binLimit: u32;
  /** u32 `[featureCount + 1]`: where a feature's cells begin in a histogram. A sparse feature's zero bin has no cell. */
  cellStarts: usize;
  /** Only a full histogram has room for the sparse features. */
  histogramBytes: u32;
  /** Nodes with at least this many rows keep a full histogram, which covers all features. */
  minHistogramRows: u32;
  /** When nodes sample few features, nodes with at least this many rows build a histogram of only those features. */
  minDrawnRows: u32;
  /** u8 `[rowCount, denseCount]`, present for either kind of histogram. */
  rowMajorBins: usize;
  thresholdSets: usize;
  /** f64 `[rowCount]` each. `weights` may be null. */
  targets: usize;
  weights: usize;
  /** f64 `[outputs, rowCount]`, for boosting. */
  margins: usize;
  probabilities: usize;
  /** It may be null. */
  validation: Validation;
  /** i8 `[featureCount]`: 1 or -1 if the margin may only rise or fall with the feature. It is null if all are 0. */
  directions: usize;

  /** Whether a leaf's step comes from its residuals, and not from its sums. */
  get fitsResiduals(): bool {
    return this.objective == Objective.Quantile || this.objective == Objective.Huber;
  }

  @inline directionOf(feature: u32): i32 {
    return this.directions ? load<i8>(this.directions + feature) : 0;
  }

  get countsClasses(): bool {
    return this.objective == Objective.Gini || this.objective == Objective.Entropy;
  }

  /** Returns the byte offset of a feature's cells in a histogram. */
  @inline cellsOf(feature: u32): u32 {
    return load<u32>(this.cellStarts + feature * 4) * CELL_BYTES;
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
  /** The split's gain. A leaf keeps its step here, if that does not follow from its sums. */
  gain: f64;
  /** The node's rows, in ascending order, are `size` entries of the tree's `rows` from `start`. */
  start: u32;
  size: u32;
  depth: u32;
  /** The seed is derived from the path to the node, so the order of growth does not affect random draws. */
  seed: u32;
  histogram: usize;
  /** Points to the left child, or is null in a leaf. The right child follows the left in memory. */
  children: usize;
  feature: u32;
  /** An index into the threshold sets, or CATEGORY_RULE. */
  rule: u32;

  /** Points to the bitset of the bins that go right, which follows the node's fields. */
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
  /** u32 `[rowCount]`: the sampled rows, followed by the out-of-bag rows. */
  rows: usize;
  spareRows: usize;
  /** Holds one cell per row. For Gini and entropy, the row's class takes the place of the gradient. */
  cells: usize;
  nodes: usize;
  /** Scratch space of monotone.ts, for a plan with `directions`. */
  ranges: usize;
  /** u32 `[featuresPerTree]`, ascending: the features that this tree may split on. */
  features: usize;
  /** How many of `features` are dense. Histograms leave the cells of the other dense features untouched. */
  denseCount: u32 = 0;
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
  /** A stack of histograms, or one for each leaf where a thread grows a whole tree leaf-wise. */
  histograms: usize;
  rowBlock: usize;
  /** The node's cells, in the order of its rows. One empty cell lies before them. */
  nodeCells: usize;
  /** One feature's histogram, and a flag byte for each non-empty bin. Both are zero between features. */
  column: usize;
  seen: usize;
  /** u8 lists of bins, and an f64 sort key for each entry of `order`. */
  occupied: usize;
  order: usize;
  keys: usize;
  /** u32 indices into `Tree.features`, shuffled to sample a node's features. Undoing `swaps` restores their order. */
  features: usize;
  swaps: usize;
  /** u32 per class: 1 + its slot among the classes present in the node. It is zero between nodes. */
  classSlots: usize;
  /** For each slot: the u32 class, and i64 packed weights. */
  slotClasses: usize;
  slotTotals: usize;
  slotLefts: usize;
  /** A u32 cursor per feature, which is zero between nodes, and the u32 (position, bin) pairs that cursors index. */
  sparseCursors: usize;
  sparseItems: usize;
  /** u32 per row: `lastMark` minus the row's position in the node, or a stale mark from an earlier node. */
  rowMarks: usize;

  tree: Tree = changetype<Tree>(0);
  node: Node = changetype<Node>(0);
  slotCount: u32 = 0;
  lastMark: u32 = 0;
  /** Whether `rowMarks` describes this node. */
  marked: bool = false;
  /** Whether any feature tried so far takes two values in the node. */
  varied: bool = false;
  /** The gain that a split must exceed. It includes the node's own gain as a leaf. */
  bestGain: f64 = 0;
  /** The direction of the feature that is being tried. */
  direction: i32 = 0;
}

export function sideOf(set: usize, bin: u32): u32 {
  return (load<u32>(set + ((bin >> 5) << 2)) >> bin) & 1;
}

/** Returns the feature at index `place` of the node's feature sample. */
export function drawnFeature(search: Search, place: u32): u32 {
  return load<u32>(search.tree.features + load<u32>(search.features + place * 4) * 4);
}

/**
 * Binary search (lower bound): returns the first index in `low` .. `high - 1` that holds `row` or more, or else `high`.
 */
export function firstAtLeast(rows: usize, low: u32, high: u32, row: u32): u32 {
  while (low < high) {
    const middle = (low + high) >> 1;
    if (load<u32>(rows + middle * 4) < row) low = middle + 1;
    else high = middle;
  }
  return low;
}
