import { Injectable } from '@nestjs/common';
import { Database, isUniqueViolation, type Prisma, type Transaction } from '../../platform/database/database.js';
import { fromJson, toJson, type Job, type JobStatus, type Run } from '../../platform/database/rows.js';
import { notify } from '../../platform/database/notifications.js';
import { OPEN_STATUSES, type Notice } from './job-state.js';
import type { Progress } from './progress.js';
import { newestFirst, type PageQuery } from '../../platform/database/pagination.js';

const OPEN = { status: { in: OPEN_STATUSES } };
const whileOpen = (id: string) => ({ id, ...OPEN });

/**
 * Reads jobs and makes every change of their state. A change first locks the job's row on the condition that it is still open, so a job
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
      where: OPEN,
      orderBy: { id: 'asc' },
      select: { id: true, type: true, lane: true },
    });
  }

  openWithSpecs(): Promise<Pick<Job, 'id' | 'type' | 'spec'>[]> {
    return this.database.job.findMany({ where: OPEN, select: { id: true, type: true, spec: true } });
  }

  /** Returns those of the ids whose jobs are open. */
  async openAmong(ids: string[]): Promise<string[]> {
    const jobs = await this.database.job.findMany({ where: { id: { in: ids }, ...OPEN }, select: { id: true } });
    return jobs.map(({ id }) => id);
  }

  findByIdempotencyKey(idempotencyKey: string): Promise<Job | null> {
    return this.database.job.findUnique({ where: { idempotencyKey } });
  }

  findOpenReaderOf(datasetId: string): Promise<Job | null> {
    return this.database.job.findFirst({ where: { ...OPEN, inputs: { has: datasetId } } });
  }

  findLatestReaderOf(datasetId: string, types: string[]): Promise<Job | null> {
    return this.database.job.findFirst({
      where: { type: { in: types }, inputs: { has: datasetId } },
      orderBy: { id: 'desc' },
    });
  }

  /** Returns up to `limit + 1` jobs, newest first. */
  list({ type, status, ...page }: PageQuery & { type?: string; status?: JobStatus }): Promise<Job[]> {
    const query = newestFirst(page);
    return this.database.job.findMany({ ...query, where: { ...query.where, type, status } });
  }

  countOpen(): Promise<number> {
    return this.database.job.count({ where: OPEN });
  }

  async countByTypeAndStatus(): Promise<{ type: string; status: JobStatus; count: number }[]> {
    const groups = await this.database.job.groupBy({ by: ['type', 'status'], _count: true });
    return groups.map(({ type, status, _count }) => ({ type, status, count: _count }));
  }

  /** The dispatcher asks after every trial, so this leaves out the runs' results. */
  runStatuses(jobId: string): Promise<Pick<Run, 'id' | 'kind' | 'number' | 'status'>[]> {
    return this.database.run.findMany({
      where: { jobId },
      select: { id: true, kind: true, number: true, status: true },
    });
  }

  /** Returns the new job, or the earlier one that has the same idempotency key. */
  async create(data: Prisma.JobCreateInput): Promise<Job> {
    try {
      return await this.database.job.create({ data });
    } catch (error) {
      const earlier =
        isUniqueViolation(error) && data.idempotencyKey && (await this.findByIdempotencyKey(data.idempotencyKey));
      if (!earlier) throw error;
      return earlier;
    }
  }

  /** Marks a queued job as running, and returns it with its start time. */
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

  /** Runs `work` with the job locked, and stores the changes that it returns. Returns false if the job had ended. */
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
