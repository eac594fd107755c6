// A split's gain is the sum of its children's leaf gains minus the node's own, in units of weight × impurity.
import { CELL_BYTES, Objective, Search } from '../common/records';

function classTerm(weight: f64, total: f64, entropy: bool): f64 {
  if (!entropy) return weight * weight;
  return weight > 0 ? weight * Math.log2(weight / total) : 0;
}

/**
 * Returns the node's gain as a leaf: G² / (H + l2) for gradients, or else weight × negated impurity, up to a constant.
 */
export function leafGain(search: Search): f64 {
  const plan = search.tree.plan;
  const total = plan.weightOf(search.node.packedWeight);
  if (!search.slotCount) return (f64(search.node.gradient) * f64(search.node.gradient)) / (total + plan.l2);
  const entropy = plan.objective == Objective.Entropy;
  let sum: f64 = 0;
  for (let slot: u32 = 0; slot < search.slotCount; slot++) {
    sum += classTerm(plan.weightOf(load<i64>(search.slotTotals + slot * 8)), total, entropy);
  }
  return entropy ? sum : sum / total;
}

function isAgainst(search: Search, leftStep: f64, rightStep: f64): bool {
  return search.direction != 0 && f64(search.direction) * (rightStep - leftStep) < 0;
}

function bestGradientPrefix(search: Search, cells: usize, order: usize, length: u32, shortest: u32): u32 {
  const node = search.node;
  const plan = search.tree.plan;
  const countMask = plan.countMask;
  const weightMask = ~i64(countMask);
  const fewest = plan.minRows;
  const most = (u32(node.packedWeight) & countMask) - fewest;
  const totalGradient = node.gradient;
  const totalWeight = node.packedWeight & weightMask;
  const l2 = plan.l2;
  const minWeight = search.tree.minWeight + l2;
  let best = search.bestGain;
  let bestLength: u32 = 0;
  let gradient: i64 = 0;
  let packed: i64 = 0;
  for (let taken: u32 = 1; taken <= length; taken++) {
    const cell = cells + u32(load<u8>(order + taken - 1)) * CELL_BYTES;
    gradient += load<i64>(cell);
    packed += load<i64>(cell, 8);
    const left = f64(gradient);
    const right = f64(totalGradient - gradient);
    const leftWeight = f64(packed & weightMask) + l2;
    const rightWeight = f64(totalWeight - (packed & weightMask)) + l2;
    const numerator = left * left * rightWeight + right * right * leftWeight;
    const denominator = leftWeight * rightWeight;
    if (numerator <= best * denominator) continue;
    const count = u32(packed) & countMask;
    if (taken < shortest || count < fewest || count > most) continue;
    if (leftWeight < minWeight || rightWeight < minWeight) continue;
    if (isAgainst(search, left / leftWeight, right / rightWeight)) continue;
    best = numerator / denominator;
    bestLength = taken;
    node.leftGradient = gradient;
    node.leftPackedWeight = packed;
  }
  search.bestGain = best;
  return bestLength;
}

/**
 * Records the split that sends rows with these sums left, if it is the best so far. It makes the same tests as
 * `bestGradientPrefix`.
 */
export function offerSide(search: Search, gradient: i64, packed: i64): bool {
  const node = search.node;
  const plan = search.tree.plan;
  const left = f64(gradient);
  const right = f64(node.gradient - gradient);
  const leftWeight = plan.weightOf(packed) + plan.l2;
  const rightWeight = plan.weightOf(node.packedWeight - packed) + plan.l2;
  const numerator = left * left * rightWeight + right * right * leftWeight;
  const denominator = leftWeight * rightWeight;
  if (numerator <= search.bestGain * denominator) return false;
  if (min(u32(packed) & plan.countMask, u32(node.packedWeight - packed) & plan.countMask) < plan.minRows) return false;
  if (min(leftWeight, rightWeight) < search.tree.minWeight + plan.l2) return false;
  if (isAgainst(search, left / leftWeight, right / rightWeight)) return false;
  search.bestGain = numerator / denominator;
  node.leftGradient = gradient;
  node.leftPackedWeight = packed;
  return true;
}

function classGain(search: Search, leftWeight: f64, rightWeight: f64): f64 {
  const plan = search.tree.plan;
  const entropy = plan.objective == Objective.Entropy;
  const weightMask = ~i64(plan.countMask);
  const lefts = search.slotLefts;
  const totals = search.slotTotals;
  let leftSum: f64 = 0;
  let rightSum: f64 = 0;
  for (let at: u32 = 0, end = search.slotCount * 8; at < end; at += 8) {
    const left = load<i64>(lefts + at);
    leftSum += inline.always(classTerm(f64(left & weightMask), leftWeight, entropy));
    rightSum += inline.always(classTerm(f64((load<i64>(totals + at) - left) & weightMask), rightWeight, entropy));
  }
  return entropy ? leftSum + rightSum : leftSum / leftWeight + rightSum / rightWeight;
}

function bestClassPrefix(search: Search, cells: usize, order: usize, length: u32, shortest: u32): u32 {
  const node = search.node;
  const plan = search.tree.plan;
  const stride = search.slotCount * 8;
  const lefts = search.slotLefts;
  for (let at: u32 = 0; at < stride; at += 8) store<i64>(lefts + at, 0);
  let bestLength: u32 = 0;
  let packed: i64 = 0;
  for (let taken: u32 = 1; taken <= length; taken++) {
    const bin = cells + u32(load<u8>(order + taken - 1)) * stride;
    for (let at: u32 = 0; at < stride; at += 8) {
      const weight = load<i64>(bin + at);
      packed += weight;
      store<i64>(lefts + at, load<i64>(lefts + at) + weight);
    }
    const rest = node.packedWeight - packed;
    if ((u32(rest) & plan.countMask) < plan.minRows) break;
    if (taken < shortest || (u32(packed) & plan.countMask) < plan.minRows) continue;
    const leftWeight = plan.weightOf(packed);
    const rightWeight = plan.weightOf(rest);
    if (leftWeight < search.tree.minWeight || rightWeight < search.tree.minWeight) continue;
    const gain = classGain(search, leftWeight, rightWeight);
    if (gain <= search.bestGain) continue;
    search.bestGain = gain;
    bestLength = taken;
    node.leftPackedWeight = packed;
  }
  return bestLength;
}

/**
 * Scans the splits that send a prefix of the bins in `order` left, from `shortest` bins on, and the rest of the node
 * right. Records the best one's gain and sums and returns its length, or returns 0 if none beats the best split so far.
 */
export function bestPrefix(search: Search, cells: usize, order: usize, length: u32, shortest: u32): u32 {
  if (search.slotCount) return bestClassPrefix(search, cells, order, length, shortest);
  return bestGradientPrefix(search, cells, order, length, shortest);
}

/**
 * Returns the side with more rows. It is the default direction for missing values when the node had none in training.
 */
export function largerSide(search: Search): u32 {
  const countMask = search.tree.plan.countMask;
  return u32((u32(search.node.leftPackedWeight) & countMask) * 2 < (u32(search.node.packedWeight) & countMask));
}
