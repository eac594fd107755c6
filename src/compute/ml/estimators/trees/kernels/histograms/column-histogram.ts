// These functions build one feature's histogram for one node. They visit only non-empty bins, so a small node is cheap.
// A bin holds one cell or, for Gini and entropy, a packed weight for each class in the node.
import { addCell } from './histogram';
import { CELL_BYTES, Node, Search, Tree } from '../common/records';

/** Assigns a slot to each class in the node, sums the weight per slot, and returns the number of slots. */
export function totalClasses(tree: Tree, search: Search, node: Node): u32 {
  let count: u32 = 0;
  for (let index: u32 = 0; index < node.size; index++) {
    const cell = tree.cells + load<u32>(tree.rows + (node.start + index) * 4) * CELL_BYTES;
    const label = load<u32>(cell);
    let slot = load<u32>(search.classSlots + label * 4);
    if (slot == 0) {
      store<u32>(search.slotClasses + count * 4, label);
      store<i64>(search.slotTotals + count * 8, 0);
      slot = ++count;
      store<u32>(search.classSlots + label * 4, slot);
    }
    const offset = (slot - 1) * 8;
    const weight = load<i64>(cell, 8);
    store<i64>(search.slotTotals + offset, load<i64>(search.slotTotals + offset) + weight);
    store<u32>(search.nodeCells + index * CELL_BYTES, offset);
    store<i64>(search.nodeCells + index * CELL_BYTES, weight, 8);
  }
  for (let slot: u32 = 0; slot < count; slot++) {
    store<u32>(search.classSlots + load<u32>(search.slotClasses + slot * 4) * 4, 0);
  }
  return count;
}

export function gatherCells(tree: Tree, search: Search, node: Node): void {
  const rows = tree.rows + node.start * 4;
  const source = tree.cells;
  const target = search.nodeCells;
  for (let index: u32 = 0, size = node.size; index < size; index++) {
    v128.store(target + index * CELL_BYTES, v128.load(source + load<u32>(rows + index * 4) * CELL_BYTES));
  }
}

export function binBytes(search: Search): u32 {
  return search.slotCount ? search.slotCount * 8 : CELL_BYTES;
}

function addToClass(bin: usize, cell: usize): void {
  const at = bin + load<u32>(cell);
  store<i64>(at, load<i64>(at) + load<i64>(cell, 8));
}

export function fillDenseColumn(search: Search, feature: u32): void {
  const bins = search.tree.plan.bins;
  const source = bins.columns + feature * bins.rowCount;
  const column = search.column;
  const seen = search.seen;
  const stride = binBytes(search);
  let rows = search.tree.rows + search.node.start * 4;
  const end = rows + search.node.size * 4;
  if (search.slotCount) {
    for (let cell = search.nodeCells; rows < end; rows += 4, cell += CELL_BYTES) {
      const bin: u32 = load<u8>(source + load<u32>(rows));
      store<u8>(seen + bin, 255);
      inline.always(addToClass(column + bin * stride, cell));
    }
    return;
  }
  for (let cell = search.nodeCells; rows < end; rows += 4, cell += CELL_BYTES) {
    const bin: u32 = load<u8>(source + load<u32>(rows));
    store<u8>(seen + bin, 255);
    inline.always(addCell(column + bin * CELL_BYTES, v128.load(cell)));
  }
}

/** Adds the (position, bin) pairs `first` .. `end - 1`. The zero bin gets the remainder of the node's totals. */
export function fillSparseColumn(search: Search, feature: u32, first: u32, end: u32): void {
  const stride = binBytes(search);
  const zeroBin: u32 = load<u8>(search.tree.plan.bins.zeroBins + feature);
  const zero = search.column + zeroBin * stride;
  const totals = search.slotCount ? search.slotTotals : changetype<usize>(search.node);
  for (let at: u32 = 0; at < stride; at += 8) store<i64>(zero + at, load<i64>(totals + at));
  for (let item = first; item < end; item++) {
    const cell = search.nodeCells + load<u32>(search.sparseItems + item * 8) * CELL_BYTES;
    const bin = load<u32>(search.sparseItems + item * 8, 4);
    store<u8>(search.seen + bin, 255);
    const target = search.column + bin * stride;
    if (search.slotCount) {
      inline.always(addToClass(target, cell));
      store<i64>(zero + load<u32>(cell), load<i64>(zero + load<u32>(cell)) - load<i64>(cell, 8));
    } else {
      inline.always(addCell(target, v128.load(cell)));
      v128.store(zero, i64x2.sub(v128.load(zero), v128.load(cell)));
    }
  }
  if (end - first < search.node.size) store<u8>(search.seen + zeroBin, 255);
}

/** Lists the non-empty bins in `search.occupied`, clears their flags, and returns their number. */
export function listSeen(search: Search): u32 {
  const limit = search.tree.plan.binLimit;
  let count: u32 = 0;
  for (let group: u32 = 0; group < limit; group += 32) {
    const at = search.seen + group;
    let bits = i8x16.bitmask(v128.load(at)) | (i8x16.bitmask(v128.load(at, 16)) << 16);
    v128.store(at, i64x2.splat(0));
    v128.store(at, i64x2.splat(0), 16);
    for (; bits != 0; bits &= bits - 1) store<u8>(search.occupied + count++, group + ctz(bits));
  }
  return count;
}

export function clearColumn(search: Search, occupiedCount: u32): void {
  const stride = binBytes(search);
  for (let index: u32 = 0; index < occupiedCount; index++) {
    const bin = search.column + u32(load<u8>(search.occupied + index)) * stride;
    // The store may run 8 bytes into the next bin, which must end up zero anyway.
    for (let at: u32 = 0; at < stride; at += 16) v128.store(bin + at, i64x2.splat(0));
  }
}
