import { z } from 'zod';
import { weightCol } from '../../parameter-roles.js';

const MAX_ROWS = 1_000_000_000;
/**
 * The depth limit for `maxDepth: null`. ONNX Runtime loads a tree by recursion, and this depth fits in a stack of 4
 * MiB.
 */
export const DEEPEST = 5000;
export const DOUBLE_BITS = 53;
const SUBSET_NAMES = ['auto', 'all', 'sqrt', 'log2', 'onethird'] as const;

export const treeParams = {
  maxDepth: z
    .int()
    .min(0)
    .max(DEEPEST)
    .nullable()
    .default(5)
    .describe(
      'The most splits from the root to a leaf. 0 gives one leaf. ' +
        `null grows trees in full, up to the ${DEEPEST} levels that ONNX Runtime loads safely.`,
    ),
  maxBins: z
    .int()
    .min(2)
    .max(255)
    .default(32)
    .describe(
      'The most intervals that a numeric feature is cut into. It does not apply to categories: ' +
        "a column's 255 most frequent ones are told apart, and the others go the way of missing values.",
    ),
  minInstancesPerNode: z
    .int()
    .min(1)
    .max(MAX_ROWS)
    .default(1)
    .describe('The fewest training rows on each side of a split.'),
  minInstancesPerCategory: z
    .int()
    .min(1)
    .max(MAX_ROWS)
    .default(10)
    .describe(
      'The fewest rows that a category needs in a node to be grouped with others by its targets. ' +
        'Rarer categories stay together, or are split off one at a time.',
    ),
  minWeightFractionPerNode: z
    .number()
    .min(0)
    .lt(0.5)
    .default(0)
    .describe("The smallest share of a tree's total row weight on each side of a split."),
  minInfoGain: z.number().min(0).default(0).describe("The amount by which a split must lower its node's impurity."),
  leafBits: z
    .int()
    .min(2)
    .max(DOUBLE_BITS)
    .optional()
    .describe(
      "Rounds each leaf's value to this many significant bits. Equal leaves are stored once, so the file shrinks by up to two fifths. " +
        'Boosting corrects its own rounding and needs only 4; a forest needs about 8. By default nothing is rounded.',
    ),
  seed: z.int().optional().describe("Seeds this estimator's random draws, in place of the job's seed."),
  weightCol,
};
export type TreeParams = z.output<z.ZodObject<typeof treeParams>>;

export const classImpurity = z
  .enum(['gini', 'entropy'])
  .default('gini')
  .describe('How the mix of classes in a node is measured. Entropy is in bits.');

export const varianceImpurity = z
  .enum(['variance'])
  .default('variance')
  .describe('How the spread of targets in a node is measured.');

export const subsamplingRate = z
  .number()
  .gt(0)
  .max(1)
  .default(1)
  .describe('The share of the training rows that is drawn for each tree.');

export function featureSubsetStrategy(fallback: 'auto' | 'all', meaningOfAuto: string) {
  const error = `Use ${SUBSET_NAMES.join(', ')}, a whole number of features, or a share above 0 and up to 1.`;
  return z
    .union(
      [
        z.enum(SUBSET_NAMES),
        z.string().regex(/^([1-9]\d{0,8}|0?\.0*[1-9]\d*|1\.0+)$/, { error }),
        z.number().gt(0, { error }).max(1, { error }),
        z.int().min(2).max(MAX_ROWS),
      ],
      { error },
    )
    .default(fallback)
    .describe(
      'How many features each node draws to choose from: all, sqrt, log2, onethird, a count such as "5" or a share ' +
        `such as "0.3". The text "1" is one feature; "1.0" and the number 1 are all. auto is ${meaningOfAuto}.`,
    );
}

/** A value of `featureSubsetStrategy` other than `auto`. */
export type FeatureSubset = string | number;

export function featuresPerNode(subset: FeatureSubset, featureCount: number): number {
  const limited = (count: number): number => Math.max(1, Math.min(featureCount, Math.ceil(count)));
  if (subset === 'all') return limited(featureCount);
  if (subset === 'sqrt') return limited(Math.sqrt(featureCount));
  if (subset === 'log2') return limited(Math.log2(featureCount));
  if (subset === 'onethird') return limited(featureCount / 3);
  const isShare = typeof subset === 'number' ? subset <= 1 : subset.includes('.');
  return limited(Number(subset) * (isShare ? featureCount : 1));
}
