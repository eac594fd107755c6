import type { Arena } from '../../../wasm/arena.js';
import { CONSTANTS, RECORDS } from '../../../wasm/generated/trees.js';
import { writeRecord } from '../../../wasm/record.js';
import type { Plan } from './plan.js';
import type { TreeCapacity } from './tree-pack.js';

const { BINS, BLOCK_ROWS, CELL_BYTES, NODE_BYTES, RANGE_BYTES } = CONSTANTS;

export function treeCapacity({ maxDepth, maxLeaves, sampleSize, countedClasses, bins }: Plan): TreeCapacity {
  const leaves = Math.min(2 ** maxDepth, maxLeaves, sampleSize);
  return {
    nodes: 2 * leaves - 1,
    sets: bins.features.some(({ codes }) => codes > 0) ? leaves : 0,
    entries: Math.min(leaves * Math.max(1, countedClasses), sampleSize),
  };
}

function countUp(arena: Arena, length: number): Uint32Array {
  const numbers = arena.allocate(Uint32Array, length);
  for (let at = 0; at < length; at++) numbers[at] = at;
  return numbers;
}

/** Allocates the kernels' `Tree`. */
export function allocateTree(arena: Arena, plan: Plan): number {
  const { rowCount } = plan.bins;
  return writeRecord(arena, RECORDS.Tree, {
    plan: plan.record,
    rows: arena.allocate(Uint32Array, rowCount),
    spareRows: arena.allocate(Uint32Array, rowCount),
    cells: arena.allocate(Uint8Array, rowCount * CELL_BYTES),
    nodes: arena.allocate(Uint8Array, treeCapacity(plan).nodes * NODE_BYTES),
    ranges: plan.hasDirections ? arena.allocate(Uint8Array, treeCapacity(plan).nodes * RANGE_BYTES) : 0,
    features: countUp(arena, plan.bins.features.length),
  });
}

/** The depth is logarithmic, because each histogram on the stack covers at most half the rows of the previous one. */
function stackDepth({ maxDepth, sampleSize, minHistogramRows }: Plan): number {
  return 2 + Math.min(maxDepth, Math.max(0, Math.ceil(Math.log2(sampleSize / minHistogramRows))));
}

/** Allocates the kernels' `Search`. */
export function allocateSearch(arena: Arena, plan: Plan, histogramCount = stackDepth(plan)): number {
  const { bins, countedClasses, histogramBytes, sampleSize, minHistogramRows } = plan;
  const featureCount = bins.features.length;
  const hasSparse = featureCount > bins.denseCount;
  const gathersAnyNode = hasSparse || plan.fitsResiduals || plan.maxLeaves < Infinity;
  const gatheredRows = gathersAnyNode ? sampleSize : Math.min(sampleSize, minHistogramRows, plan.minDrawnRows);
  return writeRecord(arena, RECORDS.Search, {
    histograms: arena.allocate(Uint8Array, histogramCount * histogramBytes),
    rowBlock: arena.allocate(Uint8Array, histogramBytes > 0 ? BLOCK_ROWS * (bins.denseCount + 2 * CELL_BYTES) : 0),
    nodeCells: arena.allocate(Uint8Array, (gatheredRows + 1) * CELL_BYTES).byteOffset + CELL_BYTES,
    column: arena.allocate(BigInt64Array, BINS * Math.max(2, countedClasses) + 1),
    seen: arena.allocate(Uint8Array, BINS),
    occupied: arena.allocate(Uint8Array, BINS + 1),
    order: arena.allocate(Uint8Array, BINS),
    keys: arena.allocate(Float64Array, BINS),
    features: countUp(arena, featureCount),
    swaps: arena.allocate(Uint32Array, featureCount),
    classSlots: arena.allocate(Uint32Array, countedClasses),
    slotClasses: arena.allocate(Uint32Array, countedClasses),
    slotTotals: arena.allocate(BigInt64Array, countedClasses),
    slotLefts: arena.allocate(BigInt64Array, countedClasses),
    sparseCursors: arena.allocate(Uint32Array, featureCount),
    sparseItems: arena.allocate(Uint32Array, 2 * (bins.sparseEntries.length + 1)),
    rowMarks: arena.allocate(Uint32Array, hasSparse ? bins.rowCount : 0),
  });
}
