import { Injectable } from '@nestjs/common';
import { JobWatcher } from '../jobs/lifecycle/job.watcher.js';
import { Database } from '../platform/database/database.js';
import { newestFirst, toPage, type Page, type PageQuery } from '../platform/http/pagination.js';
import { toDatasetDto, type DatasetDto } from './dataset.dto.js';
import { DatasetRepository } from './dataset.repository.js';

@Injectable()
export class DatasetsService {
  constructor(
    private readonly database: Database,
    private readonly datasets: DatasetRepository,
    private readonly watcher: JobWatcher,
  ) {}

  async get(id: string, wait: number): Promise<DatasetDto> {
    const dataset = await this.datasets.get(id);
    if (dataset.status !== 'processing' || wait === 0) return dataset;
    await this.watcher.waitFor(dataset.jobId, wait);
    return this.datasets.get(id);
  }

  async list(query: PageQuery): Promise<Page<DatasetDto>> {
    const datasets = await this.database.dataset.findMany(newestFirst(query));
    return toPage(datasets.map(toDatasetDto), query.limit, ({ id }) => id);
  }
}
