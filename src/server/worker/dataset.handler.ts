import { Injectable } from '@nestjs/common';
import {
  datasetIdOf,
  type CleanJobSpec,
  type DeriveJobSpec,
  type IngestJobSpec,
} from '../state/datasets/dataset.dto.js';
import { DatasetRepository, type MadeDataset } from '../state/datasets/dataset.repository.js';
import { NOT_STARTED } from '../state/lifecycle/progress.js';
import { JobRepository } from '../state/lifecycle/job.repository.js';
import { Config } from '../platform/settings/config.js';
import { fromJson, type Job } from '../platform/database/rows.js';
import { objectKeys, ObjectStore } from '../platform/store/object-store.js';
import type { TaskLimits } from '../../compute/runner/protocol.js';
import type { TableFile } from '../../compute/tables/table-file.js';
import { DatasetPublisher, type OutputPaths } from './dataset.publisher.js';
import type { JobHandler } from './job-handler.js';
import { Runners } from './runners.js';

/** Makes a dataset's Parquet file from an upload, by cleaning another, or from SQL. */
@Injectable()
export class DatasetHandler implements JobHandler {
  private readonly limits: TaskLimits;

  constructor(
    private readonly jobs: JobRepository,
    private readonly datasets: DatasetRepository,
    private readonly store: ObjectStore,
    private readonly publisher: DatasetPublisher,
    private readonly runners: Runners,
    { tableLimits }: Config,
  ) {
    this.limits = tableLimits.slow;
  }

  async advance(job: Job, signal: AbortSignal): Promise<void> {
    await this.jobs.setProgress(job.id, { ...NOT_STARTED, step: 'reading' });
    await this.publisher.publish(job, datasetIdOf(job), (paths) => this.make(job, paths, signal));
  }

  private make({ type, spec }: Job, paths: OutputPaths, signal: AbortSignal): Promise<MadeDataset> {
    if (type === 'clean') return this.clean(fromJson(spec), paths, signal);
    return type === 'derive' ? this.derive(fromJson(spec), paths, signal) : this.ingest(fromJson(spec), paths, signal);
  }

  private ingest(
    { datasetId, options, files, charset }: IngestJobSpec,
    paths: OutputPaths,
    signal: AbortSignal,
  ): Promise<MadeDataset> {
    const input = { parquetPath: paths.outputPath, scratchDir: paths.spillDir, options, files, charset };
    return this.store.withFile(objectKeys.upload(datasetId), (sourcePath) =>
      this.runners.of('tables').run('ingest', { sourcePath, ...input }, { signal }),
    );
  }

  private async clean(
    { sourceId, steps: spec }: CleanJobSpec,
    paths: OutputPaths,
    signal: AbortSignal,
  ): Promise<MadeDataset> {
    const { steps, ...made } = await this.datasets.withTable(await this.datasets.ready(sourceId), (table) =>
      this.runners.of('tables').run('clean', { table, spec, ...paths }, { signal, limits: this.limits }),
    );
    return { ...made, lineage: { operation: 'clean', parents: [sourceId], spec, steps } };
  }

  private async derive(
    { inputs: ids, sql }: DeriveJobSpec,
    paths: OutputPaths,
    signal: AbortSignal,
  ): Promise<MadeDataset> {
    const sources = await Promise.all(Object.values(ids).map((id) => this.datasets.ready(id)));
    return this.datasets.withTables(sources, (tables) => {
      const inputs = Object.keys(ids).map((alias, at): [string, TableFile] => [alias, tables[at]]);
      return this.runners.of('tables').run('derive', { inputs, sql, ...paths }, { signal, limits: this.limits });
    });
  }
}
