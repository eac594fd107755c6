import { z } from 'zod';
import { contractSchema, type Contract } from '../../../compute/ml/onnx/contract.js';
import type { Explanation } from '../../../compute/ml/pipeline/explanation.js';
import { fromJson, type Alias, type Job, type ModelVersion } from '../../platform/database/rows.js';
import { noticeSchema, shownSpec } from '../lifecycle/job-state.js';
import { metricsOf, metricsOnSchema, metricsSchema, paramsSchema, type RunWithMetrics } from '../runs/run.dto.js';
import { inputSchema } from './input.dto.js';
import { offsetPageQuerySchema } from '../../platform/database/pagination.js';

const namedNumbers = z.record(z.string(), z.number());
const coefficientsSchema = z.object({ intercept: z.number(), weights: namedNumbers });

export const modelSchema = z
  .object({
    name: z.string(),
    version: z.int(),
    aliases: z.array(z.string()),
    runId: z.string(),
    jobId: z.string(),
    datasetId: z.string().describe('It may since have been deleted.'),
    spec: z.record(z.string(), z.unknown()).describe('The job that made the version, with its defaults filled in.'),
    seed: z.int(),
    ...contractSchema.shape,
    inputs: z.array(inputSchema).optional().describe('What training saw of each column. Lists leave it out.'),
    estimator: z.string(),
    params: paramsSchema,
    metrics: metricsSchema,
    metricsOn: metricsOnSchema,
    refit: z
      .literal('all')
      .optional()
      .describe('Set when the version also learned from its test rows. Its metrics are from the fit without them.'),
    featureImportances: namedNumbers.nullable().describe('By column. They add up to 1.'),
    coefficients: coefficientsSchema
      .nullable()
      .describe("Of a linear model for regression or two classes, in the columns' own units."),
    classCoefficients: z
      .array(coefficientsSchema)
      .nullable()
      .describe('Of a linear model with a row for each of `classes`.'),
    checksum: z.string().describe('The SHA-256 of the ONNX file, as it is downloaded.'),
    sizeBytes: z.int(),
    createdAt: z.iso.datetime(),
  })
  .meta({ id: 'Model' });
export type ModelDto = z.output<typeof modelSchema>;

const versionNumber = z.int().min(1).max(999_999_999);

export const aliasRequestSchema = z.strictObject({ version: versionNumber }).meta({ id: 'AliasRequest' });
export type AliasRequest = z.output<typeof aliasRequestSchema>;

/** Unknown parameters are ignored, as they were in 0.1.0. */
export const aliasQuerySchema = z.object({
  safe: z.stringbool().default(false).describe('Refuses with 409 `breaks_callers` where it would otherwise warn.'),
});
export type AliasQuery = z.output<typeof aliasQuerySchema>;

export const aliasSchema = z
  .object({
    name: z.string(),
    alias: z.string(),
    version: z.int(),
    previousVersion: z.int().nullable().describe('What the alias held before. Put it back to roll back.'),
    warnings: z.array(noticeSchema).optional().describe('`breaks_callers`, if callers of the alias must change.'),
  })
  .meta({ id: 'Alias' });
export type AliasDto = z.output<typeof aliasSchema>;

export const versionQuerySchema = offsetPageQuerySchema.refine(
  ({ cursor }) => !cursor || cursor.length < 10,
  'cursor: expected the nextCursor of the page before.',
);

export const deleteQuerySchema = z.strictObject({
  allVersions: z.stringbool().default(false).describe('Deletes every version of the model.'),
});
export type DeleteQuery = z.output<typeof deleteQuerySchema>;

export type DescribedVersion = ModelVersion & { run: RunWithMetrics & { job: Pick<Job, 'spec'> }; aliases: Alias[] };

export function toModelDto({ run, ...version }: DescribedVersion): ModelDto {
  const spec = shownSpec(run.job) as { seed: number; refit?: 'all' };
  const explanation = fromJson<Explanation>(version.explanation);
  const rows = (explanation.coefficients ?? []).map(({ intercept, weights }) => ({
    intercept,
    weights: Object.fromEntries(weights),
  }));
  return {
    name: version.name,
    version: version.version,
    aliases: version.aliases.map(({ alias }) => alias),
    runId: run.id,
    jobId: run.jobId,
    datasetId: version.datasetId,
    spec,
    seed: spec.seed,
    ...fromJson<Contract>(version.contract),
    estimator: run.estimator,
    params: fromJson(run.params),
    metrics: metricsOf(run),
    metricsOn: fromJson(run.metricsOn),
    refit: fromJson(run.metricsOn) === 'test' ? spec.refit : undefined,
    featureImportances: explanation.importances && Object.fromEntries(explanation.importances),
    coefficients: rows.length === 1 ? rows[0] : null,
    classCoefficients: rows.length > 1 ? rows : null,
    checksum: version.checksum,
    sizeBytes: version.sizeBytes,
    createdAt: version.createdAt.toISOString(),
  };
}
