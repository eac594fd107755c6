import { CELL_BYTES, Search, Tree, drawnFeature } from '../common/records';

/** Rows are gathered in blocks of this many before they are added to a histogram. */
export const BLOCK_ROWS: u32 = 512;

export function addCell(at: usize, cell: v128): void {
  v128.store(at, i64x2.add(v128.load(at), cell));
}

/**
 * Copies rows into a contiguous block. WebAssembly cannot prefetch, but the cache misses of a loop that only copies
 * overlap.
 */
function gatherBlock(tree: Tree, first: u32, count: u32, block: usize, stride: u32): void {
  const width = tree.plan.bins.denseCount;
  const source = tree.plan.rowMajorBins;
  const rows = tree.rows + first * 4;
  const cells = tree.cells;
  for (let index: u32 = 0; index < count; index++, block += stride) {
    const row = load<u32>(rows + index * 4);
    const bins = source + row * width;
    v128.store(block, v128.load(cells + row * CELL_BYTES));
    v128.store(block, v128.load(bins), CELL_BYTES);
    if (width > 16) v128.store(block, v128.load(bins, 16), CELL_BYTES + 16);
    for (let at: u32 = 32; at < width; at += 16) v128.store(block + at, v128.load(bins + at), CELL_BYTES);
  }
}

function addFeature(block: usize, end: usize, stride: u32, feature: u32, cells: usize): void {
  for (let row = block; row < end; row += stride) {
    inline.always(addCell(cells + u32(load<u8>(row + feature, CELL_BYTES)) * CELL_BYTES, v128.load(row)));
  }
}

/** Adds a block to the histogram four of the tree's features at a time, so that their cells stay in the L1 cache. */
function addBlock(tree: Tree, block: usize, end: usize, stride: u32, histogram: usize): void {
  const plan = tree.plan;
  const stop = tree.features + tree.denseCount * 4;
  let at = tree.features;
  for (; at + 16 <= stop; at += 16) {
    const a = load<u32>(at);
    const b = load<u32>(at, 4);
    const c = load<u32>(at, 8);
    const d = load<u32>(at, 12);
    const first = histogram + plan.cellsOf(a);
    const second = histogram + plan.cellsOf(b);
    const third = histogram + plan.cellsOf(c);
    const fourth = histogram + plan.cellsOf(d);
    // Four neighbours' bins are read with one load.
    if (d == a + 3) {
      for (let row = block; row < end; row += stride) {
        const cell = v128.load(row);
        const bins = load<u32>(row + a, CELL_BYTES);
        inline.always(addCell(first + ((bins << 4) & 0xff0), cell));
        inline.always(addCell(second + ((bins >> 4) & 0xff0), cell));
        inline.always(addCell(third + ((bins >> 12) & 0xff0), cell));
        inline.always(addCell(fourth + ((bins >> 20) & 0xff0), cell));
      }
      continue;
    }
    for (let row = block; row < end; row += stride) {
      const cell = v128.load(row);
      inline.always(addCell(first + u32(load<u8>(row + a, CELL_BYTES)) * CELL_BYTES, cell));
      inline.always(addCell(second + u32(load<u8>(row + b, CELL_BYTES)) * CELL_BYTES, cell));
      inline.always(addCell(third + u32(load<u8>(row + c, CELL_BYTES)) * CELL_BYTES, cell));
      inline.always(addCell(fourth + u32(load<u8>(row + d, CELL_BYTES)) * CELL_BYTES, cell));
    }
  }
  for (; at < stop; at += 4) addFeature(block, end, stride, load<u32>(at), histogram + plan.cellsOf(load<u32>(at)));
}

function addSparseRows(tree: Tree, first: u32, end: u32, histogram: usize): void {
  const starts = tree.plan.bins.sparseStarts;
  const entryCells = tree.plan.sparse.entryCells;
  for (let place = first; place < end; place++) {
    const row = load<u32>(tree.rows + place * 4);
    const cell = v128.load(tree.cells + row * CELL_BYTES);
    const stop = entryCells + load<u32>(starts + row * 4, 4) * 4;
    for (let at = entryCells + load<u32>(starts + row * 4) * 4; at < stop; at += 4) {
      inline.always(addCell(histogram + load<u32>(at) * CELL_BYTES, cell));
    }
  }
}

