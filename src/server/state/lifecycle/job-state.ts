import { z } from 'zod';
import type { JobStatus } from '../../platform/database/database.js';
import type { Failure, Warning } from '../../../shared/codes/codes.js';

export const JOB_TYPES = ['ingest', 'clean', 'derive', 'train', 'tune', 'score'] as const;
export type JobType = (typeof JOB_TYPES)[number];

export const statusSchema = z.enum(['queued', 'running', 'succeeded', 'failed', 'cancelled']);
export const OPEN_STATUSES: JobStatus[] = ['queued', 'running'];

export const isOpen = ({ status }: { status: JobStatus }): boolean => OPEN_STATUSES.includes(status);

/** An error or a warning. */
export const noticeSchema = z
  .object({ code: z.string().describe('Stable: programs may branch on it.'), message: z.string() })
  .meta({ id: 'Notice' });
export type Notice = Warning | Failure;
