import { z } from 'zod';
import { weightCol } from '../parameter-roles.js';

/** The parameters that the linear estimators share. */
export const linearParams = {
  regParam: z.number().min(0).max(1e12).default(0).describe('Strength of the penalty on the weights; 0 is none.'),
  elasticNetParam: z
    .number()
    .min(0)
    .max(1)
    .default(0)
    .describe('Share of the penalty that is L1: 0 is ridge and 1 is lasso.'),
  maxIter: z.int().min(0).max(100_000).default(100).describe('Most iterations of the optimizer.'),
  tol: z
    .number()
    .min(0)
    .max(1)
    .default(1e-6)
    .describe(
      'The optimizer stops when no standardized slope exceeds this, or ten iterations lower the objective by less than this share.',
    ),
  fitIntercept: z.boolean().default(true).describe('Whether the model has an intercept, which is never penalized.'),
  standardization: z
    .boolean()
    .default(true)
    .describe(
      'Whether each weight is penalized as if its feature had a standard deviation of 1. Coefficients keep their original units either way.',
    ),
  weightCol,
};

/** How every linear estimator differs from Spark's. */
export const linearDifferences = [
  "Standardization uses the population's standard deviation, not the sample's, which shifts a penalized fit slightly on few rows.",
  'tol has its own meaning, given with the parameter.',
  'aggregationDepth and maxBlockSizeInMB are not accepted: they tune a cluster.',
];

export const COLLINEAR_DIFFERENCE =
  'Collinear columns, such as a full one-hot set, share their effect: they get the solution of least norm.';
