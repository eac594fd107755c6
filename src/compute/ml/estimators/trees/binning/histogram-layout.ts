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
export function histogramLayout(bins: BinnedMatrix, drawn: number, countedClasses: number): HistogramLayout {
  const { features, denseCount, rowCount } = bins;
  const binLimit = 1 + features.reduce((most, feature) => Math.max(most, binCount(feature)), 1);
  const denseBytes = denseCount * binLimit * CELL_BYTES;
  const sparseCells = features.slice(denseCount).reduce((sum, { thresholds }) => sum + thresholds.length, 0);
  const sparseBytes = sparseCells * CELL_BYTES;
  const never = rowCount + 1;
  const none = { binLimit, histogramBytes: 0, minHistogramRows: never, minDrawnRows: never };
  if (countedClasses > 0 || denseBytes > MAX_DENSE_BYTES || features.length === 0) return none;

  const drawsMany = drawn * (features.length > 2 * denseCount ? 4 : 2) >= features.length;
  if (drawsMany && sparseBytes <= MAX_SPARSE_BYTES) {
    const sparseRows = Math.ceil((sparseCells * rowCount) / (CELLS_PER_ENTRY * bins.sparseEntries.length + 1));
    return { ...none, histogramBytes: denseBytes + sparseBytes, minHistogramRows: Math.max(binLimit, sparseRows) };
  }
  const readsRows = denseCount > 0 && drawn * MAX_BYTES_PER_DRAWN_FEATURE >= denseCount;
  return readsRows ? { ...none, histogramBytes: denseBytes, minDrawnRows: binLimit } : none;
}
