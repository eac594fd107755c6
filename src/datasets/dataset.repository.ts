import { Injectable } from '@nestjs/common';
import { Database, toJson, type Transaction } from '../platform/database/database.js';
import { notFound, Problem } from '../platform/http/problem.js';
import { objectKeys, ObjectStore } from '../platform/store/object-store.js';
import type { TableFile } from '../tables/table-file.js';
import type { StoredTable } from '../tables/store-table.js';
import type { Dialect } from '../tables/table-schema.js';
import { toDatasetDto, type DatasetDto, type Lineage } from './dataset.dto.js';

export type MadeDataset = StoredTable & { dialect?: Dialect; lineage?: Lineage };

@Injectable()
export class DatasetRepository {
  constructor(
    private readonly database: Database,
    private readonly store: ObjectStore,
  ) {}

  async get(id: string): Promise<DatasetDto> {
    const dataset = await this.database.dataset.findUnique({ where: { id } });
    if (!dataset) throw notFound('dataset', id);
    return toDatasetDto(dataset);
  }

  async ready(id: string): Promise<DatasetDto> {
    const dataset = await this.get(id);
    if (dataset.status === 'ready') return dataset;
    throw dataset.error
      ? new Problem(409, 'dataset_failed', `The dataset ${id} failed: ${dataset.error.message}`)
      : new Problem(
          409,
          'dataset_not_ready',
          `The dataset is still being made. Wait for it: GET /v1/datasets/${id}?wait=60`,
        );
  }

  /** Gives `work` the dataset's Parquet file on this machine. */
  withTable<Result>(dataset: DatasetDto, work: (table: TableFile) => Promise<Result>): Promise<Result> {
    return this.withTables([dataset], ([table]) => work(table));
  }

  withTables<Result>(datasets: readonly DatasetDto[], work: (tables: TableFile[]) => Promise<Result>): Promise<Result> {
    return this.store.withFiles(
      datasets.map(({ id }) => objectKeys.table(id)),
      (paths) => work(datasets.map(({ id, rowCount, columns }, at) => ({ datasetId: id, path: paths[at], rowCount: rowCount ?? 0, columns }))),
    );
  }

  async markReady(transaction: Transaction, id: string, made: MadeDataset): Promise<void> {
    const { rowCount, columns, dialect, lineage, warnings } = made;
    const data = { status: 'ready', rowCount, columns, dialect, lineage, warnings: toJson(warnings) } as const;
    await transaction.dataset.update({ where: { id }, data, select: { id: true } });
  }
}
