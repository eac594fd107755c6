import type { Compute } from '../../../wasm/compute.js';
import { RECORDS, neuralModule, type Kernels } from '../../../wasm/generated/neural.js';
import { writeRecord } from '../../../wasm/record.js';
import type { ParallelKernel } from '../../../wasm/thread-pool.js';
import type { Layout } from '../layout.js';
import type { StoredRows } from './stored-rows.js';

export const BYTES = Float32Array.BYTES_PER_ELEMENT;
/** A task takes at least a cache line of each of the table's lines. */
const CELLS_A_TASK = 16;

/** The parameters that are being trained and their gradient, both in the arena. */
export interface Weights {
  parameters: Float32Array;
  gradient: Float32Array;
}

/**
 * Turns batches of stored rows into the input of the dense layers, and takes the gradient there back to the periodic
 * embeddings and the table. This is done in kernels, because a graph would copy the whole table in every step.
 */
export class Encoder {
  /** `[capacity, rowWidth]` */
  readonly encoded: Float32Array;
  readonly slopes: Float32Array;
  private readonly kernels: Kernels;
  private readonly header: number;
  private readonly lineTasks: number;

  constructor(
    private readonly compute: Compute,
    private readonly layout: Layout,
    { cells }: StoredRows,
    weights: Weights,
    capacity: number,
    private readonly threads: number,
  ) {
    const { arena } = compute;
    const { sparse, periodic } = layout.inputs;
    const listOf = (numbers: number[]): Uint32Array => {
      const list = arena.allocate(Uint32Array, numbers.length);
      list.set(numbers);
      return list;
    };
    this.kernels = compute.load(neuralModule);
    this.encoded = arena.allocate(Float32Array, capacity * layout.rowWidth);
    this.slopes = arena.allocate(Float32Array, capacity * layout.rowWidth);
    this.lineTasks = sparse.length > 0 ? Math.min(threads, Math.ceil(layout.lineWidth / CELLS_A_TASK)) : 0;
    this.header = writeRecord(arena, RECORDS.Encoder, {
      ...weights,
      ...cells,
      denseBytes: layout.denseWidth * BYTES,
      table: layout.table.start * BYTES,
      lineBytes: layout.lineWidth * BYTES,
      places: listOf(sparse.map(({ group }) => layout.placeOf(group) * BYTES)),
      waves: layout.waves.start * BYTES,
      waveInputs: listOf(periodic.map(({ number }) => number)),
      encoded: this.encoded,
      slopes: this.slopes,
      rowBytes: layout.rowWidth * BYTES,
    });
  }

  encode({ byteOffset, length }: Uint32Array): void {
    const { kernels, header, threads } = this;
    this.run(kernels.encodeRows, threads, threads, header, byteOffset, length);
    this.run(kernels.addWaves, this.layout.inputs.periodic.length, header, length);
  }

  /** Adds to the gradient, given the `slopes` of the batch that was encoded last. */
  addGradient({ byteOffset, length }: Uint32Array): void {
    const { kernels, header, lineTasks } = this;
    this.run(kernels.addWaveGradient, this.layout.inputs.periodic.length, header, length);
    this.run(kernels.addSparseGradient, lineTasks, lineTasks, header, byteOffset, length);
  }

  /** Takes a step of Adam on the table's lines that the batch used. */
  moveTable({ byteOffset, length }: Uint32Array, adam: number, rate: number, penalty: number, kept: number): void {
    const { kernels, header, lineTasks } = this;
    this.run(kernels.moveSparse, lineTasks, lineTasks, header, byteOffset, length, adam, rate, penalty, kept);
  }

  private run<Args extends number[]>(kernel: ParallelKernel<Args>, taskCount: number, ...args: Args): void {
    if (this.threads > 1) this.compute.parallel(kernel, taskCount, ...args);
    else for (let task = 0; task < taskCount; task++) kernel(task, 0, ...args);
  }
}
