import { z } from 'zod';
import { fromJson, type Job } from '../../platform/database/rows.js';

/** The search gets this share of a job's progress, and the final fit gets the rest. */
const SEARCH_SHARE = 0.9;

export const progressSchema = z.object({
  fraction: z.number().describe('From 0 to 1.'),
  step: z.string().describe('What is being done, in a word.'),
  completedTrials: z.int(),
  totalTrials: z.int().describe('Grows as the automatic mode plans more.'),
  secondsLeft: z.number().nullable().describe('An estimate from the pace so far.'),
});
export type Progress = z.output<typeof progressSchema>;

export const NOT_STARTED: Progress = {
  fraction: 0,
  step: 'queued',
  completedTrials: 0,
  totalTrials: 0,
  secondsLeft: null,
};

/** What ends a search: a number of trials, a time budget, or whichever comes first. */
export interface SearchExtent {
  trials?: number;
  seconds?: number;
}

const elapsedSeconds = ({ startedAt }: Job): number => (Date.now() - (startedAt?.getTime() ?? Date.now())) / 1000;

function paced(job: Job, reached: number): Pick<Progress, 'fraction' | 'secondsLeft'> {
  const fraction = Math.max(fromJson<Progress>(job.progress).fraction, Math.floor(1000 * reached) / 1000);
  return {
    fraction,
    secondsLeft: fraction > 0 ? Math.round((10 * elapsedSeconds(job) * (1 - fraction)) / fraction) / 10 : null,
  };
}

export function searchProgress(
  job: Job,
  completedTrials: number,
  plannedTrials: number,
  { trials, seconds }: SearchExtent,
): Progress {
  const byCount = trials === undefined ? 0 : completedTrials / (trials + 1);
  const byTime = seconds === undefined ? 0 : Math.min(SEARCH_SHARE, job.spentSeconds / seconds);
  return {
    ...paced(job, Math.max(byCount, byTime)),
    step: 'searching',
    completedTrials,
    totalTrials: Math.max(plannedTrials, trials ?? 0),
  };
}

/**
 * Returns the progress of the final fit, continuing from the search's progress in `job`. It jumps ahead if the search
 * ended early.
 */
export function fitProgress(job: Job, fitFraction: number): Progress {
  const { fraction, completedTrials } = fromJson<Progress>(job.progress);
  const start = Math.max(fraction, Math.min(SEARCH_SHARE, completedTrials / (completedTrials + 1)));
  return {
    ...paced(job, start + (1 - start) * fitFraction),
    step: 'fitting',
    completedTrials,
    totalTrials: completedTrials,
  };
}

/** The last step, which joins the parts, counts as one more part. */
export function partsProgress(job: Job, doneParts: number, parts: number, step: string): Progress {
  return { ...NOT_STARTED, ...paced(job, doneParts / (parts + 1)), step };
}
