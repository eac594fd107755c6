import { splitCategories } from './category-split';
import {
  clearColumn,
  fillDenseColumn,
  fillSparseColumn,
  gatherCells,
  listSeen,
  totalClasses,
} from '../histograms/column-histogram';
import { buildDrawnHistogram, listOccupied } from '../histograms/histogram';
import { leafGain } from './impurity';
import { splitCategoriesAtRandom, splitCellsAtRandom, splitNumbersAtRandom, splitRowsAtRandom } from './random-split';
import {
  CATEGORY_RULE,
  CELL_BYTES,
  LEAF_RULE,
  Node,
  Objective,
  Plan,
  SET_BYTES,
  Search,
  Tree,
  drawnFeature,
} from '../common/records';
import { drawFeatures, restoreFeatures } from '../common/sampling';
import { groupSparseEntries } from '../histograms/sparse-columns';
import { copySparseColumn, skipHopeless } from '../histograms/sparse-histogram';
import { prefersColumns, scanSparseColumn } from './sparse-scan';
import { splitNumbers } from './threshold-split';

/** An improvement below this fraction of the parent's leaf gain is rounding error. */
const ROUNDING: f64 = 1e-14;

export function maySplit(plan: Plan, node: Node): bool {
  if (node.depth >= plan.maxDepth || node.size < 2) return false;
  if ((u32(node.packedWeight) & plan.countMask) < 2 * plan.minRows) return false;
  if (plan.objective != Objective.PositiveShare) return true;
  return node.gradient != 0 && node.gradient != (node.packedWeight & ~i64(plan.countMask));
}

function tryFeature(search: Search, feature: u32, cells: usize, occupiedCount: u32): void {
  if (occupiedCount < 2) return;
  search.varied = true;
  const plan = search.tree.plan;
  if (load<u8>(plan.bins.isCategorical + feature)) {
    if (plan.randomSplits) splitCategoriesAtRandom(search, feature, cells, occupiedCount);
    else splitCategories(search, feature, cells, occupiedCount);
  } else if (plan.randomSplits) splitNumbersAtRandom(search, feature, cells, occupiedCount);
  else splitNumbers(search, feature, cells, occupiedCount);
}

function tryColumn(search: Search, feature: u32): void {
  const occupiedCount = listSeen(search);
  tryFeature(search, feature, search.column, occupiedCount);
  clearColumn(search, occupiedCount);
}

/** A random threshold on gradients needs only the sum of the rows below it, and no list of bins. */
function needsOneSum(search: Search, feature: u32): bool {
  const plan = search.tree.plan;
  return plan.randomSplits != 0 && !search.slotCount && !load<u8>(plan.bins.isCategorical + feature);
}

function tryFeatures(search: Search, first: u32, end: u32): void {
  const plan = search.tree.plan;
  const denseCount = plan.bins.denseCount;
  let histogram = search.node.histogram;
  const hasSparse = plan.bins.featureCount > denseCount;
  const keepsSparse = hasSparse && histogram != 0;
  const scansColumns = hasSparse && !keepsSparse && prefersColumns(search, first, end);
  if (hasSparse && !keepsSparse && !scansColumns) groupSparseEntries(search, first, end);
  if (search.node.size >= plan.minDrawnRows) {
    buildDrawnHistogram(search, first, end);
    histogram = search.histograms;
  }
  for (let place = first, item: u32 = 1; place < end; place++) {
    if (keepsSparse && search.varied) place = skipHopeless(search, place, end);
    if (place == end) break;
    const feature = inline.always(drawnFeature(search, place));
    search.direction = plan.directionOf(feature);
    if (feature >= denseCount && keepsSparse) {
      copySparseColumn(search, feature);
      tryColumn(search, feature);
    } else if (feature >= denseCount && scansColumns) {
      if (scanSparseColumn(search, feature)) tryColumn(search, feature);
    } else if (feature >= denseCount) {
      const itemsEnd = load<u32>(search.sparseCursors + feature * 4);
      store<u32>(search.sparseCursors + feature * 4, 0);
      if (itemsEnd == item) continue;
      fillSparseColumn(search, feature, item, itemsEnd);
      tryColumn(search, feature);
      item = itemsEnd;
    } else if (histogram) {
      const cells = histogram + plan.cellsOf(feature);
      const cellCount = (plan.cellsOf(feature + 1) - plan.cellsOf(feature)) / CELL_BYTES;
      if (needsOneSum(search, feature)) splitCellsAtRandom(search, feature, cells, cellCount);
      else tryFeature(search, feature, cells, listOccupied(search, cells, cellCount));
    } else if (needsOneSum(search, feature)) {
      splitRowsAtRandom(search, feature);
    } else {
      fillDenseColumn(search, feature);
      tryColumn(search, feature);
    }
  }
}

/**
 * Samples more features while all sampled so far are constant in the node, so that an unlucky sample does not end a
 * branch.
 */
function tryDrawnFeatures(search: Search): void {
  const plan = search.tree.plan;
  let drawn: u32 = 0;
  while (!search.varied && drawn < plan.featuresPerTree) {
    const end = min(plan.featuresPerTree, drawn + plan.featuresPerNode);
    drawFeatures(search, drawn, end);
    tryFeatures(search, drawn, end);
    drawn = end;
  }
  restoreFeatures(search, drawn);
}

/** Writes the best split into the node, and tells whether there is one. */
export function findSplit(tree: Tree, search: Search, node: Node): bool {
  const plan = tree.plan;
  if (!maySplit(plan, node)) return false;
  search.tree = tree;
  search.node = node;
  search.marked = false;
  search.varied = false;
  if (plan.countsClasses) {
    search.slotCount = totalClasses(tree, search, node);
    if (search.slotCount < 2) return false;
  } else if (!node.histogram && (node.size < plan.minDrawnRows || plan.bins.featureCount > plan.bins.denseCount)) {
    gatherCells(tree, search, node);
  }
  const parentGain = leafGain(search);
  search.bestGain = parentGain + max(abs(parentGain) * ROUNDING, plan.minGain * plan.weightOf(node.packedWeight));
  if (plan.featuresPerNode < plan.featuresPerTree) tryDrawnFeatures(search);
  else tryFeatures(search, 0, plan.featuresPerTree);
  if (node.rule == LEAF_RULE) return false;
  node.gain = (search.bestGain - parentGain) / plan.weightScale;
  if (node.rule != CATEGORY_RULE) {
    v128.store(node.set, v128.load(plan.thresholdSets + node.rule * SET_BYTES));
    v128.store(node.set, v128.load(plan.thresholdSets + node.rule * SET_BYTES, 16), 16);
  }
  return true;
}
