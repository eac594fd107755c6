import { CONSTANTS } from '../../../wasm/generated/trees.js';
import type { BinnedMatrix } from './binned-matrix.js';
import { binCount } from './binning.js';

const { CELL_BYTES } = CONSTANTS;
const MAX_DENSE_BYTES = 8 * 2 ** 20;
const MAX_SPARSE_BYTES = 24 * 2 ** 20;
/** Above this many bytes of row per sampled feature, copying whole rows costs more than reading the sampled columns. */
const MAX_BYTES_PER_DRAWN_FEATURE = 16;
/** Grouping one sparse entry by feature costs about as much as scanning this many histogram cells. */
const CELLS_PER_ENTRY = 8;

export interface HistogramLayout {
  binLimit: number;
  /** Where each feature's cells begin in a histogram. A sparse feature's zero bin has no cell. */
  cellStarts: Uint32Array;
  /** The size of one histogram. It is 0 when every node reads one column at a time. */
  histogramBytes: number;
  minHistogramRows: number;
  minDrawnRows: number;
}

/**
 * Chooses how histograms are built. A large node reads whole rows from a row-major copy of the bins. If nodes sample
 * many features, it keeps a histogram of all features, and its larger child gets one by histogram subtraction. Other
 * nodes read one column at a time.
 */
export function histogramLayout(
  bins: BinnedMatrix,
  perTree: number,
  drawn: number,
  countedClasses: number,
): HistogramLayout {
  const { features, denseCount, rowCount } = bins;
  const binLimit = 1 + features.reduce((most, feature) => Math.max(most, binCount(feature)), 1);
  const cellStarts = new Uint32Array(features.length + 1);
  features.forEach((feature, place) => {
    cellStarts[place + 1] = cellStarts[place] + binCount(feature) + (place < denseCount ? 1 : -1);
  });
  const denseBytes = cellStarts[denseCount] * CELL_BYTES;
  const sparseCells = cellStarts[features.length] - cellStarts[denseCount];
  const denseRows = Math.ceil(cellStarts[denseCount] / Math.max(1, denseCount));
  const sparseBytes = sparseCells * CELL_BYTES;
  const never = rowCount + 1;
  const none = { binLimit, cellStarts, histogramBytes: 0, minHistogramRows: never, minDrawnRows: never };
  if (countedClasses > 0 || denseBytes > MAX_DENSE_BYTES || features.length === 0) return none;

  const readsRows = denseCount > 0 && drawn * MAX_BYTES_PER_DRAWN_FEATURE >= denseCount;
  // A full histogram covers only the tree's own dense features, but every sparse one.
  const covered = sparseCells === 0 && readsRows ? perTree : features.length;
  const drawsMany = drawn * (features.length > 2 * denseCount ? 4 : 2) >= covered;
  if (drawsMany && sparseBytes <= MAX_SPARSE_BYTES) {
    const sparseRows = Math.ceil((sparseCells * rowCount) / (CELLS_PER_ENTRY * bins.sparseEntries.length + 1));
    return { ...none, histogramBytes: denseBytes + sparseBytes, minHistogramRows: Math.max(2, denseRows, sparseRows) };
  }
  return readsRows ? { ...none, histogramBytes: denseBytes, minDrawnRows: binLimit } : none;
}
