import { Injectable } from '@nestjs/common';
import {
  Database,
  fromJson,
  toJson,
  type Job,
  type Prisma,
  type Transaction,
} from '../../platform/database/database.js';
import { notify } from '../../platform/database/notifications.js';
import { OPEN_STATUSES, type Notice } from './job-state.js';
import type { Progress } from './progress.js';

const whileOpen = (id: string) => ({ id, status: { in: OPEN_STATUSES } });

/**
 * Every change of a job's state. Each one first locks the job's row on the condition that it is still open, so a job
 * ends exactly once however often its steps are delivered, and nothing is added to a job that has ended.
 */
@Injectable()
export class JobRepository {
  constructor(private readonly database: Database) {}

  find(id: string): Promise<Job | null> {
    return this.database.job.findUnique({ where: { id } });
  }

  open(): Promise<Pick<Job, 'id' | 'type' | 'lane'>[]> {
    return this.database.job.findMany({
      where: { status: { in: OPEN_STATUSES } },
      orderBy: { id: 'asc' },
      select: { id: true, type: true, lane: true },
    });
  }

  /** Returns the job with the time of its start. */
  async start(job: Job): Promise<Job> {
    if (job.status !== 'queued') return job;
    const data = { status: 'running', startedAt: new Date() } as const;
    await this.database.job.updateMany({ where: { id: job.id, status: 'queued' }, data });
    return { ...job, ...data };
  }

  async setProgress(id: string, progress: Progress): Promise<void> {
    await this.database.job.updateMany({ where: whileOpen(id), data: { progress } });
    await notify(this.database, `job:${id}`);
  }

  /** Runs `work` with the job locked and stores the changes that it returns. False when the job had ended. */
  change(id: string, work: (transaction: Transaction, job: Job) => Promise<Prisma.JobUpdateInput>): Promise<boolean> {
    return this.database.$transaction(async (transaction) => {
      const [job] = await transaction.job.updateManyAndReturn({ where: whileOpen(id), data: { id } });
      if (!job) return false;
      const data = await work(transaction, job);
      await transaction.job.update({ where: { id }, data, select: { id: true } });
      if (data.finishedAt) await notify(transaction, `ended:${id}`);
      await notify(transaction, `job:${id}`);
      return true;
    });
  }

  /** `store` writes what the job made, in the transaction that ends it. */
  succeed(
    id: string,
    store: (transaction: Transaction) => Promise<{ result: object; warnings: Notice[] }>,
  ): Promise<boolean> {
    return this.change(id, async (transaction, job) => {
      const { result, warnings } = await store(transaction);
      const progress = { ...fromJson<Progress>(job.progress), fraction: 1, step: 'done', secondsLeft: 0 };
      return { status: 'succeeded', finishedAt: new Date(), result: toJson(result), warnings, progress };
    });
  }

  fail(id: string, error: Notice): Promise<boolean> {
    return this.abandon(id, 'failed', error);
  }

  cancel(id: string): Promise<boolean> {
    return this.abandon(id, 'cancelled', { code: 'cancelled', message: 'The job was cancelled.' });
  }

  private abandon(jobId: string, status: 'failed' | 'cancelled', error: Notice): Promise<boolean> {
    return this.change(jobId, async (transaction, job) => {
      await transaction.dataset.updateMany({ where: { jobId }, data: { status: 'failed', error } });
      await transaction.run.updateMany({
        where: { jobId, status: { in: OPEN_STATUSES } },
        data: { status: 'cancelled' },
      });
      const progress = { ...fromJson<Progress>(job.progress), step: status, secondsLeft: null };
      return { status, finishedAt: new Date(), progress, error: status === 'failed' ? error : undefined };
    });
  }
}
