import { TrainingError } from '../../data/errors.js';
import { CONSTANTS } from '../../wasm/generated/neural.js';
import type { Inputs } from './inputs.js';

export const { WAVES, WAVE_OUTPUTS } = CONSTANTS;
/** A periodic embedding is rows of `WAVES` values: the frequencies, the phases, and the weights of each output. */
export const WAVE_LENGTH = (2 + WAVE_OUTPUTS) * WAVES;

/** This many weights take 64 MiB of the model's file, and twice that when it is loaded. */
const MOST_WEIGHTS = 2 ** 24;

/** The kernels work on four values at a time. */
export const inFours = (count: number): number => Math.ceil(count / 4) * 4;

/** A part of the parameter vector. It starts at a multiple of 4. */
export interface Span {
  start: number;
  length: number;
}

export interface LayerLayout {
  inputs: number;
  units: number;
  /** `[inputs, units]` */
  weights: Span;
  biases: Span;
}

export function partOf<Cells extends Float32Array | Float64Array>(cells: Cells, { start, length }: Span): Cells {
  return cells.subarray(start, start + length) as Cells;
}

/**
 * The layout of the flat parameter vector, and of an encoded row. A row holds the dense inputs, then their periodic
 * embeddings, then sums of the table's lines. The table has a line for each sparse input. With embeddings, each group
 * has its own sum, and the first layer reads it. Without, the lines are the first layer's weights, and their one sum is
 * added to its pre-activations.
 */
export class Layout {
  readonly layers: LayerLayout[] = [];
  /** The learned factor of each input of the first layer. It is empty if they are not learned. */
  readonly scales: Span;
  readonly waves: Span;
  readonly table: Span;
  readonly lineWidth: number;
  /** The width of the dense inputs with padding, where the sums start in an encoded row, and the row's width. */
  readonly denseWidth: number;
  readonly sumsStart: number;
  readonly rowWidth: number;
  length = 0;

  /** `sizes` lists the units of the hidden layers and the output layer. */
  constructor(
    readonly inputs: Inputs,
    sizes: readonly number[],
    learnsScales = false,
  ) {
    const { dense, sparse, periodic, embeddingSize, groupCount } = inputs;
    this.lineWidth = embeddingSize ?? inFours(sizes[0]);
    this.denseWidth = inFours(Math.max(dense.length, 1));
    this.sumsStart = this.denseWidth + periodic.length * WAVE_OUTPUTS;
    this.rowWidth = this.sumsStart + groupCount * this.lineWidth;
    let width = embeddingSize ? this.rowWidth : this.sumsStart;
    this.scales = this.reserve(learnsScales ? width : 0);
    for (const units of sizes) {
      this.layers.push({ inputs: width, units, weights: this.reserve(width * units), biases: this.reserve(units) });
      width = units;
    }
    this.waves = this.reserve(periodic.length * WAVE_LENGTH);
    this.table = this.reserve(sparse.length * this.lineWidth);
    if (this.length > MOST_WEIGHTS) {
      throw new TrainingError(
        'too_large',
        `A network with ${dense.length + sparse.length} features in use and layers of ${sizes.join(', ')} has ${this.length} weights, and the limit is ${MOST_WEIGHTS}. Use smaller hidden layers or fewer features.`,
      );
    }
  }

  /** Returns the offset of a sparse input's line among the parameters. */
  lineOf(number: number): number {
    return this.table.start + number * this.lineWidth;
  }

  /** Returns the offset of a group's sum in an encoded row. */
  placeOf(group: number): number {
    return this.sumsStart + group * this.lineWidth;
  }

  private reserve(length: number): Span {
    const start = this.length;
    this.length += inFours(length);
    return { start, length };
  }
}
