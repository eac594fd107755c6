import { bestPrefix, largerSide } from './impurity';
import { BINS, MISSING, Search } from '../common/records';

/** Records a threshold after `taken` of the `length` bins in `order`, halfway across any empty bins. */
function keepThreshold(search: Search, feature: u32, order: usize, length: u32, taken: u32, missingSide: u32): void {
  const last: u32 = load<u8>(order + taken - 1);
  const cut = taken == length ? BINS - 1 : (last + u32(load<u8>(order + taken)) - 1) >> 1;
  search.node.feature = feature;
  search.node.rule = cut * 2 + missingSide;
}

/**
 * Finds the best threshold. If the node has missing values, it tries them on each side to learn the default direction.
 */
export function splitNumbers(search: Search, feature: u32, cells: usize, occupiedCount: u32): void {
  const occupied = search.occupied;
  if (load<u8>(occupied) != MISSING) {
    const taken = bestPrefix(search, cells, occupied, occupiedCount - 1, 1);
    if (taken) keepThreshold(search, feature, occupied, occupiedCount, taken, largerSide(search));
    return;
  }
  const withoutMissing = bestPrefix(search, cells, occupied + 1, occupiedCount - 1, 1);
  if (withoutMissing) keepThreshold(search, feature, occupied + 1, occupiedCount - 1, withoutMissing, 1);
  const withMissing = bestPrefix(search, cells, occupied, occupiedCount - 1, 2);
  if (withMissing) keepThreshold(search, feature, occupied, occupiedCount, withMissing, 0);
  if (!search.direction) return;
  // The missing values alone may step either way.
  search.direction = 0;
  const numbers = occupiedCount - 1;
  if (bestPrefix(search, cells, occupied + 1, numbers, numbers))
    keepThreshold(search, feature, occupied + 1, numbers, numbers, 1);
}
