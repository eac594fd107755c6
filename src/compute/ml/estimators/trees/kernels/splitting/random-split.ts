// These are the splits of extremely randomized trees (extra trees). Random draws depend only on the node and the
// feature.
import { keepSubset } from './category-split';
import { bestPrefix, largerSide } from './impurity';
import { draw, hash } from '../common/random';
import { BINS, MISSING, Search } from '../common/records';

function seedOf(search: Search, feature: u32): u32 {
  return hash(~search.node.seed, feature);
}

function keepRule(search: Search, feature: u32, cut: u32, missingSide: u32): void {
  search.node.feature = feature;
  search.node.rule = cut * 2 + missingSide;
}

/**
 * Tries one random bin edge within the node's range, or missing values against the rest. Missing values take the better
 * side.
 */
export function splitNumbersAtRandom(search: Search, feature: u32, cells: usize, occupiedCount: u32): void {
  const missing = u32(load<u8>(search.occupied) == MISSING);
  const numbers = search.occupied + missing;
  const count = occupiedCount - missing;
  const lowest: u32 = load<u8>(numbers);
  const cut = lowest + draw(seedOf(search, feature), 0, u32(load<u8>(numbers + count - 1)) - lowest + missing);
  let taken: u32 = 1;
  while (taken < count && u32(load<u8>(numbers + taken)) <= cut) taken++;
  if (bestPrefix(search, cells, numbers, taken, taken)) {
    keepRule(search, feature, taken == count ? BINS - 1 : cut, missing ? 1 : largerSide(search));
  }
  if (missing && taken < count && bestPrefix(search, cells, search.occupied, taken + 1, taken + 1)) {
    keepRule(search, feature, cut, 0);
  }
}

/** Sends each category to a random side, and draws again if all land on the same side. */
export function splitCategoriesAtRandom(search: Search, feature: u32, cells: usize, occupiedCount: u32): void {
  const seed = seedOf(search, feature);
  let taken: u32 = 0;
  for (let toss: u32 = 0; taken == 0 || taken == occupiedCount;) {
    taken = 0;
    for (let index: u32 = 0; index < occupiedCount; index++) {
      store<u8>(search.order + taken, load<u8>(search.occupied + index));
      taken += draw(seed, toss++, 2);
    }
  }
  if (bestPrefix(search, cells, search.order, taken, taken))
    keepSubset(search, feature, occupiedCount, search.order, taken);
}
