import { draw } from './random';
import { CELL_BYTES, Search, Tree, firstAtLeast } from './records';

/** Samples rows with or without replacement, and writes each row's number of draws to `spareRows`. */
function countDraws(tree: Tree, seed: u32): void {
  const plan = tree.plan;
  const counts = tree.spareRows;
  const active = plan.activeCount;
  const allActive = active == plan.bins.rowCount;
  memory.fill(counts, 0, plan.bins.rowCount * 4);
  if (plan.withReplacement) {
    for (let index: u32 = 0; index < plan.sampleSize; index++) {
      const chosen = inline.always(draw(seed, index, active));
      const at = counts + (allActive ? chosen : load<u32>(plan.activeRows + chosen * 4)) * 4;
      store<u32>(at, load<u32>(at) + 1);
    }
    return;
  }
  for (let index: u32 = 0, wanted = plan.sampleSize; index < active; index++) {
    const taken = u32(inline.always(draw(seed, index, active - index)) < wanted);
    store<u32>(counts + load<u32>(plan.activeRows + index * 4) * 4, taken);
    wanted -= taken;
  }
}

/**
 * Lists the sampled rows and then the out-of-bag rows, and returns the number of distinct sampled rows. A row that the
 * bootstrap draws several times has its cell multiplied.
 */
export function sampleRows(tree: Tree, seed: u32): u32 {
  const plan = tree.plan;
  const rowCount = plan.bins.rowCount;
  const rows = tree.rows;
  if (!plan.withReplacement && plan.sampleSize == rowCount) {
    memory.copy(rows, plan.activeRows, rowCount * 4);
    return rowCount;
  }
  countDraws(tree, seed);
  let size: u32 = 0;
  for (let row: u32 = 0; row < rowCount; row++) {
    store<u32>(rows + size * 4, row);
    store<u32>(rows + (rowCount - 1 - (row - size)) * 4, row);
    size += u32(load<u32>(tree.spareRows + row * 4) != 0);
  }
  if (plan.withReplacement) repeatCells(tree, size);
  return size;
}

function repeatCells(tree: Tree, size: u32): void {
  const hasGradients = !tree.plan.countsClasses;
  for (let index: u32 = 0; index < size; index++) {
    const row = load<u32>(tree.rows + index * 4);
    const repeats = i64(load<u32>(tree.spareRows + row * 4));
    const cell = tree.cells + row * CELL_BYTES;
    if (hasGradients) store<i64>(cell, load<i64>(cell) * repeats);
    store<i64>(cell, load<i64>(cell, 8) * repeats, 8);
  }
}

/**
 * Samples the tree's features (colsampleByTree). The list starts out holding all features, so that case needs no work.
 */
export function sampleFeatures(tree: Tree, seed: u32): void {
  const count = tree.plan.bins.featureCount;
  const wanted = tree.plan.featuresPerTree;
  for (let feature: u32 = 0, taken: u32 = 0; wanted < count && taken < wanted; feature++) {
    if (draw(seed, feature, count - feature) < wanted - taken) store<u32>(tree.features + taken++ * 4, feature);
  }
  tree.denseCount = firstAtLeast(tree.features, 0, wanted, tree.plan.bins.denseCount);
}

function swapFeatures(search: Search, a: u32, b: u32): void {
  const feature = load<u32>(search.features + a * 4);
  store<u32>(search.features + a * 4, load<u32>(search.features + b * 4));
  store<u32>(search.features + b * 4, feature);
}

/** Continues a Fisher-Yates shuffle of the features over indices `first` .. `end - 1`. */
export function drawFeatures(search: Search, first: u32, end: u32): void {
  const count = search.tree.plan.featuresPerTree;
  for (let place = first; place < end; place++) {
    const other = place + draw(search.node.seed, place + 2, count - place);
    store<u32>(search.swaps + place * 4, other);
    swapFeatures(search, place, other);
  }
}

export function restoreFeatures(search: Search, drawn: u32): void {
  for (let place = drawn; place > 0; place--)
    swapFeatures(search, place - 1, load<u32>(search.swaps + (place - 1) * 4));
}
