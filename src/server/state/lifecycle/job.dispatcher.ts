import { Injectable } from '@nestjs/common';
import { Database, type Job } from '../../platform/database/database.js';
import { Logger } from '../../platform/logging/logger.js';
import { WorkQueue, type Lane, type QueuedStep } from '../../platform/queue/work-queue.js';
import { isOpen } from './job-state.js';

type JobRef = Pick<Job, 'id' | 'type' | 'lane'>;

/** What a job has fanned out into. */
interface Pieces {
  count: number;
  open: { id: string; number: number }[];
}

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

  /** After a trial or part, when the others are known to be on the queue already. */
  dispatchUnlessFannedOut(job: JobRef): Promise<void> {
    return this.enqueue(job, false);
  }

  /** Never rejects: the job is stored, so the reconciler queues it when the queue is back. */
  private async enqueue(job: JobRef, withPieces: boolean): Promise<void> {
    try {
      const steps = (await this.nextSteps(job)).filter(({ piece }) => withPieces || !piece);
      if (steps.length > 0) await this.queue.add(job.lane as Lane, steps);
    } catch (error) {
      this.logger.warn({ jobId: job.id, reason: String(error) }, 'could not queue a job yet');
    }
  }

  private async nextSteps({ id: jobId, type }: JobRef): Promise<QueuedStep[]> {
    const { count, open } = await (type === 'score' ? this.parts(jobId) : this.trials(jobId));
    // By number, so large jobs take turns and a new job goes before the rest of a long one.
    if (open.length > 0)
      return open.map((piece) => ({
        jobId,
        piece: piece.id,
        key: `${jobId}-piece-${piece.number}`,
        priority: piece.number,
      }));
    // The count keeps this key apart from that of the step that made the pieces, which may not have left the queue.
    return [{ jobId, key: `${jobId}-${count}`, priority: 0 }];
  }

  private async trials(jobId: string): Promise<Pieces> {
    const runs = await this.database.run.findMany({
      where: { jobId },
      select: { id: true, number: true, status: true },
    });
    return { count: runs.length, open: runs.filter(isOpen) };
  }

  private async parts(jobId: string): Promise<Pieces> {
    const parts = await this.database.part.findMany({ where: { jobId } });
    return {
      count: parts.length,
      open: parts.filter(({ isDone }) => !isDone).map(({ number }) => ({ id: String(number), number })),
    };
  }
}
