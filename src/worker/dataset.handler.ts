import { Injectable } from '@nestjs/common';
import { join } from 'node:path';
import { datasetIdOf, type CleanJobSpec, type DeriveJobSpec, type IngestJobSpec } from '../datasets/dataset.dto.js';
import { DatasetRepository, type MadeDataset } from '../datasets/dataset.repository.js';
import { NOT_STARTED } from '../jobs/lifecycle/progress.js';
import { JobRepository } from '../jobs/lifecycle/job.repository.js';
import { Config } from '../platform/config.js';
import { fromJson, type Job } from '../platform/database/database.js';
import { Scratch } from '../platform/scratch.js';
import { objectKeys, ObjectStore } from '../platform/store/object-store.js';
import type { Limits } from '../runner/protocol.js';
import type { TableFile } from '../tables/table-file.js';
import type { JobHandler } from './job-handler.js';
import { Runners } from './runners.js';

interface Workplace {
  outputPath: string;
  spillDir: string;
}

/** Makes a dataset's Parquet file from an upload, by cleaning another, or from SQL. */
@Injectable()
export class DatasetHandler implements JobHandler {
  private readonly limits: Limits;

  constructor(
    private readonly jobs: JobRepository,
    private readonly datasets: DatasetRepository,
    private readonly store: ObjectStore,
    private readonly scratch: Scratch,
    private readonly runners: Runners,
    { tableLimits }: Config,
  ) {
    this.limits = tableLimits.slow;
  }

  async advance(job: Job, signal: AbortSignal): Promise<void> {
    const datasetId = datasetIdOf(job);
    await this.jobs.setProgress(job.id, { ...NOT_STARTED, step: 'reading' });
    const made = await this.scratch.withFolder(async (folder) => {
      const place = { outputPath: join(folder, 'dataset.parquet'), spillDir: join(folder, 'spill') };
      const table = await this.make(job, place, signal);
      await this.store.putFile(objectKeys.table(datasetId), place.outputPath);
      return table;
    });
    await this.jobs.succeed(job.id, async (transaction) => {
      await this.datasets.markReady(transaction, datasetId, made);
      return { result: { datasetId }, warnings: made.warnings };
    });
  }

  async tidy(job: Job): Promise<void> {
    if (job.type === 'ingest') await this.store.delete(objectKeys.upload(datasetIdOf(job)));
    if (job.status !== 'succeeded') await this.store.delete(objectKeys.table(datasetIdOf(job)));
  }

  private make({ type, spec }: Job, place: Workplace, signal: AbortSignal): Promise<MadeDataset> {
    if (type === 'clean') return this.clean(fromJson(spec), place, signal);
    return type === 'derive' ? this.derive(fromJson(spec), place, signal) : this.ingest(fromJson(spec), place, signal);
  }

  private ingest({ datasetId, options }: IngestJobSpec, place: Workplace, signal: AbortSignal): Promise<MadeDataset> {
    const input = { parquetPath: place.outputPath, scratchDir: place.spillDir, options };
    return this.store.withFile(objectKeys.upload(datasetId), (sourcePath) =>
      this.runners.of('tables').run('ingest', { sourcePath, ...input }, { signal }),
    );
  }

  private async clean(
    { sourceId, steps: spec }: CleanJobSpec,
    place: Workplace,
    signal: AbortSignal,
  ): Promise<MadeDataset> {
    const { steps, ...made } = await this.datasets.withTable(await this.datasets.ready(sourceId), (table) =>
      this.runners.of('tables').run('clean', { table, spec, ...place }, { signal, limits: this.limits }),
    );
    return { ...made, lineage: { operation: 'clean', parents: [sourceId], spec, steps } };
  }

  private async derive(
    { inputs: ids, sql }: DeriveJobSpec,
    place: Workplace,
    signal: AbortSignal,
  ): Promise<MadeDataset> {
    const sources = await Promise.all(Object.values(ids).map((id) => this.datasets.ready(id)));
    return this.datasets.withTables(sources, (tables) => {
      const inputs = Object.keys(ids).map((alias, at): [string, TableFile] => [alias, tables[at]]);
      return this.runners.of('tables').run('derive', { inputs, sql, ...place }, { signal, limits: this.limits });
    });
  }
}
