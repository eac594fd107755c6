import { Injectable } from '@nestjs/common';
import { Database, toJson, type Dataset, type Transaction } from '../platform/database/database.js';
import { notFound, Problem } from '../platform/http/problem.js';
import { ObjectStore, type StoredFile } from '../platform/store/object-store.js';
import type { TableFile } from '../tables/table-file.js';
import type { StoredTable } from '../tables/store-table.js';
import type { Dialect } from '../tables/table-schema.js';
import { toDatasetDto, type DatasetDto, type Lineage } from './dataset.dto.js';

export type ReadyDataset = DatasetDto & StoredFile;
export type MadeDataset = StoredTable & { dialect?: Dialect; lineage?: Lineage };

@Injectable()
export class DatasetRepository {
  constructor(
    private readonly database: Database,
    private readonly store: ObjectStore,
  ) {}

  async get(id: string): Promise<DatasetDto> {
    return toDatasetDto(await this.find(id));
  }

  async ready(id: string): Promise<ReadyDataset> {
    const { objectKey, checksum, ...stored } = await this.find(id);
    const dataset = toDatasetDto(stored);
    if (objectKey && checksum) return { ...dataset, objectKey, checksum };
    throw dataset.error
      ? new Problem(409, 'dataset_failed', `The dataset ${id} failed: ${dataset.error.message}`)
      : new Problem(
          409,
          'dataset_not_ready',
          `The dataset is still being made. Wait for it: GET /v1/datasets/${id}?wait=60`,
        );
  }

  /** Gives `work` the dataset's Parquet file on this machine. */
  withTable<Result>(dataset: ReadyDataset, work: (table: TableFile) => Promise<Result>): Promise<Result> {
    return this.withTables([dataset], ([table]) => work(table));
  }

  withTables<Result>(
    datasets: readonly ReadyDataset[],
    work: (tables: TableFile[]) => Promise<Result>,
  ): Promise<Result> {
    return this.store.withCheckedFiles(datasets, (paths) =>
      work(
        datasets.map(({ id, rowCount, columns }, at) => ({
          datasetId: id,
          path: paths[at],
          rowCount: rowCount ?? 0,
          columns,
        })),
      ),
    );
  }

  async markReady(transaction: Transaction, id: string, made: MadeDataset, file: StoredFile): Promise<void> {
    const { rowCount, columns, dialect, lineage, warnings } = made;
    const data = { status: 'ready', ...file, rowCount, columns, dialect, lineage, warnings: toJson(warnings) } as const;
    await transaction.dataset.update({ where: { id }, data, select: { id: true } });
  }

  private async find(id: string): Promise<Dataset> {
    const dataset = await this.database.dataset.findUnique({ where: { id } });
    if (!dataset) throw notFound('dataset', id);
    return dataset;
  }
}
