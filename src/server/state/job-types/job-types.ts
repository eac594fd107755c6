import { batchPredictionJob } from './batch-prediction.js';
import { cleanJob, deriveJob, ingestJob } from './dataset-jobs.js';
import type { JobType } from './job-type.js';
import { trainJob, tuneJob } from './training.js';

/** Request validation, the OpenAPI file, dispatch and cleanup all follow from this list. */
export const JOB_TYPES = [ingestJob, cleanJob, deriveJob, trainJob, tuneJob, batchPredictionJob] as const;

export type KnownJobType = (typeof JOB_TYPES)[number];
export type JobTypeName = KnownJobType['name'];

export const findJobType = (name: unknown): JobType | undefined => JOB_TYPES.find((type) => type.name === name);

/** Returns the definition for a stored job or a validated request. */
export function jobTypeOf({ type }: { type: string }): JobType {
  const found = findJobType(type);
  if (!found) throw new Error(`This release has no job type ${type}.`);
  return found;
}
