// A large node that samples few sparse features scans their whole CSC columns, and picks out its own rows.
import { binBytes } from '../histograms/column-histogram';
import { addCell } from '../histograms/histogram';
import { CELL_BYTES, Search, drawnFeature } from '../common/records';
import { beatsBest } from '../histograms/sparse-histogram';

/**
 * Marks the node's rows with their positions. Marks only increase, so old ones need no clearing until the u32 would
 * overflow.
 */
function markRows(search: Search): void {
  const size = search.node.size;
  const marks = search.rowMarks;
  const rows = search.tree.rows + search.node.start * 4;
  if (search.lastMark > u32.MAX_VALUE - size) {
    memory.fill(marks, 0, search.tree.plan.bins.rowCount * 4);
    search.lastMark = 0;
  }
  const last = search.lastMark + size;
  for (let position: u32 = 0; position < size; position++) {
    store<u32>(marks + load<u32>(rows + position * 4) * 4, last - position);
  }
  search.lastMark = last;
  search.marked = true;
}

/**
 * Tells whether scanning the columns at indices `first` .. `end - 1` of the feature sample reads fewer entries than two
 * passes over the node's rows.
 */
export function prefersColumns(search: Search, first: u32, end: u32): bool {
  const sparse = search.tree.plan.sparse;
  const rowWork = 2 * u64(search.node.size) * u64(sparse.entriesPerRow);
  let columnWork: u64 = 0;
  for (let place = first; place < end && columnWork <= rowWork; place++) {
    const start = sparse.columnStarts + inline.always(drawnFeature(search, place)) * 4;
    columnWork += load<u32>(start, 4) - load<u32>(start);
  }
  return columnWork <= rowWork;
}

/** A row outside the node gets the empty cell just before the node's cells. */
function cellOffset(marks: usize, lastMark: u32, size: u32, row: u32): u32 {
  const position = lastMark - load<u32>(marks + row * 4);
  // This uses a mask, because `min` compiles to an unpredictable branch.
  return ((position + 1) & -i32(position < size)) * CELL_BYTES - CELL_BYTES;
}

/** A quick test for a column of two bins, whose only split needs just the sum of its entries. */
function mayBeatBest(search: Search, first: u32, end: u32): bool {
  const rows = search.tree.plan.sparse.columnRows;
  const cells = search.nodeCells;
  const marks = search.rowMarks;
  const lastMark = search.lastMark;
  const size = search.node.size;
  let sum = i64x2.splat(0);
  for (let at = first; at < end; at++) {
    const offset = inline.always(cellOffset(marks, lastMark, size, load<u32>(rows + at * 4)));
    sum = i64x2.add(sum, v128.load(cells + offset));
  }
  if (!v128.any_true(sum)) return false;
  const total = v128.load(changetype<usize>(search.node));
  const weightMask = ~i64(search.tree.plan.countMask);
  const l2 = search.tree.plan.l2;
  const best = search.bestGain;
  return inline.always(beatsBest(sum, total, weightMask, l2, best));
}

function addEntries(search: Search, first: u32, end: u32): void {
  const rows = search.tree.plan.sparse.columnRows;
  const bins = search.tree.plan.sparse.columnBins;
  const cells = search.nodeCells;
  const marks = search.rowMarks;
  const lastMark = search.lastMark;
  const size = search.node.size;
  const column = search.column;
  const stride = binBytes(search);
  const countsClasses = search.slotCount != 0;
  for (let at = first; at < end; at++) {
    const cell = cells + inline.always(cellOffset(marks, lastMark, size, load<u32>(rows + at * 4)));
    const bin = column + u32(load<u8>(bins + at)) * stride;
    if (countsClasses) store<i64>(bin + load<u32>(cell), load<i64>(bin + load<u32>(cell)) + load<i64>(cell, 8));
    else inline.always(addCell(bin, v128.load(cell)));
  }
}

/**
 * Flags the non-empty bins, and gives the zero bin the rest of the node's totals. Tells whether any other bin is
 * non-empty.
 */
function completeColumn(search: Search, zeroBin: u32, binCount: u32): bool {
  const stride = binBytes(search);
  const zero = search.column + zeroBin * stride;
  let rest = search.slotCount ? search.slotTotals : changetype<usize>(search.node);
  let zeroBits: i64 = 0;
  for (let bin: u32 = 1; bin <= binCount; bin++) {
    if (bin == zeroBin) continue;
    const cell = search.column + bin * stride;
    let bits: i64 = 0;
    for (let at: u32 = 0; at < stride; at += 8) bits |= load<i64>(cell + at);
    if (bits == 0) continue;
    store<u8>(search.seen + bin, 255);
    zeroBits = 0;
    for (let at: u32 = 0; at < stride; at += 8) {
      const left = load<i64>(rest + at) - load<i64>(cell + at);
      store<i64>(zero + at, left);
      zeroBits |= left;
    }
    rest = zero;
  }
  if (zeroBits != 0) store<u8>(search.seen + zeroBin, 255);
  return rest == zero;
}

/** Builds the feature's histogram in `search.column`. Returns false if the feature cannot give a better split. */
export function scanSparseColumn(search: Search, feature: u32): bool {
  if (!search.marked) markRows(search);
  const plan = search.tree.plan;
  const first = load<u32>(plan.sparse.columnStarts + feature * 4);
  const end = load<u32>(plan.sparse.columnStarts + feature * 4, 4);
  const cells = plan.cellStarts + feature * 4;
  const binCount = load<u32>(cells, 4) - load<u32>(cells) + 1;
  if (binCount == 2 && search.varied && !search.slotCount && !mayBeatBest(search, first, end)) return false;
  addEntries(search, first, end);
  return completeColumn(search, load<u8>(plan.bins.zeroBins + feature), binCount);
}
