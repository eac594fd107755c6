import type { Notice } from '../state/lifecycle/job-state.js';
import type { Job } from '../platform/database/database.js';

export interface JobHandler {
  /** Does the job's next step. It may run twice for one step. `signal` aborts when the job ends or the worker stops. */
  advance(job: Job, signal: AbortSignal): Promise<void>;

  /** The same for one of the trials or parts into which `advance` has fanned the job out. */
  runPiece?(job: Job, piece: string, signal: AbortSignal): Promise<void>;

  /** Without this, a piece that fails ends its job. */
  failPiece?(job: Job, piece: string, reason: Notice): Promise<void>;

  /** Removes what only an open job needs. It may run more than once. */
  tidy?(job: Job): Promise<void>;
}
