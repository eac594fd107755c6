import { z } from 'zod';
import { findColumn, matchColumns } from '../../ml/spec/column-choice.js';
import { quote } from '../../../shared/messages.js';
import { TableError } from '../errors.js';
import { sqlSchema } from '../sql/sql-schema.js';
import type { TableColumn } from '../table-schema.js';

const columnNames = z.array(z.string().min(1)).min(1);
const allOrSome = z.union([z.boolean(), columnNames], 'Expected true, false or a list of columns.');

const outlierRuleSchema = z
  .strictObject({
    column: z.string().min(1).describe('A numeric column, or a pattern with `*` for several.'),
    min: z.number().optional().describe('Keeps values from here up.'),
    max: z.number().optional().describe('Keeps values up to here.'),
    deviations: z
      .number()
      .positive()
      .optional()
      .describe('Keeps values within this many standard deviations of the mean.'),
    iqr: z
      .number()
      .nonnegative()
      .optional()
      .describe('Keeps values within this many interquartile ranges of the quartiles. 1.5 is usual.'),
  })
  .refine(
    ({ min, max, deviations, iqr }) =>
      [min ?? max, deviations, iqr].filter((given) => given !== undefined).length === 1,
    'Give one of: min and/or max, deviations, iqr.',
  )
  .refine(({ min = -Infinity, max = Infinity }) => min <= max, 'min is above max.');
export type OutlierRule = z.output<typeof outlierRuleSchema>;

const sampleSchema = z
  .strictObject(
    { fraction: z.number().gt(0).max(1).optional(), rows: z.int().positive().optional() },
    { error: (issue) => (issue.code === 'invalid_type' ? 'Expected {"fraction": 0.1} or {"rows": 1000}.' : undefined) },
  )
  .refine(({ fraction, rows }) => (fraction === undefined) !== (rows === undefined), 'Give fraction or rows.');

export const cleanSpecSchema = z.strictObject({
  select: columnNames
    .optional()
    .describe('The columns to keep, in order: names, or patterns with `*`. By default all.'),
  dropNulls: allOrSome
    .optional()
    .describe('Drops rows with a missing value in a kept column, or in one of those listed.'),
  dropDuplicates: allOrSome
    .optional()
    .describe('Keeps the first of rows that agree in the kept columns, or in those listed.'),
  where: sqlSchema.optional().describe('A SQL condition. Rows for which it is not true are dropped.'),
  outliers: z
    .array(outlierRuleSchema)
    .max(1000)
    .optional()
    .describe('Each rule sees the rows that those before it left.'),
  sample: sampleSchema.optional().describe('Keeps exactly this many rows, drawn without replacement.'),
  shuffle: z.boolean().optional().describe('Without it, rows keep their order.'),
  seed: z.int().min(0).default(42).describe('Decides the sample and the shuffle.'),
});
export type CleanSpec = z.output<typeof cleanSpecSchema>;

export const cleanStepSchema = z.object({
  step: z.enum(['dropNulls', 'dropDuplicates', 'where', 'outliers', 'sample']),
  column: z.string().optional().describe('Of an outlier rule.'),
  removed: z.int(),
  remaining: z.int(),
});
export type CleanStep = z.output<typeof cleanStepSchema>;

/** The columns that each cleaning step applies to. */
export interface CleanColumns {
  select: TableColumn[];
  dropNulls?: TableColumn[];
  dropDuplicates?: TableColumn[];
  /** The columns of each outlier rule. */
  outliers: TableColumn[][];
}

function numericColumns(field: string, pattern: string, columns: readonly TableColumn[]): TableColumn[] {
  const matched = pattern.includes('*')
    ? matchColumns(field, [pattern], columns)
    : [findColumn(field, pattern, columns)];
  const numeric = matched.filter(({ type }) => type === 'integer' || type === 'number');
  if (numeric.length > 0) return numeric;
  throw new TableError(
    'wrong_type',
    `${field}: ${quote(pattern)} names no numeric column. Filter other columns with where.`,
  );
}

/** Resolves the spec's column names and patterns. Throws if the table lacks one. */
export function resolveCleanColumns(spec: CleanSpec, columns: readonly TableColumn[]): CleanColumns {
  const select = spec.select ? matchColumns('select', spec.select, columns) : [...columns];
  const resolve = (field: 'dropNulls' | 'dropDuplicates'): TableColumn[] | undefined => {
    const given = spec[field];
    return Array.isArray(given) ? matchColumns(field, given, columns) : given ? select : undefined;
  };
  const outliers = (spec.outliers ?? []).map(({ column }, at) =>
    numericColumns(`outliers[${at}].column`, column, columns),
  );
  return { select, dropNulls: resolve('dropNulls'), dropDuplicates: resolve('dropDuplicates'), outliers };
}
