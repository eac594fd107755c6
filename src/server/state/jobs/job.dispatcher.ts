import { Injectable } from '@nestjs/common';
import type { Job } from '../../platform/database/rows.js';
import { Logger } from '../../platform/logging/logger.js';
import { WorkQueue, type QueuedStep } from '../../platform/queue/work-queue.js';
import { jobTypeOf } from '../job-types/job-types.js';
import { Repositories } from '../job-types/repositories.js';
import { queueOf } from '../lifecycle/job-state.js';

type JobRef = Pick<Job, 'id' | 'type' | 'lane'>;

/**
 * Reads from PostgreSQL what a job needs next, and puts it on the queue. It is idempotent and safe to call at any time.
 */
@Injectable()
export class JobDispatcher {
  constructor(
    private readonly repositories: Repositories,
    private readonly queue: WorkQueue,
    private readonly logger: Logger,
  ) {}

  dispatch(job: JobRef): Promise<void> {
    return this.enqueue(job, true);
  }

  /** Call this after a subtask, when the job's other subtasks are known to be on the queue already. */
  dispatchUnlessFannedOut(job: JobRef): Promise<void> {
    return this.enqueue(job, false);
  }

  /** This never rejects. The job is stored, so the reconciler queues it when the queue is back. */
  private async enqueue(job: JobRef, withSubtasks: boolean): Promise<void> {
    try {
      const steps = (await this.nextSteps(job)).filter(({ subtask }) => withSubtasks || !subtask);
      if (steps.length > 0) await this.queue.add(queueOf(job), steps);
    } catch (error) {
      this.logger.warn({ jobId: job.id, reason: String(error) }, 'could not queue a job yet');
    }
  }

  private async nextSteps(job: JobRef): Promise<QueuedStep[]> {
    const jobId = job.id;
    const subtasks = (await jobTypeOf(job).subtasks?.(jobId, this.repositories)) ?? [];
    const open = subtasks.filter(({ isOpen }) => isOpen);
    // The priority is the subtask's number, so large jobs take turns and a new job goes before the rest of a long one.
    // The key must match what earlier releases queued, which called a subtask a piece.
    if (open.length > 0)
      return open.map(({ id, number }) => ({ jobId, subtask: id, key: `${jobId}-piece-${number}`, priority: number }));
    // The count keeps this key apart from that of the step that made the subtasks, which may not have left the queue.
    return [{ jobId, key: `${jobId}-${subtasks.length}`, priority: 0 }];
  }
}
