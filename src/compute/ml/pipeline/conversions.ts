import type { Blocks } from '../data/blocks.js';
import { fitCategoryCodes } from '../stages/categorical/category-codes.js';
import { fitImputer } from '../stages/numeric/imputer.js';
import { fitIndicators } from '../stages/categorical/one-hot-encoder.js';
import type { FittedStage, StageDefinition } from '../stages/stage.js';

/** Rarer values than these share the intercept, which bounds the size of a linear model. */
export const MAX_INDICATORS = 1000;

export type StageFit = (input: Blocks) => FittedStage;

const toCodes: StageFit = (input) => fitCategoryCodes(input);

/** What runs before a stage or an estimator, so that it gets what it takes. Each does nothing where nothing is needed. */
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
