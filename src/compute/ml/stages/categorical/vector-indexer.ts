import { z } from 'zod';
import { fitCategoryCodes } from './category-codes.js';
import { defineStage } from '../stage.js';
import { handleInvalid } from './string-indexer.js';

export const vectorIndexer = defineStage({
  type: 'VectorIndexer',
  description: 'Treats each numeric column with few different values as a category.',
  params: z.strictObject({
    maxCategories: z
      .int()
      .min(2)
      .max(100_000)
      .default(20)
      .describe('A column with more values than this stays numeric.'),
    handleInvalid,
  }),
  takes: 'numbers',
  gives: 'numbers',
  differences: [
    '`handleInvalid` is always `keep`.',
    'Categories are numbered by frequency, and an estimator that is not a tree gets indicators of them.',
    'Sparse columns, such as word counts, stay numeric.',
  ],
  fit: (input, { maxCategories }) => fitCategoryCodes(input, { maxNumberCategories: maxCategories }),
});
