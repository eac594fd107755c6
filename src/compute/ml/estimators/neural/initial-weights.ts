import type { Random } from '../../data/random.js';
import { FUNCTIONS } from './activations.js';
import { partOf, WAVE_LENGTH, WAVES, type Layout } from './layout.js';
import type { PerceptronParams } from './params.js';

/** Small output weights start the network close to the class priors or the target's mean. */
const OUTPUT_GAIN = 0.1;
/** A small start leaves little noise in the embedding of a rare category. */
const EMBEDDING_GAIN = 0.1;
/** The outputs of a periodic embedding start with as much variance in all as the number itself. */
const WAVE_GAIN = 0.5;

/** Draws uniform weights that give each hidden unit's pre-activation a mean near 0 and a variance near 1. */
export function initialWeights(
  layout: Layout,
  { activation, frequencyScale = 0 }: Pick<PerceptronParams, 'activation' | 'frequencyScale'>,
  outputBiases: readonly number[],
  random: Random,
): Float64Array {
  const { layers, inputs } = layout;
  const position = new Float64Array(layout.length);
  const draw = (start: number, length: number, variance: number): void => {
    const reach = Math.sqrt(3 * variance);
    for (let at = start; at < start + length; at++) position[at] = reach * (2 * random.next() - 1);
  };
  const inputEnergy = inputs.byBlock.flat().reduce((sum, { meanSquare }) => sum + meanSquare, inputs.periodic.length);
  position.set(outputBiases, layers[layers.length - 1].biases.start);
  partOf(position, layout.scales).fill(1);

  for (const [depth, { inputs: fanIn, units, weights, biases }] of layers.entries()) {
    const gain = depth === layers.length - 1 ? OUTPUT_GAIN : 1;
    if (depth === 0) {
      const variance = gain / Math.max(inputEnergy, 1);
      draw(weights.start, inputs.dense.length * units, variance);
      draw(weights.start + layout.denseWidth * units, (fanIn - layout.denseWidth) * units, variance);
      const { embeddingSize } = inputs;
      for (const { number } of inputs.sparse) {
        draw(layout.lineOf(number), embeddingSize ?? units, embeddingSize ? EMBEDDING_GAIN / embeddingSize : variance);
      }
      continue;
    }
    draw(weights.start, weights.length, (gain * FUNCTIONS[activation].gain) / fanIn);
    if (activation !== 'sigmoid') continue;
    // The biases cancel the sigmoid's mean of a half.
    partOf(position, weights).forEach((weight, at) => (position[biases.start + (at % units)] -= weight / 2));
  }

  for (let start = layout.waves.start; start < layout.table.start; start += WAVE_LENGTH) {
    for (let wave = 0; wave < WAVES; wave++) {
      position[start + wave] = frequencyScale * random.normal();
      position[start + WAVES + wave] = random.next();
    }
    draw(start + 2 * WAVES, WAVE_LENGTH - 2 * WAVES, WAVE_GAIN / WAVES);
  }
  return position;
}
