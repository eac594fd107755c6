import { Injectable } from '@nestjs/common';
import { redactNotices, type Notices } from '../lifecycle/notices.js';
import { mayQuoteCells } from '../../../shared/codes/codes.js';
import { Database, type Prisma, type Transaction } from '../../platform/database/database.js';
import { fromJson, toJson, type Dataset, type Job } from '../../platform/database/rows.js';
import { notFound, Problem } from '../../platform/errors/problem.js';
import { ObjectStore, type StoredFile } from '../../platform/store/object-store.js';
import type { TableFile } from '../../../compute/tables/table-file.js';
import type { StoredTable } from '../../../compute/tables/store-table.js';
import type { Dialect } from '../../../compute/tables/table-schema.js';
import { toDatasetDto, type DatasetDto, type Lineage } from './dataset.dto.js';
import { newestFirst, type PageQuery } from '../../platform/database/pagination.js';

export type ReadyDataset = DatasetDto & StoredFile;
export type MadeDataset = StoredTable & { dialect?: Dialect; lineage?: Lineage };

const ERASED = 'The message was erased with the dataset, as it may have quoted cells.';
const NOTICES = { id: true, warnings: true, error: true } as const;

/** Returns the updates that erase messages which may quote cells, for rows of jobs, runs or datasets. */
function erasuresFor(
  rows: Pick<Job, keyof typeof NOTICES>[],
): { where: { id: string }; data: { warnings: Prisma.InputJsonValue; error?: Prisma.InputJsonValue } }[] {
  return rows.flatMap(({ id, ...stored }) => {
    const notices = fromJson<Notices>(stored);
    if (![...notices.warnings, notices.error ?? []].flat().some(mayQuoteCells)) return [];
    const { warnings, error } = redactNotices(notices, ERASED);
    return [{ where: { id }, data: { warnings, error: error ?? undefined } }];
  });
}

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

  /** Returns up to `limit + 1` datasets, newest first. */
  async list(query: PageQuery): Promise<DatasetDto[]> {
    return (await this.database.dataset.findMany(newestFirst(query))).map(toDatasetDto);
  }

  async findLineage(id: string): Promise<Lineage | null> {
    const dataset = await this.database.dataset.findUnique({ where: { id }, select: { lineage: true } });
    return dataset && fromJson<Lineage | null>(dataset.lineage);
  }

  async findObjectKey(id: string): Promise<string | null> {
    const dataset = await this.database.dataset.findUnique({ where: { id }, select: { objectKey: true } });
    return dataset?.objectKey ?? null;
  }

  async allObjectKeys(): Promise<string[]> {
    const datasets = await this.database.dataset.findMany({ select: { objectKey: true } });
    return datasets.flatMap(({ objectKey }) => objectKey ?? []);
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

  /**
   * Deletes a dataset, and erases its cells from the messages of the jobs that made or read it, and of their runs and
   * datasets.
   */
  async delete(id: string, jobId: string): Promise<void> {
    const { database } = this;
    const job = { OR: [{ id: jobId }, { inputs: { has: id } }] };
    const [jobs, runs, datasets] = await Promise.all([
      database.job.findMany({ where: job, select: NOTICES }),
      database.run.findMany({ where: { job }, select: NOTICES }),
      database.dataset.findMany({ where: { job }, select: NOTICES }),
    ]);
    // The dataset is deleted last, so that retrying an interrupted call finishes the work.
    for (const erasure of erasuresFor(jobs)) await database.job.updateMany(erasure);
    for (const erasure of erasuresFor(runs)) await database.run.updateMany(erasure);
    for (const erasure of erasuresFor(datasets)) await database.dataset.updateMany(erasure);
    await database.$transaction([
      database.dataset.deleteMany({ where: { id } }),
      // The idempotency key is cleared, because a retry could no longer return the original dataset.
      database.job.updateMany({ where: { id: jobId }, data: { idempotencyKey: null } }),
    ]);
  }

  private async find(id: string): Promise<Dataset> {
    const dataset = await this.database.dataset.findUnique({ where: { id } });
    if (!dataset) throw notFound('dataset', id);
    return dataset;
  }
}
