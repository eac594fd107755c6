import type { Job } from '../platform/database/database.js';

export interface JobHandler {
  /** Does the job's next step. It may run twice for one step. `signal` aborts when the job ends or the worker stops. */
  advance(job: Job, signal: AbortSignal): Promise<void>;

  /** Removes what only an open job needs. It may run more than once. */
  tidy?(job: Job): Promise<void>;
}
