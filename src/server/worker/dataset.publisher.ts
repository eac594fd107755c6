import { Injectable } from '@nestjs/common';
import { join } from 'node:path';
import { DatasetRepository, type MadeDataset } from '../state/datasets/dataset.repository.js';
import { JobRepository } from '../state/lifecycle/job.repository.js';
import type { Metrics } from '../../compute/ml/evaluation/metrics/metric-names.js';
import type { Job } from '../platform/database/rows.js';
import { newId } from '../platform/host/ids.js';
import { Scratch } from '../platform/host/scratch.js';
import { objectKeys, ObjectStore } from '../platform/store/object-store.js';

export interface OutputPaths {
  folder: string;
  outputPath: string;
  spillDir: string;
}

/** Stores the dataset that a job made, and marks it ready in the transaction that ends the job. */
@Injectable()
export class DatasetPublisher {
  constructor(
    private readonly jobs: JobRepository,
    private readonly datasets: DatasetRepository,
    private readonly store: ObjectStore,
    private readonly scratch: Scratch,
  ) {}

  /** `make` writes the Parquet file to `outputPath`. */
  async publish(
    job: Job,
    datasetId: string,
    make: (paths: OutputPaths) => Promise<MadeDataset & { metrics?: Metrics }>,
  ): Promise<void> {
    // Each attempt gets a new key, so that a late duplicate never overwrites a published file.
    const objectKey = objectKeys.table(newId());
    const { made, checksum } = await this.scratch.withFolder(async (folder) => {
      const outputPath = join(folder, 'dataset.parquet');
      const table = await make({ folder, outputPath, spillDir: join(folder, 'spill') });
      return { made: table, checksum: await this.store.putWithChecksum(objectKey, outputPath) };
    });
    const published = await this.jobs.succeed(job.id, async (transaction) => {
      await this.datasets.markReady(transaction, datasetId, made, { objectKey, checksum });
      return { result: { datasetId, metrics: made.metrics }, warnings: made.warnings };
    });
    if (!published) await this.store.discard(objectKey);
  }
}
