/**
 * What turns stored rows into the input of the dense layers. neural/training/encoder.ts writes this record. Values are
 * f32, and sizes and offsets are in bytes and multiples of 16.
 */
@unmanaged
export class Encoder {
  parameters: usize;
  gradient: usize;
  /** `[rows, denseBytes]` */
  dense: usize;
  denseBytes: usize;
  /** The sparse inputs in CSR form: u32 row starts, u32 columns and f32 values. */
  rowStarts: usize;
  columns: usize;
  values: usize;
  /** The offset of the `[sparse columns, lineBytes]` table among the parameters. */
  table: usize;
  lineBytes: usize;
  /** u32 `[sparse columns]`: the offset in an encoded row to which each column's line is added. */
  places: usize;
  /** The offset of the periodic embeddings among the parameters. */
  waves: usize;
  /** u32 `[numbers with a periodic embedding]`: the index of each among the dense inputs. */
  waveInputs: usize;
  /** `[rows of a batch, rowBytes]`: the encoded rows, and the gradient with respect to them. */
  encoded: usize;
  slopes: usize;
  rowBytes: usize;

  @inline rowStart(row: usize): usize {
    return load<u32>(this.rowStarts + (row << 2));
  }

  /** Returns the offset of the line of an entry's column, among the parameters. */
  @inline lineOf(entry: usize): usize {
    return this.table + <usize>load<u32>(this.columns + (entry << 2)) * this.lineBytes;
  }

  @inline placeOf(entry: usize): usize {
    return load<u32>(this.places + ((<usize>load<u32>(this.columns + (entry << 2))) << 2));
  }
}

/** A batch is a list of u32 row numbers. */
export function rowAt(batch: usize, index: usize): usize {
  return load<u32>(batch + (index << 2));
}
