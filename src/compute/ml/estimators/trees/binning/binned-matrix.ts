import { copyColumn, widthOf, type DenseBlock, type Matrix } from '../../../data/matrix.js';
import type { Compute } from '../../../wasm/compute.js';
import { RECORDS, treesModule } from '../../../wasm/generated/trees.js';
import { writeRecord } from '../../../wasm/record.js';
import { binOf, type BinFinder, type FeatureBins } from './binning.js';
import { chunkCount } from './kernel-arguments.js';

const CHUNK_ROWS = 16_384;

/** A feature matrix whose values are replaced by one-byte bin indices. It lives in the arena. */
export interface BinnedMatrix {
  /** Points to the kernels' `Bins`. */
  record: number;
  rowCount: number;
  /** Dense features come first. A tree refers to a feature by its index in this list. */
  features: readonly FeatureBins[];
  denseCount: number;
  /** The sparse features in CSR form. An entry is `feature << 8 | bin`; values in the same bin as zero are omitted. */
  sparseStarts: Uint32Array;
  sparseEntries: Uint32Array;
  zeroBins: Uint8Array;
}

/** Bins dense columns one at a time, so that only one is ever held as doubles. */
class DenseColumns {
  readonly bins: Uint8Array;
  private readonly values: Float64Array;
  private readonly thresholds: Float64Array;
  count = 0;

  constructor(
    private readonly compute: Compute,
    rowCount: number,
    capacity: number,
  ) {
    this.bins = compute.arena.allocate(Uint8Array, rowCount * capacity);
    this.values = compute.arena.allocate(Float64Array, rowCount);
    this.thresholds = compute.arena.allocate(Float64Array, 256);
  }

  /** Copies a column into the arena, where the kernels can read it. */
  stage(block: DenseBlock, column: number): Float64Array {
    copyColumn(block, column, this.values);
    return this.values;
  }

  addStaged({ thresholds, codes }: FeatureBins): void {
    const kernels = this.compute.load(treesModule);
    const { length, byteOffset } = this.values;
    const target = this.bins.byteOffset + this.count++ * length;
    if (codes > 0) return kernels.binCodes(length, byteOffset, codes, target);
    this.thresholds.fill(Infinity).set(thresholds);
    const tasks = chunkCount(length, CHUNK_ROWS);
    this.compute.parallel(
      kernels.binNumbers,
      tasks,
      CHUNK_ROWS,
      length,
      byteOffset,
      this.thresholds.byteOffset,
      target,
    );
  }
}

/**
 * Merges the sparse blocks into one CSR matrix, keeping the entries of `features` that are not in the same bin as zero.
 */
function binSparseRows(matrix: Matrix, features: readonly FeatureBins[], zeroBins: Uint8Array, { arena }: Compute) {
  const sources = matrix.blocks.flatMap((block, index) => {
    if (block.kind === 'dense') return [];
    const places = new Int32Array(block.width).fill(-1);
    features.forEach((feature, place) => feature.block === index && (places[feature.column] = place));
    return [{ rowStarts: block.rowStarts, indices: block.indices, values: block.values, places }];
  });
  const capacity = sources.reduce((sum, { rowStarts }) => sum + rowStarts[matrix.rowCount] - rowStarts[0], 0);
  const starts = arena.allocate(Uint32Array, sources.length > 0 ? matrix.rowCount + 1 : 0);
  const entries = arena.allocate(Uint32Array, capacity);
  // All thresholds go in one flat array, because following a pointer for each entry would miss the cache.
  const firsts = new Uint32Array(features.length + 1);
  features.forEach((feature, place) => (firsts[place + 1] = firsts[place] + feature.thresholds.length));
  const thresholds = new Float64Array(firsts[features.length]);
  features.forEach((feature, place) => thresholds.set(feature.thresholds, firsts[place]));
  let count = 0;
  for (let row = 0; row < starts.length - 1; row++) {
    for (const { rowStarts, indices, values, places } of sources) {
      for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
        const place = places[indices[at]];
        if (place < 0) continue;
        const bin = binOf(thresholds, values[at], firsts[place], firsts[place + 1]);
        if (bin !== zeroBins[place]) entries[count++] = (place << 8) | bin;
      }
    }
    starts[row + 1] = count;
  }
  return { starts, entries: entries.subarray(0, count) };
}

function assemble(
  matrix: Matrix,
  features: readonly FeatureBins[],
  dense: DenseColumns,
  compute: Compute,
): BinnedMatrix {
  const { rowCount } = matrix;
  const isCategorical = compute.arena.allocate(Uint8Array, features.length);
  const zeroBins = compute.arena.allocate(Uint8Array, features.length);
  features.forEach(({ codes, thresholds }, place) => {
    isCategorical[place] = Number(codes > 0);
    zeroBins[place] = binOf(thresholds, 0);
  });
  const sparse = binSparseRows(matrix, features, zeroBins, compute);
  const record = writeRecord(compute.arena, RECORDS.Bins, {
    rowCount,
    denseCount: dense.count,
    featureCount: features.length,
    columns: dense.bins,
    isCategorical,
    sparseStarts: sparse.starts,
    sparseEntries: sparse.entries,
    zeroBins,
  });
  return {
    record,
    rowCount,
    features,
    denseCount: dense.count,
    sparseStarts: sparse.starts,
    sparseEntries: sparse.entries,
    zeroBins,
  };
}

/** Finds the bin edges and bins the matrix, reading each dense column once. Constant columns are dropped. */
export function binForTraining(matrix: Matrix, finder: BinFinder, compute: Compute, minRows = 1): BinnedMatrix {
  const dense = new DenseColumns(
    compute,
    matrix.rowCount,
    widthOf(matrix.blocks.filter(({ kind }) => kind === 'dense')),
  );
  const hasSparse = matrix.blocks.some(({ kind }) => kind === 'sparse');
  const key = `bins ${hasSparse ? minRows : 1} ${finder.key}`;
  const kept = matrix.memo?.get(key) as { features: FeatureBins[]; bins: Uint8Array; count: number } | undefined;
  if (kept) {
    dense.bins.set(kept.bins);
    dense.count = kept.count;
    return assemble(matrix, kept.features, dense, compute);
  }
  const features: FeatureBins[] = [];
  matrix.blocks.forEach((source, block) => {
    if (source.kind !== 'dense') return;
    for (let column = 0; column < source.width; column++) {
      const found = finder.dense(dense.stage(source, column), source.feature(column).categories);
      if (!found) continue;
      features.push({ block, column, ...found });
      dense.addStaged(features[dense.count]);
    }
  });
  matrix.blocks.forEach((source, block) => {
    if (source.kind !== 'sparse') return;
    for (const [column, thresholds] of finder.sparse(source, minRows))
      features.push({ block, column, thresholds, codes: 0 });
  });
  // Only the latest binning is cached, so that a search over maxBins does not accumulate copies.
  matrix.memo?.clear();
  matrix.memo?.set(key, { features, bins: new Uint8Array(dense.bins), count: dense.count });
  return assemble(matrix, features, dense, compute);
}

/** `matrix` must have the blocks that `features` were learned from. */
export function binForPrediction(matrix: Matrix, features: readonly FeatureBins[], compute: Compute): BinnedMatrix {
  const denseCount = features.filter(({ block }) => matrix.blocks[block].kind === 'dense').length;
  const dense = new DenseColumns(compute, matrix.rowCount, denseCount);
  for (const feature of features) {
    const source = matrix.blocks[feature.block];
    if (source.kind !== 'dense') continue;
    dense.stage(source, feature.column);
    dense.addStaged(feature);
  }
  return assemble(matrix, features, dense, compute);
}
