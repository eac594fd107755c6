import type { SparseBlock } from '../../../data/matrix.js';
import type { Arena } from '../../../wasm/arena.js';
import { momentsOf, overflowError, spreadOf, type Column } from './column.js';
import type { Rows } from './rows.js';

/**
 * A column's running sums are adjacent, so that an entry costs one cache miss. Sums are relative to ORIGIN, its first
 * value.
 */
const [COUNT, ORIGIN, WEIGHT, SUM, SQUARES] = [0, 1, 2, 3, 4];
const TALLY_LENGTH = 5;
const UNUSED = -1;

/** A CSR matrix in the arena, indexed by the design's column numbers. */
export interface CompressedRows {
  rowStarts: Uint32Array;
  columns: Uint32Array;
  values: Float64Array;
}

/** Merges sparse blocks, keeping only the informative columns and the rows with positive weight. */
export class SparseColumns {
  readonly columns: Column[] = [];
  /** `places` maps a block's column index to its index in `columns`. */
  private readonly sources: { block: SparseBlock; places: Int32Array }[] = [];
  private entryCount = 0;

  constructor(
    private readonly rows: Rows,
    private readonly centered: boolean,
  ) {}

  add(block: SparseBlock, firstFeature: number): void {
    const tallies = tally(block, this.rows);
    const places = new Int32Array(block.width).fill(UNUSED);
    for (let index = 0, at = 0; index < block.width; index++, at += TALLY_LENGTH) {
      if (tallies[at + COUNT] === 0) continue;
      const column = this.describe(firstFeature + index, tallies, at);
      if (!Number.isFinite(column.deviation)) throw overflowError(`Feature "${block.feature(index).name}"`);
      if (spreadOf(column, this.centered) === 0) continue;
      places[index] = this.columns.push(column) - 1;
      this.entryCount += tallies[at + COUNT];
    }
    this.sources.push({ block, places });
  }

  compress(arena: Arena, firstColumn: number): CompressedRows {
    const { weights } = this.rows;
    const rowStarts = arena.allocate(Uint32Array, weights.length + 1);
    const columns = arena.allocate(Uint32Array, this.entryCount);
    const values = arena.allocate(Float64Array, this.entryCount);
    if (this.entryCount === 0) return { rowStarts, columns, values };
    const shifts = Float64Array.from(this.columns.map(({ shift }) => shift));
    for (let row = 0, stored = 0; row < weights.length; rowStarts[++row] = stored) {
      if (weights[row] === 0) continue;
      for (const { block, places } of this.sources) {
        for (let entry = block.rowStarts[row], end = block.rowStarts[row + 1]; entry < end; entry++) {
          const place = places[block.indices[entry]];
          if (place === UNUSED) continue;
          columns[stored] = firstColumn + place;
          values[stored++] = block.values[entry] - shifts[place];
        }
      }
    }
    return { rowStarts, columns, values };
  }

  /**
   * Computes a column's moments. Only a column with an entry in every row is shifted: any other would become dense, and
   * cannot have a large offset.
   */
  private describe(feature: number, tallies: Float64Array, at: number): Column {
    const full = tallies[at + COUNT] === this.rows.weightedCount;
    const share = full ? 1 : Math.min(tallies[at + WEIGHT], 1);
    const fromOrigin = tallies[at + SUM] / share;
    const entryMean = tallies[at + ORIGIN] + fromOrigin;
    const amongEntries = Math.max(tallies[at + SQUARES] - share * fromOrigin ** 2, 0);
    const { mean, deviation } = momentsOf(share * entryMean, amongEntries + share * (1 - share) * entryMean ** 2);
    return { feature, shift: full && this.centered ? mean : 0, mean, deviation };
  }
}

function tally({ width, rowStarts, indices, values }: SparseBlock, rows: Rows): Float64Array {
  const tallies = new Float64Array(width * TALLY_LENGTH);
  for (let row = 0; row < rows.count; row++) {
    const weight = rows.weights[row];
    if (weight === 0) continue;
    for (let entry = rowStarts[row], end = rowStarts[row + 1]; entry < end; entry++) {
      const at = indices[entry] * TALLY_LENGTH;
      if (tallies[at + COUNT]++ === 0) tallies[at + ORIGIN] = values[entry];
      const distance = values[entry] - tallies[at + ORIGIN];
      tallies[at + WEIGHT] += weight;
      tallies[at + SUM] += weight * distance;
      tallies[at + SQUARES] += weight * distance * distance;
    }
  }
  return tallies;
}
