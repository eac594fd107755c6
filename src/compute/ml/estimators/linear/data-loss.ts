import type { DesignMatrix } from './design/design-matrix.js';
import { ENUMS, linearModule } from '../../wasm/generated/linear.js';
import { PartialSums } from './design/partial-sums.js';
import { TILE_ROWS } from './design/rows.js';

/** The approximate cost of one margin's exp and log, in multiplications. */
const WORK_A_MARGIN = 20;

export interface LossSpec {
  loss: keyof typeof ENUMS.Loss;
  /** The number of margins per row: one per class for softmax, otherwise 1. */
  outputs: number;
  target: Float64Array;
  /**
   * These row weights, in the arena, override the design's. They are read on each evaluation, and must be 0 where the
   * design's are.
   */
  rowWeights?: Float64Array;
}

/** The weighted mean loss of a linear model, without the penalty, over the design matrix's stored columns. */
export class DataLoss {
  /** The input of `evaluate`: `[columns + 1, outputs]`, with the biases last. */
  readonly weights: Float64Array;
  /** A copy of the target, which may be changed between evaluations. */
  readonly targets: Float64Array;
  /** The half-width of the smoothed region around the hinge's kink. It must be positive. */
  smoothing = 1;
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
    const work = (design.cellCount + WORK_A_MARGIN * design.rows.count) * spec.outputs;
    this.partials = new PartialSums(design, this.weights.length + 1, work);
  }

  /** Returns the loss and its gradient. `gradient` is laid out like `weights`, and the next call overwrites it. */
  evaluate(): { value: number; gradient: Float64Array } {
    const { design, partials, spec, weights } = this;
    design.compute.parallel(
      design.compute.load(linearModule).lossAndGradient,
      partials.taskCount,
      partials.taskCount,
      design.header,
      ENUMS.Loss[spec.loss],
      this.smoothing,
      spec.outputs,
      weights.byteOffset,
      this.targets.byteOffset,
      (spec.rowWeights ?? design.rows.weights).byteOffset,
      this.scratch.byteOffset,
      partials.pointer,
      partials.bytes,
    );
    const sums = partials.total();
    return { value: sums[weights.length], gradient: sums.subarray(0, weights.length) };
  }

  /**
   * Writes each row's margin, for a model with one output. `margins` is in the arena, and as long as the design's row
   * weights.
   */
  writeMargins(margins: Float64Array): void {
    const { compute, header } = this.design;
    const { taskCount } = this.partials;
    compute.parallel(
      compute.load(linearModule).rowMargins,
      taskCount,
      taskCount,
      header,
      this.weights.byteOffset,
      margins.byteOffset,
    );
  }
}
