import { z } from 'zod';
import { labelSchema } from '../onnx/contract.js';

const figure = z.number().nullable();

function bySplit<Value extends z.ZodType>(value: Value) {
  return z.object({
    train: value.describe('For a trial, summed over the folds.'),
    fitted: value.describe('The training rows after balancing. Class counts are sums of weights.'),
    validation: value.optional(),
    test: value.optional(),
  });
}

const classFiguresSchema = z.object({
  class: labelSchema,
  rows: z.int(),
  precision: figure,
  recall: figure,
  f1: figure,
  areaUnderROC: figure,
  areaUnderPR: figure,
});
export type ClassFigures = z.output<typeof classFiguresSchema>;

const curvePointSchema = z.object({
  threshold: z.number().describe('Rows with at least this probability count as of the class.'),
  truePositiveRate: z.number().describe('Also the recall.'),
  falsePositiveRate: z.number(),
  precision: z.number(),
});
export type CurvePoint = z.output<typeof curvePointSchema>;

const errorRangeSchema = z.object({ from: z.number(), to: z.number().nullable(), count: z.int() });
export type ErrorRange = z.output<typeof errorRangeSchema>;

export const evaluationSchema = z
  .object({
    rowCounts: bySplit(z.int()),
    classes: z.array(labelSchema).optional(),
    classCounts: bySplit(z.array(z.number())).optional().describe('In the order of `classes`.'),
    confusionMatrix: z
      .array(z.array(z.int()))
      .optional()
      .describe('A row for each true class and a column for each predicted one, in the order of `classes`.'),
    perClass: z
      .array(classFiguresSchema)
      .optional()
      .describe('Each class against the rest. An undefined figure is null.'),
    curves: z
      .array(z.object({ class: labelSchema, points: z.array(curvePointSchema) }))
      .optional()
      .describe('The ROC and precision-recall curves of the positive class, or of each of up to 50. Final fits only.'),
    sample: z
      .object({ actual: z.array(z.number()), predicted: z.array(z.number()) })
      .optional()
      .describe('Regression: up to 1,000 evenly spaced rows, for plots. Final fits only.'),
    errorRanges: z
      .array(errorRangeSchema)
      .optional()
      .describe('Rows whose absolute error is above `from` and at most `to`. 0 is in the first.'),
  })
  .meta({
    id: 'Evaluation',
    description: "On the rows of the run's `metricsOn`. A trial pools its folds' predictions.",
  });
export type Evaluation = z.output<typeof evaluationSchema>;
