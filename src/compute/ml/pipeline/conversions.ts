import type { Blocks } from '../data/blocks.js';
import { fitCategoryCodes } from '../stages/categorical/category-codes.js';
import { fitImputer } from '../stages/numeric/imputer.js';
import { fitIndicators } from '../stages/categorical/one-hot-encoder.js';
import type { FittedStage, StageDefinition } from '../stages/stage.js';

/** One-hot encoding keeps this many of the most frequent categories, which bounds the size of a linear model. */
export const MAX_INDICATORS = 1000;

export type StageFit = (input: Blocks) => FittedStage;

const toCodes: StageFit = (input) => fitCategoryCodes(input);

/** The implicit stages that convert columns to the form that a stage or estimator `takes`. Each is a no-op where none is needed. */
export const CONVERSIONS: Record<StageDefinition['takes'], readonly StageFit[]> = {
  strings: [],
  tokens: [],
  columns: [],
  numbers: [toCodes],
  vector: [
    toCodes,
    (input) => fitIndicators(input, { maxCategories: MAX_INDICATORS, dropLast: false }),
    (input) => fitImputer(input, { strategy: 'mean', addIndicator: true }),
  ],
};
