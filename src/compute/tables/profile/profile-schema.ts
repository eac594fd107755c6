import { z } from 'zod';
import { COLUMN_TYPES } from '../../ml/data/frame.js';

const countSchema = z.int().nonnegative();
/** Dates, timestamps and integers beyond 2^53 are strings. */
const valueSchema = z.union([z.number(), z.string(), z.boolean()]);
export type ProfileValue = z.infer<typeof valueSchema>;
const pointSchema = z.union([z.number(), z.string()]);
export type Point = z.infer<typeof pointSchema>;

const whiskersSchema = z.object({
  low: pointSchema.describe('The smallest value that is at most 1.5 interquartile ranges below `q1`.'),
  high: pointSchema.describe('The largest value that is at most 1.5 interquartile ranges above `q3`.'),
  outliers: countSchema.describe('The number of values beyond the whiskers.'),
});

const binSchema = z.object({
  from: pointSchema.describe('The lower edge, which belongs to the bin.'),
  to: pointSchema.describe('The upper edge, which belongs to the next bin. The last bin holds the maximum.'),
  count: countSchema.describe('The number of values in the bin.'),
});

const topValueSchema = z.object({
  value: valueSchema.describe('A text of more than 100 characters is cut, and ends in "…".'),
  count: countSchema.describe('The number of rows with this value.'),
});

export const columnProfileSchema = z.object({
  name: z.string().describe("The column's name."),
  type: z.enum(COLUMN_TYPES).describe("The column's type. A statistic that does not apply to it is null."),
  count: countSchema.describe('The number of rows with a value.'),
  missing: countSchema.describe('The number of rows without a value.'),
  distinct: countSchema.describe('The exact number of different values, missing aside.'),
  min: valueSchema.nullable().describe('The smallest value. Integers beyond 2^53 are strings.'),
  max: valueSchema.nullable().describe('The largest value. Integers beyond 2^53 are strings.'),
  mean: pointSchema.nullable().describe('The arithmetic mean. For a boolean, the share of true.'),
  stddev: z.number().nullable().describe('The sample standard deviation, with n - 1 in the divisor.'),
  q1: pointSchema.nullable().describe('The first quartile, by linear interpolation.'),
  median: pointSchema.nullable().describe('The second quartile, by linear interpolation.'),
  q3: pointSchema.nullable().describe('The third quartile, by linear interpolation.'),
  mode: valueSchema.nullable().describe('The most frequent value. The smallest wins a tie.'),
  whiskers: whiskersSchema.nullable().describe("The whiskers of Tukey's box plot."),
  histogram: z.array(binSchema).nullable().describe('Bins of equal width, the same in every group.'),
  topValues: z.array(topValueSchema).describe('The 10 most frequent values, by falling count and then by value.'),
});
export type ColumnProfile = z.infer<typeof columnProfileSchema>;

const correlationSchema = z.object({
  columns: z.array(z.string()).describe('The numeric and boolean columns, at most 1,000, in the order of `matrix`.'),
  matrix: z
    .array(z.array(z.number().nullable()))
    .describe("Pearson's r over the rows in which both columns have a value. Null where it is undefined."),
});

const groupSchema = z.object({
  value: valueSchema.nullable().describe('The value of the `by` column. Null is the group in which it is missing.'),
  rowCount: countSchema.describe('The number of rows in the group.'),
  columns: z.array(columnProfileSchema).describe("The statistics of the group's rows."),
});

const warningSchema = z.object({
  code: z.string().describe('The kind of warning, such as constant_columns.'),
  message: z.string().describe('What was found, and in which columns.'),
});

export const profileSchema = z.object({
  rowCount: countSchema.describe('The number of rows in the dataset.'),
  columns: z.array(columnProfileSchema).describe('The statistics of all rows.'),
  correlation: correlationSchema.describe('The Pearson matrix of all rows.'),
  groups: z.array(groupSchema).describe('One group for each value of `by`, in rising order. Empty without `by`.'),
  warnings: z.array(warningSchema).describe('At most one warning of each kind.'),
});
export type Profile = z.infer<typeof profileSchema>;
