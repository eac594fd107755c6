import { Injectable } from '@nestjs/common';
import { join } from 'node:path';
import type { IngestSpec } from '../datasets/dataset.dto.js';
import { DatasetRepository } from '../datasets/dataset.repository.js';
import { NOT_STARTED } from '../jobs/lifecycle/job-state.js';
import { JobRepository } from '../jobs/lifecycle/job.repository.js';
import { fromJson, type Job } from '../platform/database/database.js';
import { Scratch } from '../platform/scratch.js';
import { objectKeys, ObjectStore } from '../platform/store/object-store.js';
import type { JobHandler } from './job-handler.js';
import { Runners } from './runners.js';

/** Turns an uploaded file into a dataset's Parquet file. */
@Injectable()
export class IngestHandler implements JobHandler {
  constructor(
    private readonly jobs: JobRepository,
    private readonly datasets: DatasetRepository,
    private readonly store: ObjectStore,
    private readonly scratch: Scratch,
    private readonly runners: Runners,
  ) {}

  async advance(job: Job, signal: AbortSignal): Promise<void> {
    const { datasetId, options } = fromJson<IngestSpec>(job.spec);
    await this.jobs.setProgress(job.id, { ...NOT_STARTED, step: 'reading' });
    const summary = await this.scratch.withFolder(async (scratchDir) => {
      const parquetPath = join(scratchDir, 'dataset.parquet');
      const read = await this.store.withFile(objectKeys.upload(datasetId), (sourcePath) =>
        this.runners.tables.run('ingest', { sourcePath, parquetPath, scratchDir, options }, { signal }),
      );
      await this.store.putFile(objectKeys.table(datasetId), parquetPath);
      return read;
    });
    await this.jobs.succeed(job.id, async (transaction) => {
      await this.datasets.markReady(transaction, datasetId, summary);
      return { result: { datasetId }, warnings: summary.warnings };
    });
  }

  async tidy(job: Job): Promise<void> {
    const { datasetId } = fromJson<IngestSpec>(job.spec);
    await this.store.delete(objectKeys.upload(datasetId));
    if (job.status !== 'succeeded') await this.store.delete(objectKeys.table(datasetId));
  }
}
