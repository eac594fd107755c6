import type { Job } from '../platform/database/rows.js';
import type { Notice } from '../state/lifecycle/job-state.js';

/** Runs the steps of one or more job types. A step may be delivered twice, so every method must be idempotent. */
export interface JobHandler {
  /** Does the job's next step, which ends the job or fans it out. `signal` aborts when the job ends or the worker stops. */
  advance(job: Job, signal: AbortSignal): Promise<void>;

  /** Runs one of the subtasks that `advance` has stored. A job type that has `subtasks` needs this. */
  runSubtask?(job: Job, subtaskId: string, signal: AbortSignal): Promise<void>;

  /** Records that a subtask failed, so that the job can go on. Without this method, the whole job fails. */
  failSubtask?(job: Job, subtaskId: string, reason: Notice): Promise<void>;
}
