import { z } from 'zod';
import { labelSchema } from '../../../compute/ml/onnx/contract.js';
import { FLAG_CODES } from '../../../shared/codes/codes.js';

const rowsSchema = z.array(z.record(z.string(), z.unknown()));
const modelSchema = z.object({ name: z.string(), version: z.int() });
const predictionSchema = labelSchema.describe('A number, or the class as the data spelled it.');

export const predictRequestSchema = z.object({
  rows: rowsSchema.describe('Raw values by column name. null and "" are missing values, and other keys are ignored.'),
});

export const predictResponseSchema = z
  .object({
    model: modelSchema,
    predictions: z.array(
      z.object({
        prediction: predictionSchema,
        probabilities: z.record(z.string(), z.number()).optional().describe('By class. Classifiers only.'),
        interval: z
          .object({ level: z.number(), lower: z.number(), upper: z.number() })
          .optional()
          .describe('If `interval` was asked for.'),
      }),
    ),
    warnings: z
      .array(
        z.object({
          code: z.string().describe(`${FLAG_CODES.join(', ')}, or an upload's warning about how a table was read.`),
          column: z.string().describe('Empty in a warning about how the table was read.'),
          rows: z.array(z.int()).describe('The rows that it concerns, counted from 1 among those that were answered.'),
          message: z.string(),
        }),
      )
      .optional()
      .describe(
        "Rows that were skipped, guesses about the table, and values that are unlike the training rows'. It is absent when there are none.",
      ),
  })
  .meta({ id: 'Predictions' });

export const mlflowRequestSchema = z
  .object({
    dataframe_records: rowsSchema,
    dataframe_split: z.object({ columns: z.array(z.string()).optional(), data: z.array(z.array(z.unknown())) }),
    instances: z
      .array(z.unknown())
      .describe("Objects, or lists of the model's columns in the order of the training file."),
    inputs: z.unknown().describe('As `instances`, or a list of values for each column.'),
  })
  .partial()
  .describe('Exactly one of these.');

export const mlflowResponseSchema = z
  .object({ predictions: z.array(predictionSchema), model: modelSchema })
  .meta({ id: 'MlflowPredictions' });
