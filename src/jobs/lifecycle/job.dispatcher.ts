import { Injectable } from '@nestjs/common';
import { Database, type Job } from '../../platform/database/database.js';
import { Logger } from '../../platform/logger.js';
import { WorkQueue, type Lane, type QueuedStep } from '../../platform/queue/work-queue.js';
import { isOpen } from './job-state.js';

type JobRef = Pick<Job, 'id' | 'lane'>;

/** Puts on the queue what PostgreSQL says that a job needs next. It is safe to call at any time, and again. */
@Injectable()
export class JobDispatcher {
  constructor(
    private readonly database: Database,
    private readonly queue: WorkQueue,
    private readonly logger: Logger,
  ) {}

  dispatch(job: JobRef): Promise<void> {
    return this.enqueue(job, true);
  }

  /** After a trial, when the other trials are known to be on the queue already. */
  dispatchUnlessSearching(job: JobRef): Promise<void> {
    return this.enqueue(job, false);
  }

  /** Never rejects: the job is stored, so the reconciler queues it when the queue is back. */
  private async enqueue({ id, lane }: JobRef, withTrials: boolean): Promise<void> {
    try {
      const steps = (await this.nextSteps(id)).filter(({ runId }) => withTrials || !runId);
      if (steps.length > 0) await this.queue.add(lane as Lane, steps);
    } catch (error) {
      this.logger.warn({ jobId: id, reason: String(error) }, 'could not queue a job yet');
    }
  }

  private async nextSteps(jobId: string): Promise<QueuedStep[]> {
    const runs = await this.database.run.findMany({
      where: { jobId },
      select: { id: true, number: true, status: true },
    });
    const open = runs.filter(isOpen);
    // By number, so searches take turns and a new job goes before the rest of a long one.
    if (open.length > 0) return open.map(({ id, number }) => ({ jobId, runId: id, key: id, priority: number }));
    // The count keeps this key apart from that of the step that made the trials, which may not have left the queue.
    return [{ jobId, key: `${jobId}-${runs.length}`, priority: 0 }];
  }
}
