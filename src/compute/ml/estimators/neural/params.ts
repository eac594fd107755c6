import { z } from 'zod';
import { TrainingError } from '../../data/errors.js';
import type { Warning } from '../../../../shared/codes/codes.js';
import { weightCol } from '../parameter-roles.js';

export const ACTIVATIONS = ['sigmoid', 'relu', 'tanh', 'silu'] as const;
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
    embeddingSize: z
      .int()
      .min(4)
      .max(256)
      .multipleOf(4)
      .optional()
      .describe(
        'Gives each category or text column a learned embedding of this size, a multiple of 4. Left out, its indicators go straight to the first layer.',
      ),
    frequencyScale: z
      .number()
      .positive()
      .max(100)
      .optional()
      .describe(
        'Gives each number a learned periodic embedding, whose frequencies start at about this many cycles a standard deviation. Left out, there is none.',
      ),
    learnInputScales: z
      .boolean()
      .default(false)
      .describe(
        'Whether each input of the first layer has a learned factor, which lets the network mute useless features.',
      ),
    dropout: z
      .number()
      .min(0)
      .max(0.9)
      .default(0)
      .describe('The share of hidden units that each step of adam leaves out. The other solvers ignore it.'),
    weightDecay: z
      .number()
      .min(0)
      .max(100)
      .default(0)
      .describe(
        'Each step of adam shrinks the weights by this times the step size, as in AdamW. The other solvers ignore it.',
      ),
    beta2: z
      .number()
      .min(0.9)
      .max(0.9999)
      .default(0.999)
      .describe("The decay of adam's mean of squared gradients. The other solvers ignore it."),
    averageWeights: z
      .boolean()
      .default(false)
      .describe(
        'Whether adam keeps its step size constant and returns an average of its recent weights. The other solvers ignore it.',
      ),
    earlyStoppingRounds: z
      .int()
      .min(1)
      .max(100_000)
      .nullish()
      .describe(
        'Keeps the pass of adam with the least loss on held-out rows, and stops after this many passes without a better one. The other solvers ignore it.',
      ),
    validationFraction: z
      .number()
      .min(0.01)
      .max(0.5)
      .default(0.1)
      .describe('The share of the training rows that early stopping holds out.'),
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
