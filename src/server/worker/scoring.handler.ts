import { Injectable } from '@nestjs/common';
import { join } from 'node:path';
import { DatasetRepository } from '../state/datasets/dataset.repository.js';
import type { ScoreJobSpec } from '../state/jobs/job.dto.js';
import { JobDispatcher } from '../state/lifecycle/job.dispatcher.js';
import { JobRepository } from '../state/lifecycle/job.repository.js';
import { scoringProgress } from '../state/lifecycle/progress.js';
import { ScoringService } from '../api/jobs/scoring.service.js';
import { Database, fromJson, type Job, type Part, type Transaction } from '../platform/database/database.js';
import type { Lane } from '../platform/queue/work-queue.js';
import { Scratch } from '../platform/host/scratch.js';
import { objectKeys, ObjectStore } from '../platform/store/object-store.js';
import { DatasetPublisher } from './dataset.publisher.js';
import type { JobHandler } from './job-handler.js';
import { Runners } from './runners.js';

/** A part is a few seconds of work, unless that would make too many. */
const PARTS = { rows: 100_000, cells: 10_000_000, most: 500 };

function cutIntoParts(jobId: string, rowCount: number, width: number): Part[] {
  const size = Math.ceil(Math.max(rowCount / PARTS.most, Math.min(PARTS.rows, PARTS.cells / width)));
  return Array.from({ length: Math.max(1, Math.ceil(rowCount / size)) }, (_, at) => ({
    jobId,
    number: at + 1,
    firstRow: BigInt(at * size),
    rowCount: Math.min(size, rowCount - at * size),
    isDone: false,
  }));
}

/** A `score` job fans out as parts, and then joins them. */
@Injectable()
export class ScoringHandler implements JobHandler {
  constructor(
    private readonly database: Database,
    private readonly jobs: JobRepository,
    private readonly dispatcher: JobDispatcher,
    private readonly scoring: ScoringService,
    private readonly datasets: DatasetRepository,
    private readonly publisher: DatasetPublisher,
    private readonly store: ObjectStore,
    private readonly scratch: Scratch,
    private readonly runners: Runners,
  ) {}

  async advance(job: Job, signal: AbortSignal): Promise<void> {
    const spec = fromJson<ScoreJobSpec>(job.spec);
    const { dataset, plan } = await this.scoring.plan(spec);
    const parts = await this.partsOf(job);
    if (parts.length === 0) {
      const data = cutIntoParts(job.id, dataset.rowCount ?? 0, plan.inputs.length + plan.names.length);
      await this.changeParts(job, (transaction) => transaction.part.createMany({ data, skipDuplicates: true }));
    }
    if (parts.length === 0 || parts.some(({ isDone }) => !isDone)) return this.dispatcher.dispatch(job);
    await this.publisher.publish(job, spec.resultDatasetId, (place) =>
      this.store.withFiles(
        parts.map(({ number }) => objectKeys.part(job.id, number)),
        (partPaths) =>
          this.runners
            .of(job.lane as Lane)
            .run('gatherParts', { plan, columns: dataset.columns, partPaths, ...place }, { signal }),
      ),
    );
  }

  async runPiece(job: Job, piece: string, signal: AbortSignal): Promise<void> {
    const where = { jobId: job.id, number: Number(piece), isDone: false };
    const part = await this.database.part.findFirst({ where });
    if (!part) return;
    const { dataset, version, plan } = await this.scoring.plan(fromJson(job.spec));
    await this.scratch.withFolder(async (folder) => {
      const input = {
        plan,
        firstRow: Number(part.firstRow),
        rowCount: part.rowCount,
        outputPath: join(folder, 'part.parquet'),
        spillDir: join(folder, 'spill'),
      };
      await this.store.withCheckedFiles([version], ([onnxPath]) =>
        this.datasets.withTable(dataset, (table) =>
          this.runners.of(job.lane as Lane).run('predictPart', { ...input, table, onnxPath }, { signal }),
        ),
      );
      await this.store.putFile(objectKeys.part(job.id, part.number), input.outputPath);
    });
    await this.changeParts(job, (transaction) => transaction.part.updateMany({ where, data: { isDone: true } }));
  }

  async tidy(job: Job): Promise<void> {
    for (const { number } of await this.partsOf(job)) await this.store.discard(objectKeys.part(job.id, number));
  }

  private partsOf({ id }: Job, transaction: Transaction = this.database): Promise<Part[]> {
    return transaction.part.findMany({ where: { jobId: id }, orderBy: { number: 'asc' } });
  }

  private async changeParts({ id }: Job, change: (transaction: Transaction) => Promise<unknown>): Promise<void> {
    await this.jobs.change(id, async (transaction, job) => {
      await change(transaction);
      const parts = await this.partsOf(job, transaction);
      return { progress: scoringProgress(job, parts.filter(({ isDone }) => isDone).length, parts.length) };
    });
  }
}
