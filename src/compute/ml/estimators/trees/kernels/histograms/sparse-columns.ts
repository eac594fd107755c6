import { Bins, Search, SparseIndex, drawnFeature, firstAtLeast } from '../common/records';

export function sparseBinOf(bins: Bins, sparse: SparseIndex, row: u32, feature: u32): u32 {
  const end = load<u32>(sparse.columnStarts + feature * 4, 4);
  const at = firstAtLeast(sparse.columnRows, load<u32>(sparse.columnStarts + feature * 4), end, row);
  const found = at < end && load<u32>(sparse.columnRows + at * 4) == row;
  return load<u8>(found ? sparse.columnBins + at : bins.zeroBins + feature);
}

/** Makes one pass over the node's sparse entries, and advances the cursor of each sampled feature. */
function advanceCursors(search: Search, writeItems: bool): void {
  const bins = search.tree.plan.bins;
  const rows = search.tree.rows + search.node.start * 4;
  const entries = bins.sparseEntries;
  const cursors = search.sparseCursors;
  for (let position: u32 = 0, size = search.node.size; position < size; position++) {
    const start = bins.sparseStarts + load<u32>(rows + position * 4) * 4;
    for (let at = load<u32>(start), end = load<u32>(start, 4); at < end; at++) {
      const entry = load<u32>(entries + at * 4);
      const cursor = load<u32>(cursors + (entry >> 8) * 4);
      if (cursor == 0) continue;
      store<u32>(cursors + (entry >> 8) * 4, cursor + 1);
      if (writeItems) store<u64>(search.sparseItems + cursor * 8, u64(position) | (u64(entry & 255) << 32));
    }
  }
}

/**
 * Groups the node's entries by feature with a counting sort, for the sparse features at indices `first` .. `end - 1` of
 * the feature sample. Items start at 1 and follow the sample's order. Each cursor is left at the end of its feature's
 * items.
 */
export function groupSparseEntries(search: Search, first: u32, end: u32): void {
  const denseCount = search.tree.plan.bins.denseCount;
  for (let place = first; place < end; place++) {
    const feature = inline.always(drawnFeature(search, place));
    if (feature >= denseCount) store<u32>(search.sparseCursors + feature * 4, 1);
  }
  advanceCursors(search, false);
  for (let place = first, next: u32 = 1; place < end; place++) {
    const feature = inline.always(drawnFeature(search, place));
    if (feature < denseCount) continue;
    const count = load<u32>(search.sparseCursors + feature * 4) - 1;
    store<u32>(search.sparseCursors + feature * 4, next);
    next += count;
  }
  advanceCursors(search, true);
}
