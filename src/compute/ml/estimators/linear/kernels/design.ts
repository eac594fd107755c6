export const TILE_ROWS: usize = 32;
/** One double for each row of a tile: a column of it, or one output's margins. */
export const STRIP_BYTES: usize = TILE_ROWS * 8;

/**
 * The header that linear/design-matrix.ts writes. Dense columns are numbered before sparse ones.
 * Rows are padded to whole tiles, and a padding row weighs 0.
 */
@unmanaged
export class Design {
  tileCount: usize;
  denseWidth: usize;
  /** Dense and sparse columns together. */
  width: usize;
  /** f64 `[tileCount, denseCapacity, TILE_ROWS]`: a tile stays in cache from its margins to its gradient. */
  tiles: usize;
  denseCapacity: usize;
  /** Compressed rows: u32 starts, u32 column numbers and f64 values. */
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

/** Where a task's share of `count` items begins. */
export function shareStart(task: usize, taskCount: usize, count: usize): usize {
  return <usize>((<u64>task * <u64>count) / <u64>taskCount);
}
