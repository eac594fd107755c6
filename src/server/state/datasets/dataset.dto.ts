import { z } from 'zod';
import type { SentFile } from '../../../compute/tables/ingest/files/unpack.js';
import { noticeSchema } from '../lifecycle/job-state.js';
import { waitQuerySchema } from '../lifecycle/job.watcher.js';
import { fromJson, type Dataset, type Job } from '../../platform/database/rows.js';
import { idSchema } from '../../platform/host/ids.js';
import { cleanSpecSchema, cleanStepSchema, type CleanSpec } from '../../../compute/tables/clean/clean-spec.js';
import { aliasFault, sqlSchema } from '../../../compute/tables/sql/sql-schema.js';
import { readOptionsSchema, type ReadOptions } from '../../../compute/tables/ingest/records/read-options.js';
import { dialectSchema, tableColumnSchema } from '../../../compute/tables/table-schema.js';

export const MAX_NAME_LENGTH = 255;

export const datasetNameSchema = z
  .string()
  .trim()
  .min(1)
  .max(MAX_NAME_LENGTH)
  .refine((name) => !/[\p{Cc}\p{Cs}]/u.test(name), 'A name cannot hold control characters.');

export const uploadQuerySchema = readOptionsSchema.extend({
  name: datasetNameSchema.optional().describe('By default the name of the file, or of the first of several.'),
  ...waitQuerySchema.shape,
});
export type UploadQuery = z.output<typeof uploadQuerySchema>;

export const cleanRequestSchema = cleanSpecSchema
  .extend({ name: datasetNameSchema.optional().describe("By default the source's name.") })
  .meta({ id: 'CleanRequest', description: 'The steps run in the order of these fields.' });
export type CleanRequest = z.output<typeof cleanRequestSchema>;

const MAX_INPUTS = 32;

const inputsSchema = z
  .record(z.string(), idSchema)
  .superRefine((inputs, context) => {
    const aliases = Object.keys(inputs);
    const fault = aliasFault(aliases);
    if (fault) context.addIssue(fault);
    if (aliases.length === 0 || aliases.length > MAX_INPUTS) context.addIssue(`Give 1 to ${MAX_INPUTS} inputs.`);
  })
  .describe('Dataset ids by the table names that the SQL uses.');

export const deriveRequestSchema = z
  .strictObject({
    name: datasetNameSchema.default('derived'),
    inputs: inputsSchema,
    sql: sqlSchema.describe('One SELECT.'),
  })
  .meta({ id: 'DeriveRequest' });
export type DeriveRequest = z.output<typeof deriveRequestSchema>;

/** The spec of an ingest, clean or derive job has the id of the dataset that the job makes. */
export interface DatasetJobSpec {
  datasetId: string;
}
export const datasetIdOf = (job: Pick<Job, 'spec'>): string => fromJson<DatasetJobSpec>(job.spec).datasetId;

/** Several files are stored end to end as one object, and `files` tells them apart. */
export type IngestJobSpec = DatasetJobSpec & { options: ReadOptions; files?: SentFile[]; charset?: string };
export type CleanJobSpec = DatasetJobSpec & { sourceId: string; steps: CleanSpec };
export type DeriveJobSpec = DatasetJobSpec & Omit<DeriveRequest, 'name'>;

const parents = z
  .array(z.string())
  .describe('The ids of the datasets that it was made from, which may since have been deleted.');

const lineageSchema = z.discriminatedUnion('operation', [
  z.object({ operation: z.literal('upload'), parents, fileName: z.string().nullable(), sizeBytes: z.int() }),
  z.object({
    operation: z.literal('clean'),
    parents,
    spec: cleanSpecSchema,
    steps: z.array(cleanStepSchema).describe('How many rows each step removed, once the dataset is ready.'),
  }),
  z.object({ operation: z.literal('derive'), parents, inputs: z.record(z.string(), z.string()), sql: z.string() }),
  z.object({ operation: z.literal('score'), parents, model: z.string() }),
]);
export type Lineage = z.output<typeof lineageSchema>;

export const datasetSchema = z
  .object({
    id: z.string(),
    name: z.string(),
    status: z.enum(['processing', 'ready', 'failed']),
    jobId: z.string().describe('The job that makes the dataset.'),
    rowCount: z.int().nullable(),
    columns: z.array(tableColumnSchema),
    dialect: dialectSchema.nullable().describe('How the uploaded file was read. Null for a derived dataset.'),
    warnings: z.array(noticeSchema),
    lineage: lineageSchema.describe('Where the rows came from.'),
    error: noticeSchema.nullable(),
    createdAt: z.iso.datetime(),
  })
  .meta({ id: 'Dataset' });
export type DatasetDto = z.output<typeof datasetSchema>;

export function toDatasetDto(dataset: Omit<Dataset, 'objectKey' | 'checksum'>): DatasetDto {
  const { id, name, status, jobId, rowCount } = dataset;
  return {
    id,
    name,
    status,
    jobId,
    rowCount: rowCount === null ? null : Number(rowCount),
    columns: fromJson(dataset.columns),
    dialect: fromJson(dataset.dialect),
    warnings: fromJson(dataset.warnings),
    lineage: fromJson(dataset.lineage),
    error: fromJson(dataset.error),
    createdAt: dataset.createdAt.toISOString(),
  };
}
