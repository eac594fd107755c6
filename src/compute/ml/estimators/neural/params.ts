import { z } from 'zod';
import { TrainingError } from '../../data/errors.js';
import type { Warning } from '../../../../shared/codes/codes.js';
import { weightCol } from '../parameter-roles.js';

export const ACTIVATIONS = ['sigmoid', 'relu', 'tanh'] as const;
export type Activation = (typeof ACTIVATIONS)[number];

const DEFAULT_HIDDEN_LAYERS = [32];
const MOST_HIDDEN_LAYERS = 16;
const MOST_UNITS = 4096;

export const perceptronParams = z
  .strictObject({
    layers: z
      .array(
        z
          .int()
          .min(1)
          .max(2 ** 30),
      )
      .min(1)
      .max(MOST_HIDDEN_LAYERS + 2)
      .optional()
      .describe(
        'Sizes of the input, hidden and output layers. The input is the number of features after encoding, and the output the number of classes, or 1 for regression.',
      ),
    hiddenLayers: z
      .array(z.int().min(1).max(MOST_UNITS))
      .max(MOST_HIDDEN_LAYERS)
      .optional()
      .describe('Sizes of the hidden layers alone, in place of layers. With neither, there is one hidden layer of 32.'),
    activation: z.enum(ACTIVATIONS).default('sigmoid').describe('The function of the hidden units.'),
    solver: z
      .enum(['l-bfgs', 'adam', 'gd'])
      .default('l-bfgs')
      .describe(
        'l-bfgs suits small data, and adam large data or large networks. gd is plain gradient descent on all rows.',
      ),
    maxIter: z.int().min(0).max(100_000).default(100).describe('Most iterations. For adam, passes over the data.'),
    tol: z
      .number()
      .min(0)
      .max(1)
      .default(1e-6)
      .describe('Training stops when ten iterations change the loss by less than this share.'),
    blockSize: z
      .int()
      .min(1)
      .max(1_000_000)
      .default(128)
      .describe('Rows in a batch of adam. The other solvers ignore it.'),
    stepSize: z
      .number()
      .positive()
      .max(1000)
      .optional()
      .describe(
        'The first step size, which then shrinks. Left out, it is 0.03 for gd and 0.01 for adam. l-bfgs ignores it.',
      ),
    regParam: z
      .number()
      .min(0)
      .max(1e6)
      .default(0)
      .describe('Strength of the L2 penalty on the weights, as they apply to scaled features; 0 is none.'),
    seed: z.int().optional().describe("Seeds this estimator's random draws, in place of the job's seed."),
    weightCol,
  })
  .refine(({ layers, hiddenLayers }) => !layers || !hiddenLayers, 'Give layers or hiddenLayers, not both.');
export type PerceptronParams = z.output<typeof perceptronParams>;

export function hiddenSizesOf(
  { layers, hiddenLayers = DEFAULT_HIDDEN_LAYERS }: PerceptronParams,
  inputs: number,
  outputs: number,
): { hidden: number[]; warnings: Warning[] } {
  if (!layers) return { hidden: hiddenLayers, warnings: [] };
  const matchingEnds = layers.length > 1 ? Number(layers[0] === inputs) + Number(layers.at(-1) === outputs) : 0;
  if (matchingEnds === 2) return { hidden: layers.slice(1, -1), warnings: [] };
  const rule = `layers should begin with the input size, ${inputs} after encoding, and end with the output size, ${outputs}`;
  if (matchingEnds === 1) {
    const message = `${rule}, but it is [${layers.join(', ')}]. Correct it, or give only the hidden sizes as hiddenLayers.`;
    throw new TrainingError('wrong_layers', message);
  }
  const message = `${rule}. [${layers.join(', ')}] was taken as the hidden sizes; give it as hiddenLayers if that is meant.`;
  return { hidden: layers, warnings: [{ code: 'layers_taken_as_hidden', message }] };
}
