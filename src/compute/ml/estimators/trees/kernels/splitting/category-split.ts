import { binBytes } from '../histograms/column-histogram';
import { bestPrefix, largerSide } from './impurity';
import { CATEGORY_RULE, MISSING, SET_BYTES, Search } from '../common/records';

function putOnSide(set: usize, bin: u32, side: u32): void {
  const at = set + (bin >> 3);
  store<u8>(at, (u32(load<u8>(at)) & ~(1 << (bin & 7))) | (side << (bin & 7)));
}

/**
 * Records a split that sends the first `length` bins of `order` left. Categories absent from the node follow missing
 * values.
 */
export function keepSubset(search: Search, feature: u32, occupiedCount: u32, order: usize, length: u32): void {
  const node = search.node;
  let missingSide = load<u8>(search.occupied) == MISSING ? 1 : largerSide(search);
  for (let index: u32 = 0; index < length; index++) if (load<u8>(order + index) == MISSING) missingSide = 0;
  node.feature = feature;
  node.rule = CATEGORY_RULE;
  memory.fill(node.set, missingSide ? 255 : 0, SET_BYTES);
  for (let index: u32 = 0; index < occupiedCount; index++) putOnSide(node.set, load<u8>(search.occupied + index), 1);
  for (let index: u32 = 0; index < length; index++) putOnSide(node.set, load<u8>(order + index), 0);
}

function tryOrder(search: Search, feature: u32, cells: usize, occupiedCount: u32, order: usize, length: u32): void {
  const taken = bestPrefix(search, cells, order, length, 1);
  if (taken) keepSubset(search, feature, occupiedCount, order, taken);
}

function heaviestSlot(search: Search): u32 {
  let best: u32 = 0;
  for (let slot: u32 = 1; slot < search.slotCount; slot++) {
    if (load<i64>(search.slotTotals + slot * 8) > load<i64>(search.slotTotals + best * 8)) best = slot;
  }
  return best;
}

function insertSorted(search: Search, length: u32, bin: u32, key: f64): void {
  let place = length;
  for (; place > 0 && load<f64>(search.keys + (place - 1) * 8) > key; place--) {
    store<f64>(search.keys + place * 8, load<f64>(search.keys + (place - 1) * 8));
    store<u8>(search.order + place, load<u8>(search.order + place - 1));
  }
  store<f64>(search.keys + place * 8, key);
  store<u8>(search.order + place, bin);
}

/** Sorts the categories that have enough rows by mean gradient, or by their proportion of the node's majority class. */
function orderCommonCategories(search: Search, cells: usize, occupiedCount: u32): u32 {
  const plan = search.tree.plan;
  const stride = binBytes(search);
  const mainSlot = heaviestSlot(search);
  let length: u32 = 0;
  for (let index: u32 = 0; index < occupiedCount; index++) {
    const bin: u32 = load<u8>(search.occupied + index);
    const cell = cells + bin * stride;
    let packed: i64 = 0;
    for (let at: u32 = search.slotCount ? 0 : 8; at < stride; at += 8) packed += load<i64>(cell + at);
    if ((u32(packed) & plan.countMask) < plan.minCategoryRows) continue;
    insertSorted(search, length++, bin, f64(load<i64>(cell + mainSlot * 8)) / (plan.weightOf(packed) + plan.l2));
  }
  return length;
}

function reverse(order: usize, length: u32): void {
  for (let low = order, high = order + length - 1; low < high; low++, high--) {
    const bin = load<u8>(low);
    store<u8>(low, load<u8>(high));
    store<u8>(high, bin);
  }
}

/**
 * Finds the best categorical split. Sorting rare categories by their own targets would overfit, so they stay together
 * at either end of the order. Each category is also tried alone against the rest, as with one-hot encoding.
 */
export function splitCategories(search: Search, feature: u32, cells: usize, occupiedCount: u32): void {
  const common = orderCommonCategories(search, cells, occupiedCount);
  tryOrder(search, feature, cells, occupiedCount, search.order, common);
  if (common == occupiedCount && search.slotCount <= 2) return;
  if (common < occupiedCount) {
    reverse(search.order, common);
    tryOrder(search, feature, cells, occupiedCount, search.order, common);
  }
  for (let index: u32 = 0; index < occupiedCount; index++) {
    tryOrder(search, feature, cells, occupiedCount, search.occupied + index, 1);
  }
}
