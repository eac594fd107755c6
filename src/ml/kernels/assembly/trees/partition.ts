import { Node, Tree, firstAtLeast, sideOf } from './records';

/** Walks the rows and the feature's column together, since both ascend. */
function divideBySparse(tree: Tree, node: Node, first: u32, end: u32): u32 {
  const sparse = tree.plan.sparse;
  const columnRows = sparse.columnRows;
  const columnEnd = load<u32>(sparse.columnStarts + node.feature * 4, 4);
  const zeroStep = sideOf(node.set, load<u8>(tree.plan.bins.zeroBins + node.feature)) << 2;
  const start = tree.rows + first * 4;
  let entry = load<u32>(sparse.columnStarts + node.feature * 4);
  let left = start;
  let right = tree.spareRows + first * 4;
  let nextRow = load<u32>(columnRows + entry * 4);
  for (let at = start, stop = tree.rows + end * 4; at < stop; at += 4) {
    const row = load<u32>(at);
    if (nextRow < row) {
      entry++;
      if (load<u32>(columnRows + entry * 4) < row) entry = firstAtLeast(columnRows, entry, columnEnd, row);
      nextRow = entry < columnEnd ? load<u32>(columnRows + entry * 4) : u32.MAX_VALUE;
    }
    const step = nextRow == row ? sideOf(node.set, load<u8>(sparse.columnBins + entry)) << 2 : zeroStep;
    store<u32>(left, row);
    store<u32>(right, row);
    left += 4 - step;
    right += step;
  }
  return u32(left - start) >> 2;
}

/**
 * Divides entries `first` .. `end - 1` of the tree's rows by the node's split, keeping their order. Left rows stay in
 * `rows` and right rows move to `spareRows`, both from `first` on. Returns the number of left rows.
 */
export function divideRows(tree: Tree, node: Node, first: u32, end: u32): u32 {
  const bins = tree.plan.bins;
  const feature = node.feature;
  if (feature >= bins.denseCount) return divideBySparse(tree, node, first, end);
  const set = node.set;
  const start = tree.rows + first * 4;
  const stop = tree.rows + end * 4;
  let left = start;
  let right = tree.spareRows + first * 4;
  const column = bins.columns + feature * bins.rowCount;
  for (let at = start; at < stop; at += 4) {
    const row = load<u32>(at);
    const step = inline.always(sideOf(set, load<u8>(column + row))) << 2;
    store<u32>(left, row);
    store<u32>(right, row);
    left += 4 - step;
    right += step;
  }
  return u32(left - start) >> 2;
}

export function partition(tree: Tree, node: Node): u32 {
  const leftSize = divideRows(tree, node, node.start, node.start + node.size);
  memory.copy(tree.rows + (node.start + leftSize) * 4, tree.spareRows + node.start * 4, (node.size - leftSize) * 4);
  return leftSize;
}

/** Completes a partition whose chunks `divideRows` has divided. `leftSizes` holds a u32 a chunk. */
export function joinChunks(tree: Tree, node: Node, chunk: u32, leftSizes: usize): u32 {
  const rows = tree.rows + node.start * 4;
  let joined: u32 = 0;
  for (let first: u32 = 0, at = leftSizes; first < node.size; first += chunk, at += 4) {
    memory.copy(rows + joined * 4, rows + first * 4, load<u32>(at) * 4);
    joined += load<u32>(at);
  }
  const leftSize = joined;
  for (let first: u32 = 0, at = leftSizes; first < node.size; first += chunk, at += 4) {
    const count = min(chunk, node.size - first) - load<u32>(at);
    memory.copy(rows + joined * 4, tree.spareRows + (node.start + first) * 4, count * 4);
    joined += count;
  }
  return leftSize;
}
