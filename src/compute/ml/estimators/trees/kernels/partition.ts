import { Node, Tree, firstAtLeast, sideOf } from './common/records';

const GROUP_ROWS: u32 = 32;
/** For each four-bit mask, this holds the byte offsets of the SIMD lanes that it selects, lowest byte first. */
const PICKED_LANES = memory.data<u32>([
  0x0, 0x0, 0x4, 0x400, 0x8, 0x800, 0x804, 0x80400, 0xc, 0xc00, 0xc04, 0xc0400, 0xc08, 0xc0800, 0xc0804, 0xc080400,
]);

function sideAt(set: usize, column: usize, rowAt: usize): u32 {
  return inline.always(sideOf(set, load<u8>(column + load<u32>(rowAt))));
}

/** Moves the SIMD lanes that `mask` selects to the front, keeping their order. */
function lanesFirst(lanes: v128, mask: u32): v128 {
  const offsets = v128.load32_zero(PICKED_LANES + mask * 4);
  const spread = i8x16.shuffle(offsets, offsets, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3);
  return i8x16.swizzle(lanes, v128.or(spread, i32x4.splat(0x03020100)));
}

/** Partitions by a sparse feature with a merge join: the node's rows and the feature's column are both sorted. */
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
 * Stably partitions entries `first` .. `end - 1` of the tree's rows by the node's split. Left rows stay in `rows` and
 * right rows move to `spareRows`, both from `first` on. Returns the number of left rows.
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
  let at = start;
  // The sides of a group of rows are read before any is stored, so that their cache misses overlap.
  for (; at + GROUP_ROWS * 4 <= stop;) {
    let sides: u32 = 0;
    for (let bit: u32 = 0; bit < GROUP_ROWS; bit += 4) {
      const four = at + bit * 4;
      const low = inline.always(sideAt(set, column, four)) | (inline.always(sideAt(set, column, four + 4)) << 1);
      const high = inline.always(sideAt(set, column, four + 8)) | (inline.always(sideAt(set, column, four + 12)) << 1);
      sides |= (low | (high << 2)) << bit;
    }
    for (const groupEnd = at + GROUP_ROWS * 4; at < groupEnd; at += 16, sides >>= 4) {
      const rows = v128.load(at);
      v128.store(left, inline.always(lanesFirst(rows, ~sides & 15)));
      v128.store(right, inline.always(lanesFirst(rows, sides & 15)));
      const step = popcnt(sides & 15) << 2;
      left += 16 - step;
      right += step;
    }
  }
  for (; at < stop; at += 4) {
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

/** Joins the chunks that `divideRows` partitioned in parallel. `leftSizes` holds one u32 per chunk. */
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
