// These functions read the sparse features' part of a full histogram. The zero bin is not stored: it is the node's
// total minus the feature's other cells.
import { CELL_BYTES, Search, drawnFeature } from '../common/records';

/**
 * Tells whether splitting `side` from the rest of the node has a gain above `best`. `bestPrefix` makes the same test
 * first.
 */
export function beatsBest(side: v128, total: v128, weightMask: i64, l2: f64, best: f64): bool {
  const rest = i64x2.sub(total, side);
  const own = f64(i64x2.extract_lane(side, 0));
  const other = f64(i64x2.extract_lane(rest, 0));
  const ownWeight = f64(i64x2.extract_lane(side, 1) & weightMask) + l2;
  const otherWeight = f64(i64x2.extract_lane(rest, 1) & weightMask) + l2;
  return own * own * otherWeight + other * other * ownWeight > best * (ownWeight * otherWeight);
}

/**
 * Skips sparse features that cannot beat the best split so far, as nearly all words of a text cannot. Returns the first
 * index of the feature sample, from `place` on, that needs a full split search, or else `end`.
 */
export function skipHopeless(search: Search, place: u32, end: u32): u32 {
  const plan = search.tree.plan;
  const histogram = search.node.histogram;
  const total = v128.load(changetype<usize>(search.node));
  const weightMask = ~i64(plan.countMask);
  const l2 = plan.l2;
  const best = search.bestGain;
  const denseCount = plan.bins.denseCount;
  const zeroBins = plan.bins.zeroBins;
  const cellStarts = plan.cellStarts;
  for (; place < end; place++) {
    const feature = inline.always(drawnFeature(search, place));
    if (feature < denseCount || load<u8>(zeroBins + feature) != 1) break;
    let above = i64x2.splat(0);
    const first = load<u32>(cellStarts + feature * 4);
    for (let at = load<u32>(cellStarts + feature * 4, 4); at > first; at--) {
      const cell = v128.load(histogram + (at - 1) * CELL_BYTES);
      if (!v128.any_true(cell)) continue;
      above = i64x2.add(above, cell);
      if (inline.always(beatsBest(above, total, weightMask, l2, best))) return place;
    }
  }
  return place;
}

function putBin(search: Search, bin: u32, cell: v128): void {
  if (!v128.any_true(cell)) return;
  v128.store(search.column + bin * CELL_BYTES, cell);
  store<u8>(search.seen + bin, 255);
}

export function copySparseColumn(search: Search, feature: u32): void {
  const plan = search.tree.plan;
  const zeroBin: u32 = load<u8>(plan.bins.zeroBins + feature);
  const start = plan.cellStarts + feature * 4;
  let zero = v128.load(changetype<usize>(search.node));
  for (let at = load<u32>(start), bin: u32 = 1; at < load<u32>(start, 4); at++, bin++) {
    const cell = v128.load(search.node.histogram + at * CELL_BYTES);
    zero = i64x2.sub(zero, cell);
    putBin(search, bin + u32(bin >= zeroBin), cell);
  }
  putBin(search, zeroBin, zero);
}
