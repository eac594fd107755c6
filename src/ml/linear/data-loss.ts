import type { DesignMatrix } from './design-matrix.js';
import { linearModule } from '../kernels/generated/linear.js';
import { PartialSums } from './partial-sums.js';
import { TILE_ROWS } from './rows.js';

/** In the order of `Loss` in kernels/assembly/linear/losses.ts. */
const LOSSES = ['squared', 'logistic', 'softmax'] as const;
/** About what one score's exponential and logarithm cost, in multiplications. */
const WORK_A_SCORE = 20;

export interface LossSpec {
  loss: (typeof LOSSES)[number];
  /** Scores a row: the number of classes for softmax, else 1. */
  outputs: number;
  target: Float64Array;
}

/** The weighted mean loss of a linear model over the design's columns as they are stored. */
export class DataLoss {
  /** The input of `evaluate`: `[columns + 1, outputs]`, with the biases last. */
  readonly weights: Float64Array;
  private readonly targets: Float64Array;
  private readonly scratch: Float64Array;
  private readonly partials: PartialSums;

  constructor(
    private readonly design: DesignMatrix,
    private readonly spec: LossSpec,
  ) {
    const { arena, threads } = design.compute;
    this.weights = arena.allocate(Float64Array, (design.columns.length + 1) * spec.outputs);
    this.targets = arena.allocate(Float64Array, design.rows.weights.length);
    this.targets.set(spec.target);
    this.scratch = arena.allocate(Float64Array, threads * spec.outputs * TILE_ROWS);
    const work = (design.cellCount + WORK_A_SCORE * design.rows.count) * spec.outputs;
    this.partials = new PartialSums(design, this.weights.length + 1, work);
  }

  /** `gradient` is laid out like `weights`, and the next call overwrites it. */
  evaluate(): { value: number; gradient: Float64Array } {
    const { design, partials, spec, weights } = this;
    design.compute.parallel(
      design.compute.load(linearModule).lossAndGradient,
      partials.taskCount,
      partials.taskCount,
      design.header,
      LOSSES.indexOf(spec.loss),
      spec.outputs,
      weights.byteOffset,
      this.targets.byteOffset,
      design.rows.weights.byteOffset,
      this.scratch.byteOffset,
      partials.pointer,
      partials.bytes,
    );
    const sums = partials.total();
    return { value: sums[weights.length], gradient: sums.subarray(0, weights.length) };
  }
}
