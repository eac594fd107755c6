import type { Random } from '../../data/random.js';
import type { Inputs } from './inputs.js';
import type { Layout } from './layout.js';
import type { Activation } from './params.js';

/**
 * A weight's initial variance is gain / fan-in, with the gain of the preceding activation (He initialization for relu).
 */
const GAINS = { sigmoid: 16, relu: 2, tanh: 1 };
/** Small output weights start the network close to the class priors or the target's mean. */
const OUTPUT_GAIN = 0.1;

/** Draws uniform weights that give each hidden unit's pre-activation a mean near 0 and a variance near 1. */
export function initialWeights(
  layout: Layout,
  inputs: Inputs,
  activation: Activation,
  outputBiases: readonly number[],
  random: Random,
): Float64Array {
  const position = new Float64Array(layout.length);
  const inputEnergy = inputs.byBlock.flat().reduce((sum, { meanSquare }) => sum + meanSquare, 0);
  const meanActivation = activation === 'sigmoid' ? 0.5 : 0;
  for (const [depth, layer] of layout.layers.entries()) {
    const isOutput = depth === layout.layers.length - 1;
    const variance = depth === 0 ? 1 / Math.max(inputEnergy, 1) : GAINS[activation] / layer.inputs;
    const reach = Math.sqrt(3 * variance * (isOutput ? OUTPUT_GAIN : 1));
    if (isOutput) position.set(outputBiases, layer.biases);
    for (let input = 0; input < layer.inputs + (depth === 0 ? layout.sparseInputs : 0); input++) {
      const line = depth === 0 ? layout.lineOf(input) : layer.weights + input * layer.width;
      for (let unit = 0; unit < layer.units; unit++) {
        position[line + unit] = reach * (2 * random.next() - 1);
        if (depth > 0) position[layer.biases + unit] -= meanActivation * position[line + unit];
      }
    }
  }
  return position;
}
