import { z } from 'zod';
import { noticeSchema } from '../jobs/lifecycle/job-state.js';
import { waitQuerySchema } from '../jobs/lifecycle/job.watcher.js';
import { fromJson, type Dataset } from '../platform/database/database.js';
import { readOptionsSchema, type ReadOptions } from '../tables/reading/read-options.js';
import { dialectSchema, tableColumnSchema } from '../tables/table-schema.js';

export const MAX_NAME_LENGTH = 255;

export const datasetNameSchema = z
  .string()
  .trim()
  .min(1)
  .max(MAX_NAME_LENGTH)
  .refine((name) => !/[\p{Cc}\p{Cs}]/u.test(name), 'A name cannot hold control characters.');

export const uploadQuerySchema = readOptionsSchema.extend({
  name: datasetNameSchema.optional().describe("By default the file's name."),
  ...waitQuerySchema.shape,
});
export type UploadQuery = z.output<typeof uploadQuerySchema>;

export interface IngestSpec {
  datasetId: string;
  options: ReadOptions;
}

const lineageSchema = z.object({
  operation: z.literal('upload'),
  fileName: z.string().nullable(),
  sizeBytes: z.int(),
});
export type Lineage = z.output<typeof lineageSchema>;

export const datasetSchema = z
  .object({
    id: z.string(),
    name: z.string(),
    status: z.enum(['processing', 'ready', 'failed']),
    jobId: z.string().describe('The job that makes the dataset.'),
    rowCount: z.int().nullable(),
    columns: z.array(tableColumnSchema),
    dialect: dialectSchema.nullable(),
    warnings: z.array(noticeSchema),
    lineage: lineageSchema.describe('Where the rows came from.'),
    error: noticeSchema.nullable(),
    createdAt: z.iso.datetime(),
  })
  .meta({ id: 'Dataset' });
export type DatasetDto = z.output<typeof datasetSchema>;

export function toDatasetDto(dataset: Dataset): DatasetDto {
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
