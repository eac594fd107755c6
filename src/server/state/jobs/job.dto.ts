import { z } from 'zod';
import { pageQuerySchema } from '../../platform/database/pagination.js';
import { fromJson, type Job } from '../../platform/database/rows.js';
import { JOB_TYPES } from '../job-types/job-types.js';
import { isOpen, noticeSchema, shownSpec, statusSchema, type Notice } from '../lifecycle/job-state.js';
import { progressSchema } from '../lifecycle/progress.js';
import { webhookStateSchema } from '../lifecycle/webhook.js';

const typeSchema = z.enum(JOB_TYPES.map(({ name }) => name));

/** The types that `POST /v1/jobs` takes. */
const requestable = JOB_TYPES.filter((type) => 'request' in type);
const [firstRequest, ...otherRequests] = requestable.map(({ request }) => request);

export const jobRequestSchema = z
  .discriminatedUnion('type', [firstRequest, ...otherRequests])
  .meta({ id: 'JobRequest' });
export type JobRequest = z.output<typeof jobRequestSchema>;

/** Each distinct result is listed once, in the order of the requests. */
const resultSchema = z.union([...new Set([...requestable, ...JOB_TYPES].map(({ result }) => result))]);

export const jobSchema = z
  .object({
    id: z.string(),
    type: typeSchema,
    status: statusSchema,
    progress: progressSchema,
    result: resultSchema.nullable(),
    error: noticeSchema.nullable(),
    warnings: z.array(noticeSchema),
    spec: z.record(z.string(), z.unknown()).describe('The request, with its defaults filled in.'),
    webhook: webhookStateSchema.nullable(),
    createdAt: z.iso.datetime(),
    startedAt: z.iso.datetime().nullable(),
    finishedAt: z.iso.datetime().nullable(),
  })
  .meta({ id: 'Job' });
export type JobDto = z.output<typeof jobSchema>;

export const jobQuerySchema = pageQuerySchema.extend({
  type: typeSchema.optional(),
  status: statusSchema.optional(),
});
export type JobQuery = z.output<typeof jobQuerySchema>;

/** `obstacle` says why no job can make progress at the moment. It is shown as a warning, on open jobs only. */
export function toJobDto(job: Job, obstacle?: Notice): JobDto {
  return {
    id: job.id,
    type: fromJson(job.type),
    status: job.status,
    progress: fromJson(job.progress),
    result: fromJson(job.result),
    error: fromJson(job.error),
    warnings: [...fromJson<Notice[]>(job.warnings), ...(obstacle && isOpen(job) ? [obstacle] : [])],
    spec: shownSpec(job),
    webhook: fromJson(job.webhook),
    createdAt: job.createdAt.toISOString(),
    startedAt: job.startedAt?.toISOString() ?? null,
    finishedAt: job.finishedAt?.toISOString() ?? null,
  };
}
