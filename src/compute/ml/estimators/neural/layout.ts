import { TrainingError } from '../../data/errors.js';

/** This many weights, as doubles, take 128 MiB of the model's file. */
const MOST_WEIGHTS = 2 ** 24;

export const roundUp = (count: number, multiple: number): number => Math.ceil(count / multiple) * multiple;

/** Widths include the padding that the kernels need. */
export interface LayerLayout {
  inputs: number;
  inputWidth: number;
  units: number;
  width: number;
  /** The offsets of the `[inputWidth, width]` weights and the `[width]` biases. */
  weights: number;
  biases: number;
}

/** The layout of the flat parameter vector: layer after layer, then the first layer's weights for the sparse inputs. */
export class Layout {
  readonly layers: LayerLayout[] = [];
  readonly denseLength: number = 0;
  readonly length: number;

  /** `sizes` lists the units of the hidden layers and the output layer. */
  constructor(
    readonly denseInputs: number,
    readonly sparseInputs: number,
    sizes: readonly number[],
  ) {
    let [inputs, inputWidth] = [denseInputs, roundUp(denseInputs, 4)];
    for (const units of sizes) {
      const width = roundUp(units, 8);
      const biases = this.denseLength + inputWidth * width;
      this.layers.push({ inputs, inputWidth, units, width, weights: this.denseLength, biases });
      this.denseLength = biases + width;
      [inputs, inputWidth] = [units, width];
    }
    this.length = this.denseLength + sparseInputs * this.layers[0].width;
    if (this.length > MOST_WEIGHTS) {
      throw new TrainingError(
        'too_large',
        `A network with ${denseInputs + sparseInputs} features in use and layers of ${sizes.join(', ')} has ${this.length} weights, and the limit is ${MOST_WEIGHTS}. Use smaller hidden layers or fewer features.`,
      );
    }
  }

  /** Returns the offset of an input's weights in the first layer. Dense inputs are numbered before sparse ones. */
  lineOf(input: number): number {
    const { width } = this.layers[0];
    return input < this.denseInputs ? input * width : this.denseLength + (input - this.denseInputs) * width;
  }

  /** Writes `strength` at the weights, and 0 at the biases. */
  fillPenalties<Cells extends Float32Array | Float64Array>(penalties: Cells, strength: number): Cells {
    penalties.fill(strength);
    for (const { biases, width } of this.layers) penalties.fill(0, biases, biases + width);
    return penalties;
  }
}
