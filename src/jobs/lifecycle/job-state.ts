import { z } from 'zod';
import type { JobStatus } from '../../platform/database/database.js';
import type { Lane } from '../../platform/queue/work-queue.js';

export const JOB_TYPES = ['ingest', 'clean', 'derive', 'train', 'tune'] as const;
export type JobType = (typeof JOB_TYPES)[number];

export const LANE_OF: Record<JobType, Lane> = {
  ingest: 'tables',
  clean: 'tables',
  derive: 'tables',
  train: 'training',
  tune: 'training',
};

export const statusSchema = z.enum(['queued', 'running', 'succeeded', 'failed', 'cancelled']);
export const OPEN_STATUSES: JobStatus[] = ['queued', 'running'];

export const isOpen = ({ status }: { status: JobStatus }): boolean => OPEN_STATUSES.includes(status);

/** An error or a warning. */
export const noticeSchema = z
  .object({ code: z.string().describe('Stable: programs may branch on it.'), message: z.string() })
  .meta({ id: 'Notice' });
export type Notice = z.output<typeof noticeSchema>;

export const progressSchema = z.object({
  fraction: z.number().describe('From 0 to 1.'),
  step: z.string().describe('What is being done, in a word.'),
  completedTrials: z.int(),
  totalTrials: z.int(),
});
export type Progress = z.output<typeof progressSchema>;

export const NOT_STARTED: Progress = { fraction: 0, step: 'queued', completedTrials: 0, totalTrials: 0 };

/** The final fit counts as one more trial. */
export function searchProgress(completedTrials: number, totalTrials: number, finalFitFraction?: number): Progress {
  const fraction = Math.floor((1000 * (completedTrials + (finalFitFraction ?? 0))) / (totalTrials + 1)) / 1000;
  return { fraction, step: finalFitFraction === undefined ? 'searching' : 'fitting', completedTrials, totalTrials };
}
