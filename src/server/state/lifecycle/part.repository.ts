import { Injectable } from '@nestjs/common';
import { Database, type Transaction } from '../../platform/database/database.js';
import { toJson, type Part } from '../../platform/database/rows.js';
import { JobRepository } from './job.repository.js';
import { partsProgress } from './progress.js';

export type NewPart = Pick<Part, 'jobId' | 'number' | 'firstRow' | 'rowCount'>;

/** Stores the row ranges that a job has fanned out into. A write also sets the job's progress, which shows `step`. */
@Injectable()
export class PartRepository {
  constructor(
    private readonly database: Database,
    private readonly jobs: JobRepository,
  ) {}

  of(jobId: string, transaction: Transaction = this.database): Promise<Part[]> {
    return transaction.part.findMany({ where: { jobId }, orderBy: { number: 'asc' } });
  }

  findOpen(jobId: string, number: number): Promise<Part | null> {
    return this.database.part.findFirst({ where: { jobId, number, isDone: false } });
  }

  /** Skips the parts that an earlier delivery of the step has added. */
  add(jobId: string, data: NewPart[], step: string): Promise<void> {
    return this.change(jobId, step, (transaction) => transaction.part.createMany({ data, skipDuplicates: true }));
  }

  finish({ jobId, number }: Part, tally: object, step: string): Promise<void> {
    return this.change(jobId, step, (transaction) =>
      transaction.part.updateMany({ where: { jobId, number }, data: { isDone: true, tally: toJson(tally) } }),
    );
  }

  private async change(
    jobId: string,
    step: string,
    write: (transaction: Transaction) => Promise<unknown>,
  ): Promise<void> {
    await this.jobs.change(jobId, async (transaction, job) => {
      await write(transaction);
      const parts = await this.of(jobId, transaction);
      return { progress: partsProgress(job, parts.filter(({ isDone }) => isDone).length, parts.length, step) };
    });
  }
}
