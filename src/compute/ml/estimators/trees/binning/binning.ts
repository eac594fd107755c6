import type { SparseBlock } from '../../../data/matrix.js';
import type { Compute } from '../../../wasm/compute.js';
import { deriveSeed, Random } from '../../../data/random.js';
import { treesModule, type Kernels } from '../../../wasm/generated/trees.js';
import { findThresholds } from './thresholds.js';

/** A bin index is one byte and bin 0 holds missing values, which leaves this many bins. */
export const MAX_BINS = 255;
const SAMPLE_ROWS_PER_BIN = 128;
const MIN_SAMPLE_ROWS = 10_000;
/**
 * A sparse block with more used columns than this is wide, as text is. Its rare columns get few bins, or the histograms
 * would be far larger than the data.
 */
export const WIDE_COLUMNS = 1000;
export const WIDE_ENTRIES_PER_BIN = 100;

/** How the values of one feature map to bins. */
export interface FeatureBins {
  block: number;
  column: number;
  /**
   * The bin edges, ascending. Bin `b` holds the values above threshold `b - 2`, up to and including threshold `b - 1`.
   */
  thresholds: readonly number[];
  /** For a categorical feature, this many codes have a bin of their own, `code + 1`. It is 0 for a numeric feature. */
  codes: number;
}

export function binCount({ thresholds, codes }: FeatureBins): number {
  return codes || thresholds.length + 1;
}

/** Finds a value's bin by binary search. `first` and `end` select one feature's thresholds from a longer list. */
export function binOf(thresholds: ArrayLike<number>, value: number, first = 0, end = thresholds.length): number {
  let low = first;
  for (let high = end; low < high;) {
    const middle = (low + high) >> 1;
    if (thresholds[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low - first + 1;
}

/** Finds bin edges from the rows with positive weight. The row list and each dense column must be in the arena. */
export class BinFinder {
  /** Finders with the same key find the same bins in a matrix. */
  readonly key: string;
  private readonly sampleRows: Uint32Array;
  private readonly kernels: Kernels;
  private readonly range: Float64Array;

  constructor(
    private readonly rows: Uint32Array,
    private readonly maxBins: number,
    seed: number,
    compute: Compute,
  ) {
    this.key = [maxBins, seed, rows.length, rows.reduce(deriveSeed, 0)].join();
    this.kernels = compute.load(treesModule);
    this.range = compute.arena.allocate(Float64Array, 2);
    const size = Math.max(MIN_SAMPLE_ROWS, maxBins * SAMPLE_ROWS_PER_BIN);
    const random = new Random(seed);
    // The sample is systematic: one random row from each of `size` equal ranges.
    const pick = (_: unknown, index: number): number =>
      rows[Math.floor(((index + random.next()) * rows.length) / size)];
    this.sampleRows = rows.length <= size ? rows : Uint32Array.from({ length: size }, pick);
  }

  /** Returns a dense column's bins, or undefined if the column is constant. */
  dense(values: Float64Array, categories = 0): Pick<FeatureBins, 'thresholds' | 'codes'> | undefined {
    const { rows } = this;
    const missing = this.kernels.findRange(values.byteOffset, rows.byteOffset, rows.length, this.range.byteOffset);
    const [lowest, highest] = this.range;
    if (missing === rows.length || (lowest === highest && missing === 0)) return undefined;
    if (categories > 0) return { thresholds: [], codes: Math.min(categories, MAX_BINS) };
    return { thresholds: findThresholds(this.sample(values, lowest, highest), this.maxBins), codes: 0 };
  }

  /** Returns the bin edges of each non-constant column. In a wide block, a column also needs `minRows` entries. */
  sparse({ width, rowStarts, indices, values }: SparseBlock, minRows: number): Map<number, number[]> {
    const starts = new Uint32Array(width + 1);
    for (const row of this.rows) for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) starts[indices[at] + 1]++;
    const isWide = starts.reduce((used, count) => used + Math.sign(count), 0) > WIDE_COLUMNS;
    for (let column = 0; column < width; column++) starts[column + 1] += starts[column];
    const byColumn = new Float64Array(starts[width]);
    const cursors = starts.slice();
    for (const row of this.rows) {
      for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) byColumn[cursors[indices[at]]++] = values[at];
    }
    const found = new Map<number, number[]>();
    for (let column = 0; column < width; column++) {
      const count = starts[column + 1] - starts[column];
      if (count < (isWide ? minRows : 1)) continue;
      const entries = byColumn.subarray(starts[column], starts[column + 1]);
      const thresholds = findThresholds(
        entries,
        isWide ? this.wideBins(entries) : this.maxBins,
        this.rows.length - count,
      );
      if (thresholds.length > 0) found.set(column, thresholds);
    }
    return found;
  }

  /**
   * Returns the bin limit for a column of a wide block: one bin for zero, and at least one for each sign that occurs.
   */
  private wideBins(entries: Float64Array): number {
    const signs = Number(entries.some((value) => value < 0)) + 1;
    return Math.min(this.maxBins, signs + Math.ceil(entries.length / WIDE_ENTRIES_PER_BIN));
  }

  /**
   * Samples the non-missing values. A subsample also gets the minimum and maximum, or a rarely set flag could look
   * constant.
   */
  private sample(values: Float64Array, lowest: number, highest: number): Float64Array {
    const { sampleRows } = this;
    const sample = new Float64Array(sampleRows.length + 2);
    let size = 0;
    for (let index = 0; index < sampleRows.length; index++) {
      const value = values[sampleRows[index]];
      if (value === value) sample[size++] = value;
    }
    if (sampleRows === this.rows) return sample.subarray(0, size);
    sample.set([lowest, highest], size);
    return sample.subarray(0, size + 2);
  }
}
