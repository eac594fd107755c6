import { z } from 'zod';
import { fitScaling, SCALER_DIFFERENCES, type ScaleRule } from './scaling.js';
import { defineStage } from '../stage.js';

const bound = z.number().min(-1e12).max(1e12);

export const minMaxScaler = defineStage({
  type: 'MinMaxScaler',
  description: "Maps each column's training range onto `min` to `max`. A constant column goes to the middle.",
  params: z
    .strictObject({
      min: bound.default(0).describe("What a column's smallest training value becomes."),
      max: bound.default(1).describe('What its largest becomes.'),
    })
    .refine(({ min, max }) => min < max, 'min must be below max.'),
  takes: 'numbers',
  gives: 'numbers',
  differences: SCALER_DIFFERENCES,
  fit: (input, { min, max }) =>
    fitScaling(input, (statistics, column) => {
      if (statistics.isConstant(column)) return { center: 0, factor: 0, shift: (min + max) / 2 };
      const center = statistics.min[column];
      return { center, factor: (max - min) / (statistics.max[column] - center), shift: min };
    }),
});

export function standardizing({ withMean, withStd }: { withMean: boolean; withStd: boolean }): ScaleRule {
  return (statistics, column) => ({
    center: withMean ? statistics.mean[column] : 0,
    factor: withStd ? (statistics.isConstant(column) ? 0 : 1 / statistics.deviation[column]) : 1,
    shift: 0,
  });
}

export const standardScaler = defineStage({
  type: 'StandardScaler',
  description: 'Gives each column a standard deviation of 1, and on request a mean of 0. A constant column becomes 0.',
  params: z.strictObject({
    withMean: z.boolean().default(false).describe('Subtracts the mean.'),
    withStd: z.boolean().default(true).describe('Divides by the sample standard deviation.'),
  }),
  takes: 'numbers',
  gives: 'numbers',
  differences: SCALER_DIFFERENCES,
  fit: (input, params) => fitScaling(input, standardizing(params)),
});
