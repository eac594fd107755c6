export const TILE_ROWS: usize = 32;
/** A strip holds one double for each row of a tile: one column's values, or one output's margins. */
export const STRIP_BYTES: usize = TILE_ROWS * 8;

/**
 * The design matrix, which design/design-matrix.ts writes. Dense columns are numbered before sparse ones. Rows are
 * padded to whole tiles, and a padding row has weight 0.
 */
@unmanaged
export class Design {
  tileCount: usize;
  denseWidth: usize;
  /** The number of dense and sparse columns together. */
  width: usize;
  /**
   * f64 `[tileCount, denseCapacity, TILE_ROWS]`. A tile stays in the cache between computing its margins and its
   * gradient.
   */
  tiles: usize;
  denseCapacity: usize;
  /** The sparse columns in CSR form: u32 row starts, u32 column numbers and f64 values. */
  rowStarts: usize;
  columns: usize;
  values: usize;

  @inline tile(index: usize): usize {
    return this.tiles + index * this.denseCapacity * STRIP_BYTES;
  }

  @inline rowStart(row: usize): usize {
    return load<u32>(this.rowStarts + (row << 2));
  }

  @inline column(entry: usize): usize {
    return load<u32>(this.columns + (entry << 2));
  }

  @inline value(entry: usize): f64 {
    return load<f64>(this.values + (entry << 3));
  }
}

/** Returns the index at which a task's part of `count` items begins. */
export function shareStart(task: usize, taskCount: usize, count: usize): usize {
  return <usize>((<u64>task * <u64>count) / <u64>taskCount);
}
