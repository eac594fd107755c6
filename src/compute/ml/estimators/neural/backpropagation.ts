import type { Compute } from '../../wasm/compute.js';
import { CONSTANTS, ENUMS, RECORDS, neuralModule, type Kernels } from '../../wasm/generated/neural.js';
import { storeRecord } from '../../wasm/record.js';
import type { StoredInputs } from './inputs.js';
import type { Layout } from './layout.js';
import type { Activation } from './params.js';

export type Loss = keyof typeof ENUMS.Loss;

const { TILE_ROWS } = CONSTANTS;
const BYTES = Float32Array.BYTES_PER_ELEMENT;
const MAX_TASKS = 64;
const PARTIALS_BUDGET_BYTES = 256 * 2 ** 20;
/** A task of fewer multiplications than this is not worth handing to another thread. */
const SMALLEST_TASK = 100_000;
const CELLS_AN_UPDATE = 4096;
const UNITS_A_SPARSE_UPDATE = 16;

export interface Problem {
  layout: Layout;
  activation: Activation;
  loss: Loss;
  inputs: StoredInputs;
  targets: Float32Array;
  /** The row weights have a mean of 1 over `rows`. */
  rowWeights: Float32Array;
  /** The rows with positive weight. A mini-batch is a subarray of this array, which may be shuffled. */
  rows: Uint32Array;
}

/**
 * A network in the arena, valid until the enclosing scope ends. The division into tasks depends only on the data, so
 * results are the same on any number of threads.
 */
export class Backpropagation {
  readonly parameters: Float32Array;
  readonly gradient: Float32Array;
  /**
   * `[rows of the last batch, width]`: the gradient at the first layer's pre-activations. It is kept for sparse inputs
   * and for feature importances.
   */
  readonly firstSlopes: Float32Array;
  private readonly kernels: Kernels;
  private readonly losses: Float64Array;
  private readonly header: number;

  constructor(
    readonly compute: Compute,
    readonly problem: Problem,
    largestBatch: number,
    private readonly keepsFirstSlopes = problem.layout.sparseInputs > 0,
  ) {
    const { arena } = compute;
    const { layout } = problem;
    this.kernels = compute.load(neuralModule);
    this.parameters = arena.allocate(Float32Array, layout.length);
    this.gradient = arena.allocate(Float32Array, layout.length);
    this.firstSlopes = arena.allocate(Float32Array, keepsFirstSlopes ? largestBatch * layout.layers[0].width : 0);
    this.losses = arena.allocate(Float64Array, this.taskCountFor(largestBatch));
    this.header = this.writeHeader();
  }

  /**
   * Runs the forward and backward pass. Returns the batch's mean loss, and leaves the partial gradients for `finish`.
   */
  pass(batch: Uint32Array): number {
    const tasks = this.taskCountFor(batch.length);
    const args = [
      batch.byteOffset,
      batch.length,
      ENUMS.Loss[this.problem.loss],
      Number(this.keepsFirstSlopes),
    ] as const;
    this.compute.parallel(this.kernels.backpropagate, tasks, tasks, this.header, ...args);
    let sum = 0;
    for (let task = 0; task < tasks; task++) sum += this.losses[task];
    return sum;
  }

  /** Writes `gradient`, or, given a pointer to the kernels' `Adam`, takes a step of size `rate`. */
  finish(batch: Uint32Array, adam = 0, rate = 0): void {
    const { compute, kernels, header } = this;
    const { denseLength, sparseInputs, layers } = this.problem.layout;
    const outcome = [this.gradient.byteOffset, adam, rate] as const;
    const ranges = Math.ceil(denseLength / CELLS_AN_UPDATE);
    compute.parallel(kernels.finishDense, ranges, ranges, header, this.taskCountFor(batch.length), ...outcome);
    if (sparseInputs === 0) return;
    if (adam === 0) this.gradient.fill(0, denseLength);
    const slices = Math.ceil(layers[0].width / UNITS_A_SPARSE_UPDATE);
    compute.parallel(kernels.finishSparse, slices, slices, header, batch.byteOffset, batch.length, ...outcome);
  }

  private taskCountFor(batchRows: number): number {
    const { layout, inputs, rows } = this.problem;
    const rowWork = 3 * layout.denseLength + (inputs.values.length / rows.length) * layout.layers[0].width;
    const affordable = PARTIALS_BUDGET_BYTES / (layout.denseLength * BYTES);
    const most = Math.min(
      (batchRows * rowWork) / SMALLEST_TASK,
      Math.ceil(batchRows / TILE_ROWS),
      affordable,
      MAX_TASKS,
    );
    // A power of two divides evenly among the usual numbers of cores.
    return 2 ** Math.floor(Math.log2(Math.max(most, 1)));
  }

  /** Writes the kernels' `Network` record, followed by its `Layer` records. */
  private writeHeader(): number {
    const { arena, threads } = this.compute;
    const { layout, activation, inputs, targets, rowWeights } = this.problem;
    const { layers, denseLength } = layout;
    let scratchBytes = 0;
    const reserve = (width: number): number => (scratchBytes += TILE_ROWS * width * BYTES) - TILE_ROWS * width * BYTES;
    const layerRecords = layers.map(({ inputWidth, width, units, weights }) => ({
      inputWidth,
      width,
      units,
      weights: weights * BYTES,
      input: reserve(inputWidth),
    }));
    reserve(layers[layers.length - 1].width + Math.max(...layers.map(({ width }) => width)));
    const partials = arena.allocate(Float32Array, this.losses.length * denseLength);
    const scratch = arena.allocate(Uint8Array, threads * scratchBytes);
    const { Network, Layer } = RECORDS;
    const header = arena.allocate(Uint8Array, Network.bytes + layers.length * Layer.bytes);
    storeRecord(header, Network, {
      layerCount: layers.length,
      activation: ENUMS.Activation[activation],
      parameters: this.parameters,
      denseBytes: denseLength * BYTES,
      partials,
      losses: this.losses,
      scratch,
      scratchBytes,
      firstSlopes: this.firstSlopes,
      ...inputs,
      targets,
      rowWeights,
    });
    layerRecords.forEach((layer, index) =>
      storeRecord(header.subarray(Network.bytes + index * Layer.bytes), Layer, layer),
    );
    return header.byteOffset;
  }
}
