import { Injectable, StreamableFile } from '@nestjs/common';
import contentDisposition from 'content-disposition';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { findColumn, matchColumns } from '../../../compute/ml/spec/column-choice.js';
import type { Page, PageQuery } from '../../platform/database/pagination.js';
import { Scratch } from '../../platform/host/scratch.js';
import type { Rows } from '../../../compute/tables/rows.js';
import type { Profile } from '../../../compute/tables/profile/profile-schema.js';
import type { TableFile } from '../../../compute/tables/table-file.js';
import { ApiRunners } from './api-runners.js';
import type { DownloadQuery, ProfileQuery, QueryResult, Row } from './contents.dto.js';
import type { DatasetDto } from '../../state/datasets/dataset.dto.js';
import { DatasetRepository, type ReadyDataset } from '../../state/datasets/dataset.repository.js';

const MEDIA_TYPES = { csv: 'text/csv; charset=utf-8', parquet: 'application/vnd.apache.parquet' };

function toObjects({ names, rows }: Rows): Row[] {
  return rows.map((row) => Object.fromEntries(names.map((name, at) => [name, row[at]])));
}

function fileNameOf({ name }: DatasetDto, format: string): string {
  const stem = name.replace(/(\.(csv|tsv|txt|parquet|jsonl?|ndjson|xlsx))?(\.(gz|zip))?$/i, '').replace(/[/\\]/g, '_');
  return `${stem || 'dataset'}.${format}`;
}

/** Resolves the columns that a profile or a report asks for. */
export function profileChoice({ columns }: DatasetDto, query: ProfileQuery): { chosen: string[]; by?: string } {
  const by = query.by === undefined ? undefined : findColumn('by', query.by, columns).name;
  const isOneName = columns.some(({ name }) => name === query.columns);
  const patterns = query.columns === undefined ? undefined : isOneName ? [query.columns] : query.columns.split(',');
  return { by, chosen: (patterns ? matchColumns('columns', patterns, columns) : columns).map(({ name }) => name) };
}

/** Serves a dataset's rows, profile, queries and downloads synchronously, without a job. */
@Injectable()
export class ContentsService {
  constructor(
    private readonly datasets: DatasetRepository,
    private readonly scratch: Scratch,
    private readonly runners: ApiRunners,
  ) {}

  async rows(id: string, { limit, cursor }: PageQuery, signal: AbortSignal): Promise<Page<Row>> {
    const offset = Number(cursor ?? 0);
    return this.read(await this.datasets.ready(id), async (table) => {
      const page = await this.runners.run('rows', { table, offset, limit }, signal);
      const end = offset + page.rows.length;
      return { items: toObjects(page), nextCursor: end < table.rowCount ? String(end) : null };
    });
  }

  async profile(id: string, query: ProfileQuery, signal: AbortSignal): Promise<Profile> {
    const dataset = await this.datasets.ready(id);
    const choice = profileChoice(dataset, query);
    return this.read(dataset, (table, spillDir) =>
      this.runners.run('profile', { ...table, ...choice, spillDir }, signal),
    );
  }

  async query(id: string, sql: string, signal: AbortSignal): Promise<QueryResult> {
    const result = await this.read(await this.datasets.ready(id), (table, spillDir) =>
      this.runners.run('query', { table, sql, spillDir }, signal),
    );
    return { columns: result.names, items: toObjects(result) };
  }

  async download(id: string, { format, raw }: DownloadQuery, signal: AbortSignal): Promise<StreamableFile> {
    const dataset = await this.datasets.ready(id);
    // The scratch folder is deleted while the file is still open, so its disk space is freed when the stream ends.
    const file = await this.read(dataset, async (table, folder) => {
      const paths = { outputPath: join(folder, 'download'), spillDir: join(folder, 'spill') };
      await this.runners.run('download', { table, format, raw, ...paths }, signal);
      return open(paths.outputPath);
    });
    const headers = {
      type: MEDIA_TYPES[format],
      disposition: contentDisposition(fileNameOf(dataset, format)),
      length: (await file.stat()).size,
    };
    return new StreamableFile(file.createReadStream(), headers);
  }

  /** Gives `work` the dataset's file and an empty folder. */
  read<Result>(dataset: ReadyDataset, work: (table: TableFile, folder: string) => Promise<Result>): Promise<Result> {
    return this.datasets.withTable(dataset, (table) => this.scratch.withFolder((folder) => work(table, folder)));
  }
}
