// These are the splits of extremely randomized trees (extra trees). Random draws depend only on the node and the
// feature.
import { keepSubset } from './category-split';
import { bestPrefix, largerSide, offerSide } from './impurity';
import { draw, hash } from '../common/random';
import { BINS, CELL_BYTES, MISSING, Search } from '../common/records';

function seedOf(search: Search, feature: u32): u32 {
  return hash(~search.node.seed, feature);
}

function keepRule(search: Search, feature: u32, cut: u32, missingSide: u32): void {
  search.node.feature = feature;
  search.node.rule = cut * 2 + missingSide;
}

/**
 * Draws the last bin that goes left. It is `highest` only if the node has missing values, which then go right alone and
 * may step either way.
 */
function drawCut(search: Search, feature: u32, lowest: u32, highest: u32, missing: u32): u32 {
  const cut = lowest + inline.always(draw(inline.always(seedOf(search, feature)), 0, highest - lowest + missing));
  if (cut == highest) search.direction = 0;
  return cut;
}

/**
 * Tries one random bin edge within the node's range, or missing values against the rest. Missing values take the better
 * side.
 */
export function splitNumbersAtRandom(search: Search, feature: u32, cells: usize, occupiedCount: u32): void {
  const missing = u32(load<u8>(search.occupied) == MISSING);
  const numbers = search.occupied + missing;
  const count = occupiedCount - missing;
  const cut = drawCut(search, feature, load<u8>(numbers), load<u8>(numbers + count - 1), missing);
  let taken: u32 = 1;
  while (taken < count && u32(load<u8>(numbers + taken)) <= cut) taken++;
  if (bestPrefix(search, cells, numbers, taken, taken)) {
    keepRule(search, feature, taken == count ? BINS - 1 : cut, missing ? 1 : largerSide(search));
  }
  if (missing && taken < count && bestPrefix(search, cells, search.occupied, taken + 1, taken + 1)) {
    keepRule(search, feature, cut, 0);
  }
}

function offer(search: Search, left: v128): bool {
  return offerSide(search, i64x2.extract_lane(left, 0), i64x2.extract_lane(left, 1));
}

/** `below` sums the numbers up to `cut`, and `missing` the missing values. */
function tryCut(search: Search, feature: u32, cut: u32, highest: u32, below: v128, missing: v128): void {
  const hasMissing = v128.any_true(missing);
  search.varied = true;
  if (offer(search, below)) {
    keepRule(search, feature, cut == highest ? BINS - 1 : cut, hasMissing ? 1 : largerSide(search));
  }
  if (hasMissing && cut < highest && offer(search, i64x2.add(below, missing))) keepRule(search, feature, cut, 0);
}

/** Finds the split of `splitNumbersAtRandom` from a dense feature's `count` cells in a histogram. */
export function splitCellsAtRandom(search: Search, feature: u32, cells: usize, count: u32): void {
  let highest = count - 1;
  while (highest > 0 && !load<i64>(cells + highest * CELL_BYTES, 8)) highest--;
  if (highest == 0) return;
  let lowest: u32 = 1;
  while (!load<i64>(cells + lowest * CELL_BYTES, 8)) lowest++;
  const missing = v128.load(cells);
  if (lowest == highest && !v128.any_true(missing)) return;
  const cut = drawCut(search, feature, lowest, highest, u32(v128.any_true(missing)));
  let below = i64x2.splat(0);
  for (let bin = lowest; bin <= cut; bin++) below = i64x2.add(below, v128.load(cells + bin * CELL_BYTES));
  tryCut(search, feature, cut, highest, below, missing);
}

/** Sums the cells of the node's rows whose bin in `column` is at most `cut`. */
function sumUpTo(search: Search, column: usize, cut: u32): v128 {
  const limit = i8x16.splat(i8(cut));
  let rows = search.tree.rows + search.node.start * 4;
  let sum = i64x2.splat(0);
  for (let cell = search.nodeCells, end = rows + search.node.size * 4; rows < end; rows += 4, cell += CELL_BYTES) {
    sum = i64x2.add(sum, v128.and(v128.load(cell), i8x16.le_u(v128.load8_splat(column + load<u32>(rows)), limit)));
  }
  return sum;
}

/** Finds the split of `splitNumbersAtRandom` from the node's rows of a dense feature, without a histogram. */
export function splitRowsAtRandom(search: Search, feature: u32): void {
  const bins = search.tree.plan.bins;
  const column = bins.columns + feature * bins.rowCount;
  // Vector maxima need no branch. Of a bin b, the lanes hold b, -b and ~b, whose maxima give the highest bin, the lowest
  // that is not missing, and the lowest of all.
  const flips = i32x4.splat(0x00ffff00);
  const carries = i32x4.splat(0x00000100);
  let most = i64x2.splat(0);
  for (let rows = search.tree.rows + search.node.start * 4, end = rows + search.node.size * 4; rows < end; rows += 4) {
    most = i8x16.max_u(most, i8x16.add(v128.xor(v128.load8_splat(column + load<u32>(rows)), flips), carries));
  }
  const highest: u32 = i8x16.extract_lane_u(most, 0);
  const lowest = BINS - u32(i8x16.extract_lane_u(most, 1));
  const hasMissing = i8x16.extract_lane_u(most, 2) == 255;
  if (highest == 0 || (lowest == highest && !hasMissing)) return;
  const cut = drawCut(search, feature, lowest, highest, u32(hasMissing));
  const missing = hasMissing ? sumUpTo(search, column, MISSING) : i64x2.splat(0);
  tryCut(search, feature, cut, highest, i64x2.sub(sumUpTo(search, column, cut), missing), missing);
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
