import { z } from 'zod';
import { contractSchema, type Contract } from '../ml/pipeline/contract.js';
import type { Explanation } from '../ml/pipeline/explanation.js';
import { fromJson, type ModelVersion } from '../platform/database/database.js';
import { metricsOf, metricsOnSchema, metricsSchema, paramsSchema, type RunWithMetrics } from '../runs/run.dto.js';
import type { Dialect, Reading } from '../tables/table-schema.js';

/** How the training file was read. `numbers` and `strings` follow the signature. */
export interface ModelReading {
  dialect: Dialect | null;
  numbers: Reading[];
  strings: Reading[];
}

const namedNumbers = z.record(z.string(), z.number());
const coefficientsSchema = z.object({ intercept: z.number(), weights: namedNumbers });

export const modelSchema = z
  .object({
    name: z.string(),
    version: z.int(),
    aliases: z.array(z.string()),
    runId: z.string(),
    jobId: z.string(),
    datasetId: z.string(),
    ...contractSchema.shape,
    estimator: z.string(),
    params: paramsSchema,
    metrics: metricsSchema,
    metricsOn: metricsOnSchema,
    featureImportances: namedNumbers.nullable().describe('By column. They add up to 1.'),
    coefficients: coefficientsSchema
      .nullable()
      .describe("Of a linear model for regression or two classes, in the columns' own units."),
    classCoefficients: z
      .array(coefficientsSchema)
      .nullable()
      .describe('Of a linear model with a row for each of `classes`.'),
    checksum: z.string().describe('The SHA-256 of the ONNX file.'),
    sizeBytes: z.int(),
    createdAt: z.iso.datetime(),
  })
  .meta({ id: 'Model' });
export type ModelDto = z.output<typeof modelSchema>;

export type VersionWithRun = ModelVersion & { run: RunWithMetrics };

export function toModelDto({ run, ...version }: VersionWithRun): ModelDto {
  const explanation = fromJson<Explanation>(version.explanation);
  const rows = (explanation.coefficients ?? []).map(({ intercept, weights }) => ({
    intercept,
    weights: Object.fromEntries(weights),
  }));
  return {
    name: version.name,
    version: version.version,
    aliases: [],
    runId: run.id,
    jobId: run.jobId,
    datasetId: version.datasetId,
    ...fromJson<Contract>(version.contract),
    estimator: run.estimator,
    params: fromJson(run.params),
    metrics: metricsOf(run),
    metricsOn: fromJson(run.metricsOn),
    featureImportances: explanation.importances && Object.fromEntries(explanation.importances),
    coefficients: rows.length === 1 ? rows[0] : null,
    classCoefficients: rows.length > 1 ? rows : null,
    checksum: version.checksum,
    sizeBytes: version.sizeBytes,
    createdAt: version.createdAt.toISOString(),
  };
}
