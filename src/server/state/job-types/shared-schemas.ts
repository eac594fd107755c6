import { z } from 'zod';
import { idSchema } from '../../platform/host/ids.js';
import { metricsSchema } from '../runs/run.dto.js';

/** The fields that every body of `POST /v1/jobs` has. */
export const sharedFields = {
  datasetId: idSchema.describe('A dataset that is ready.'),
  webhook: z
    .url({ protocol: /^https?$/, error: 'Expected an http:// or https:// URL.' })
    .max(2000)
    .optional()
    .describe('Gets a signed POST when the job ends. Its host must be in WEBHOOK_HOSTS.'),
};

/** The result of a job that makes a dataset. */
export const datasetResultSchema = z
  .object({
    datasetId: z.string(),
    metrics: metricsSchema.optional().describe('Of a score job whose dataset has the target.'),
  })
  .meta({ id: 'DatasetResult' });
