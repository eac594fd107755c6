export const TILE_ROWS: usize = 32;

/** Values are f32. Widths are padded to multiples of 8 with units whose weights and activations stay 0. */
@unmanaged
export class Layer {
  inputWidth: usize;
  width: usize;
  /** The width without padding. */
  units: usize;
  /** The byte offset of the `[inputWidth + 1, width]` weights, biases last, in the parameter vector. */
  weights: usize;
  /** The byte offset of the layer's `[TILE_ROWS, inputWidth]` input in a thread's scratch space. Its output follows. */
  input: usize;

  @inline biases(): usize {
    return this.weights + ((this.inputWidth * this.width) << 2);
  }

  @inline output(): usize {
    return this.input + ((TILE_ROWS * this.inputWidth) << 2);
  }
}

/** neural/backpropagation.ts writes this record, followed by one `Layer` per layer. */
@unmanaged
export class Network {
  layerCount: usize;
  activation: i32;
  /** The layers' weights, `denseBytes` in all, then the first layer's `[sparse columns, width]`. */
  parameters: usize;
  denseBytes: usize;
  /** `[tasks, denseBytes]`: each task's partial gradient. */
  partials: usize;
  /** f64 `[tasks]` */
  losses: usize;
  /** `[threads, scratchBytes]` */
  scratch: usize;
  scratchBytes: usize;
  /** `[rows of a batch, width]`: the gradient at the first layer's pre-activations. */
  firstSlopes: usize;
  /** `[rows, inputWidth]` */
  dense: usize;
  /** The sparse inputs in CSR form: u32 row starts, u32 columns and f32 values. */
  rowStarts: usize;
  columns: usize;
  values: usize;
  targets: usize;
  rowWeights: usize;

  @inline layer(index: usize): Layer {
    return changetype<Layer>(changetype<usize>(this) + offsetof<Network>() + index * offsetof<Layer>());
  }

  @inline rowStart(row: usize): usize {
    return load<u32>(this.rowStarts + (row << 2));
  }

  /** Returns the byte offset of the weights of an entry's column, among those of the sparse columns. */
  @inline lineOf(entry: usize, width: usize): usize {
    return (<usize>load<u32>(this.columns + (entry << 2)) * width) << 2;
  }
}

/** A batch is a list of u32 row numbers. */
export function rowAt(batch: usize, index: usize): usize {
  return load<u32>(batch + (index << 2));
}
