import { z } from 'zod';
import { fitCodesForStage, ORDERS } from './category-codes.js';
import { defineStage } from '../stage.js';

export const handleInvalid = z
  .enum(['keep'], 'Only "keep" can be exported: a model answers every row.')
  .default('keep')
  .describe('A missing or unseen value is kept, as missing.');

export const stringIndexer = defineStage({
  type: 'StringIndexer',
  description: 'Marks columns as categories and numbers their values. On chosen columns it takes numbers too.',
  params: z.strictObject({
    stringOrderType: z.enum(ORDERS).default('frequencyDesc').describe('The order in which values are numbered.'),
    handleInvalid,
  }),
  takes: 'columns',
  gives: 'numbers',
  differences: [
    '`handleInvalid` is always `keep`.',
    'An estimator that is not a tree gets indicators of the categories, never their index as a quantity.',
    'The target needs no indexer, and predictions need no IndexToString.',
  ],
  fit: (input, { stringOrderType }, context) => fitCodesForStage(input, context, stringOrderType),
});
