import { z } from 'zod';
import { labelSchema } from '../ml/pipeline/contract.js';

export const MAX_ROWS = 10_000;

export const predictRequestSchema = z.object({
  rows: z
    .array(z.record(z.string(), z.unknown()))
    .max(MAX_ROWS)
    .describe('Raw values by column name. null and "" are missing values, and other keys are ignored.'),
});

export const predictResponseSchema = z
  .object({
    model: z.object({ name: z.string(), version: z.int() }),
    predictions: z.array(
      z.object({
        prediction: labelSchema.describe('A number, or the class as the data spelled it.'),
        probabilities: z.record(z.string(), z.number()).optional().describe('By class. Classifiers only.'),
      }),
    ),
  })
  .meta({ id: 'Predictions' });
export type PredictResponse = z.output<typeof predictResponseSchema>;
