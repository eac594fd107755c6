import { Injectable } from '@nestjs/common';
import { JobRepository } from '../../state/lifecycle/job.repository.js';
import { JobWatcher, type Wait } from '../../state/lifecycle/job.watcher.js';
import { toPage, type Page, type PageQuery } from '../../platform/database/pagination.js';
import { Problem } from '../../platform/errors/problem.js';
import { ObjectStore } from '../../platform/store/object-store.js';
import type { DatasetDto } from '../../state/datasets/dataset.dto.js';
import { DatasetRepository } from '../../state/datasets/dataset.repository.js';

@Injectable()
export class DatasetsService {
  constructor(
    private readonly datasets: DatasetRepository,
    private readonly jobs: JobRepository,
    private readonly watcher: JobWatcher,
    private readonly store: ObjectStore,
  ) {}

  async get(id: string, wait: Wait): Promise<DatasetDto> {
    const dataset = await this.datasets.get(id);
    if (dataset.status !== 'processing' || wait.seconds === 0) return dataset;
    await this.watcher.waitFor(dataset.jobId, wait);
    return this.datasets.get(id);
  }

  async list(query: PageQuery): Promise<Page<DatasetDto>> {
    return toPage(await this.datasets.list(query), query.limit, ({ id }) => id);
  }

  /** Deletes a dataset. Models and derived datasets are self-contained, so they are not affected. */
  async delete(id: string): Promise<void> {
    const { jobId } = await this.datasets.get(id);
    const reader = await this.jobs.findOpenReaderOf(id);
    if (reader) {
      throw new Problem(409, 'dataset_in_use', `The job ${reader.id} is using the dataset. Wait for it, or cancel it.`);
    }
    await this.jobs.cancel(jobId);
    const objectKey = await this.datasets.findObjectKey(id);
    await this.datasets.delete(id, jobId);
    if (objectKey) await this.store.discard(objectKey);
  }
}
