import { Bins, NODE_BYTES, Node, SparseIndex, Tree, firstAtLeast, sideOf } from './common/records';
import { sparseBinOf } from './histograms/sparse-columns';
import { leafValue } from './leaves';

function addTo(margins: usize, row: u32, value: f64): void {
  store<f64>(margins + row * 8, load<f64>(margins + row * 8) + value);
}

/** A leaf leads to itself, so rows of different depths can step together. Its `feature` is stale, but in range. */
function step(bins: Bins, sparse: SparseIndex, node: Node, row: u32): Node {
  const feature = node.feature;
  let bin: u32 = 0;
  if (feature < bins.denseCount) bin = load<u8>(bins.columns + feature * bins.rowCount + row);
  else if (node.children) bin = sparseBinOf(bins, sparse, row, feature);
  const child = node.children + inline.always(sideOf(node.set, bin)) * NODE_BYTES;
  // This uses a mask, because a condition compiles to an unpredictable branch.
  const isLeaf = usize(-i32(node.children == 0));
  return changetype<Node>((child & ~isLeaf) | (changetype<usize>(node) & isLeaf));
}

/** A null list stands for all rows in order. */
function rowAt(rows: usize, place: u32): u32 {
  return rows ? load<u32>(rows + place * 4) : place;
}

/** Finds the leaves of rows that the tree was not grown on, four at a time to hide the latency of each step. */
function addByDescent(
  tree: Tree,
  bins: Bins,
  sparse: SparseIndex,
  all: usize,
  rows: usize,
  first: u32,
  end: u32,
): void {
  const plan = tree.plan;
  const margins = all + tree.output * bins.rowCount * 8;
  for (let place = first; place < end; place += 4) {
    const rowA = rowAt(rows, place);
    const rowB = rowAt(rows, min(place + 1, end - 1));
    const rowC = rowAt(rows, min(place + 2, end - 1));
    const rowD = rowAt(rows, min(place + 3, end - 1));
    let a = tree.root;
    let b = a;
    let c = a;
    let d = a;
    while (a.children | b.children | c.children | d.children) {
      a = inline.always(step(bins, sparse, a, rowA));
      b = inline.always(step(bins, sparse, b, rowB));
      c = inline.always(step(bins, sparse, c, rowC));
      d = inline.always(step(bins, sparse, d, rowD));
    }
    addTo(margins, rowA, leafValue(plan, a));
    if (place + 1 < end) addTo(margins, rowB, leafValue(plan, b));
    if (place + 2 < end) addTo(margins, rowC, leafValue(plan, c));
    if (place + 3 < end) addTo(margins, rowD, leafValue(plan, d));
  }
}

/**
 * Adds the tree's leaf values to the margins of the sampled rows numbered `first` .. `end - 1`, of the out-of-bag rows
 * listed at those indices, and of the same share of the validation rows. Calls that together cover all rows therefore
 * update each margin once.
 */
export function addLeafValues(tree: Tree, first: u32, end: u32): void {
  const plan = tree.plan;
  const rows = tree.rows;
  const rowCount = plan.bins.rowCount;
  const margins = plan.margins + tree.output * rowCount * 8;
  for (let index: u32 = 0; index < tree.nodeCount; index++) {
    const node = changetype<Node>(tree.nodes + index * NODE_BYTES);
    if (node.children) continue;
    const value = leafValue(plan, node);
    const stop = node.start + node.size;
    for (let place = first ? firstAtLeast(rows, node.start, stop, first) : node.start; place < stop; place++) {
      const row = load<u32>(rows + place * 4);
      if (row >= end) break;
      inline.always(addTo(margins, row, value));
    }
  }
  addByDescent(tree, plan.bins, plan.sparse, plan.margins, rows, max(first, tree.root.size), end);
  const held = plan.validation;
  if (!changetype<usize>(held)) return;
  const count = u64(held.bins.rowCount);
  const from = u32((count * first) / rowCount);
  addByDescent(tree, held.bins, held.sparse, held.margins, 0, from, u32((count * end) / rowCount));
}
