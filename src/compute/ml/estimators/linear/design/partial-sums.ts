import type { DesignMatrix } from './design-matrix.js';
import { linearModule } from '../../../wasm/generated/linear.js';

const MAX_TASKS = 64;
const BUDGET_BYTES = 512 * 2 ** 20;
/** A task of fewer multiplications than this is not worth handing to another thread. */
const SMALLEST_TASK = 50_000;
/**
 * A task does at least this many multiplications per partial sum, so that clearing and reducing the sums stays cheap.
 */
const WORK_A_CELL = 16;
const CACHE_LINE_CELLS = 8;
const CELLS_A_REDUCTION = 4096;

/**
 * Holds one vector of partial sums for each range of rows. The ranges depend only on the data, so the total's rounding
 * is the same on any number of threads.
 */
export class PartialSums {
  readonly taskCount: number;
  /** The stride from one task's vector to the next. */
  readonly bytes: number;
  readonly pointer: number;
  private readonly first: Float64Array;

  /** `work` is the approximate number of multiplications in all tasks together. */
  constructor(
    private readonly design: DesignMatrix,
    length: number,
    work: number,
  ) {
    const stride = Math.ceil(length / CACHE_LINE_CELLS) * CACHE_LINE_CELLS;
    this.bytes = stride * Float64Array.BYTES_PER_ELEMENT;
    const worthwhile = work / Math.max(SMALLEST_TASK, WORK_A_CELL * length);
    const most = Math.min(worthwhile, MAX_TASKS, design.rows.tileCount, BUDGET_BYTES / this.bytes);
    // A power of two divides evenly among the usual numbers of cores.
    this.taskCount = 2 ** Math.floor(Math.log2(Math.max(most, 1)));
    this.first = design.compute.arena.allocate(Float64Array, stride * this.taskCount).subarray(0, length);
    this.pointer = this.first.byteOffset;
  }

  /** Reduces the partial sums. Call it once after each pass; the next pass overwrites the result. */
  total(): Float64Array {
    const { compute } = this.design;
    const ranges = Math.ceil(this.first.length / CELLS_A_REDUCTION);
    compute.parallel(compute.load(linearModule).sumPartials, ranges, ranges, this.pointer, this.taskCount, this.bytes);
    return this.first;
  }
}
