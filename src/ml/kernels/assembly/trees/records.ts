// The records that trees/workspace.ts and trees/binned-matrix.ts write, field by field in this order.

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

  binOf(row: u32, feature: u32): u32 {
    if (feature < this.denseCount) return load<u8>(this.columns + feature * this.rowCount + row);
    const end = load<u32>(this.sparseStarts + row * 4, 4);
    for (let at = load<u32>(this.sparseStarts + row * 4); at < end; at++) {
      const entry = load<u32>(this.sparseEntries + at * 4);
      if (entry >> 8 == feature) return entry & 255;
    }
    return load<u8>(this.zeroBins + feature);
  }
}

/** What all trees of a fit share. */
@unmanaged
export class Plan {
  /** Turns a row's weight into a cell's units. */
  weightScale: f64;
  l2: f64;
  minGain: f64;
  minWeightFraction: f64;
  leafScale: f64;
  bins: Bins;
  objective: Objective;
  classCount: u32;
  seed: u32;
  maxDepth: u32;
  minRows: u32;
  minCategoryRows: u32;
  featuresPerNode: u32;
  countMask: u32;
  /** u32: the rows whose weight is above zero. */
  activeRows: usize;
  activeCount: u32;
  sampleSize: u32;
  withReplacement: u32;
  /** No feature has a bin at or above this. */
  binLimit: u32;
  /** Nodes with this many rows keep a histogram of all dense features. */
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
  scores: usize;
  probabilities: usize;

  get countsClasses(): bool {
    return this.objective == Objective.Gini || this.objective == Objective.Entropy;
  }

  get histogramBytes(): u32 {
    return this.bins.denseCount * this.binLimit * CELL_BYTES;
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
  nodeCount: u32;
  output: u32;
  minWeight: f64;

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
  /** The node's cells, in the order of its rows. */
  nodeCells: usize;
  /** One feature's histogram, and a byte for each bin in use. Both are zero between features. */
  column: usize;
  seen: usize;
  /** u8 lists of bins, and an f64 sort key for each entry of `order`. */
  occupied: usize;
  order: usize;
  keys: usize;
  /** u32 a feature: the identity between nodes, and the swaps that restore it. */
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

  tree: Tree;
  node: Node;
  slotCount: u32;
  /** Whether any feature tried so far takes two values in the node. */
  varied: bool;
  /** What a split has to beat. */
  bestScore: f64;
}

export function sideOf(set: usize, bin: u32): u32 {
  return (load<u32>(set + ((bin >> 5) << 2)) >> bin) & 1;
}
