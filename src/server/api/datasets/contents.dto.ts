import { z } from 'zod';
import { sqlSchema } from '../../../compute/tables/sql/sql-schema.js';

export const rowSchema = z.record(z.string(), z.union([z.string(), z.number(), z.boolean()]).nullable()).meta({
  id: 'Row',
  description:
    'Values by column. Dates are ISO strings, and so that they stay exact, integers beyond 2^53 are strings.',
});
export type Row = z.output<typeof rowSchema>;

export const profileQuerySchema = z.strictObject({
  by: z.string().min(1).optional().describe('Adds the statistics of each value of this column.'),
  columns: z
    .string()
    .min(1)
    .optional()
    .describe('Only these columns: names or patterns with `*`, separated by commas.'),
});
export type ProfileQuery = z.output<typeof profileQuerySchema>;

export const queryRequestSchema = z
  .strictObject({ sql: sqlSchema.describe('One SELECT over the table `data`.') })
  .meta({ id: 'QueryRequest' });
export type QueryRequest = z.output<typeof queryRequestSchema>;

export const queryResultSchema = z
  .object({ columns: z.array(z.string()), items: z.array(rowSchema) })
  .meta({ id: 'QueryResult' });
export type QueryResult = z.output<typeof queryResultSchema>;

export const downloadQuerySchema = z.strictObject({
  format: z.enum(['csv', 'parquet']).default('csv'),
  raw: z
    .stringbool()
    .default(false)
    .describe("In CSV, leaves out the ' before text that a spreadsheet would run as a formula."),
});
export type DownloadQuery = z.output<typeof downloadQuerySchema>;