/** Adds entries `first` .. `end - 1` of the tree's rows to a full histogram. */
export function addRows(tree: Tree, search: Search, first: u32, end: u32, histogram: usize): void {
  const width = tree.plan.bins.denseCount;
  const stride = CELL_BYTES + ((width + 15) & ~15);
  const block = search.rowBlock;
  if (tree.plan.bins.featureCount > width) addSparseRows(tree, first, end, histogram);
  if (tree.denseCount == 0) return;
  for (; first < end; first += BLOCK_ROWS) {
    const count = min(BLOCK_ROWS, end - first);
    gatherBlock(tree, first, count, block, stride);
    addBlock(tree, block, block + count * stride, stride, histogram);
  }
}

/**
 * Builds the node's histogram in `search.histograms`, for the dense features at indices `from` .. `to - 1` of its
 * feature sample.
 */
export function buildDrawnHistogram(search: Search, from: u32, to: u32): void {
  const plan = search.tree.plan;
  const width = plan.bins.denseCount;
  const stride = CELL_BYTES + ((width + 15) & ~15);
  const block = search.rowBlock;
  const node = search.node;
  for (let done: u32 = 0; done < node.size; done += BLOCK_ROWS) {
    const count = min(BLOCK_ROWS, node.size - done);
    gatherBlock(search.tree, node.start + done, count, block, stride);
    for (let place = from; place < to; place++) {
      const feature = drawnFeature(search, place);
      if (feature >= width) continue;
      const cells = search.histograms + plan.cellsOf(feature);
      if (done == 0) memory.fill(cells, 0, plan.cellsOf(feature + 1) - plan.cellsOf(feature));
      addFeature(block, block + count * stride, stride, feature, cells);
    }
  }
}

/**
 * A tree uses `tree.denseCount + 1` spans of a full histogram: one for each of its dense features, and one for all the
 * sparse features.
 */
function spanStart(tree: Tree, span: u32): u32 {
  return tree.plan.cellsOf(span < tree.denseCount ? load<u32>(tree.features + span * 4) : tree.plan.bins.denseCount);
}

function spanEnd(tree: Tree, span: u32): u32 {
  return span < tree.denseCount ? tree.plan.cellsOf(load<u32>(tree.features + span * 4) + 1) : tree.plan.histogramBytes;
}

export function clearHistogram(tree: Tree, histogram: usize): void {
  if (tree.denseCount == tree.plan.bins.denseCount) {
    memory.fill(histogram, 0, tree.plan.histogramBytes);
    return;
  }
  for (let span: u32 = 0; span <= tree.denseCount; span++) {
    for (
      let at = histogram + spanStart(tree, span), end = histogram + spanEnd(tree, span);
      at < end;
      at += CELL_BYTES
    ) {
      v128.store(at, i64x2.splat(0));
    }
  }
}

/** Adds `source` to `target`, and leaves `source` zero. */
export function moveHistogram(tree: Tree, target: usize, source: usize): void {
  for (let span: u32 = 0; span <= tree.denseCount; span++) {
    for (let at = spanStart(tree, span), end = spanEnd(tree, span); at < end; at += CELL_BYTES) {
      inline.always(addCell(target + at, v128.load(source + at)));
      v128.store(source + at, i64x2.splat(0));
    }
  }
}

export function subtractHistogram(tree: Tree, target: usize, source: usize): void {
  for (let span: u32 = 0; span <= tree.denseCount; span++) {
    for (let at = spanStart(tree, span), end = spanEnd(tree, span); at < end; at += CELL_BYTES) {
      v128.store(target + at, i64x2.sub(v128.load(target + at), v128.load(source + at)));
    }
  }
}

/** Lists the non-empty bins among a feature's `limit` cells, and returns their number. */
export function listOccupied(search: Search, cells: usize, limit: u32): u32 {
  const occupied = search.occupied;
  let count: u32 = 0;
  for (let bin: u32 = 0; bin < limit; bin++) {
    store<u8>(occupied + count, bin);
    count += u32(load<i64>(cells + bin * CELL_BYTES, 8) != 0);
  }
  return count;
}
