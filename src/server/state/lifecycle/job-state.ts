import { z } from 'zod';
import { fromJson, type Job, type JobStatus } from '../../platform/database/rows.js';
import type { QueueName } from '../../platform/queue/work-queue.js';
import type { Failure, Warning } from '../../../shared/codes/codes.js';

export const statusSchema = z.enum(['queued', 'running', 'succeeded', 'failed', 'cancelled']);
export const OPEN_STATUSES: JobStatus[] = ['queued', 'running'];

export const isOpen = ({ status }: { status: JobStatus }): boolean => OPEN_STATUSES.includes(status);

/** The column `lane` holds the name of the queue that the job's steps go to. */
export const queueOf = ({ lane }: Pick<Job, 'lane'>): QueueName => lane as QueueName;

/** The spec as the API shows it. It leaves out the worker's `internal` notes, so that it can be submitted again. */
export function shownSpec({ spec }: Pick<Job, 'spec'>): Record<string, unknown> {
  return Object.fromEntries(Object.entries(fromJson<object>(spec)).filter(([field]) => field !== 'internal'));
}

/** An error or a warning. */
export const noticeSchema = z
  .object({ code: z.string().describe('Stable: programs may branch on it.'), message: z.string() })
  .meta({ id: 'Notice' });
export type Notice = Warning | Failure;
