import { Frame, type Column } from '../ml/data/frame.js';
import { Compute } from '../ml/kernels/compute.js';
import { loadColumns } from '../tables/load-columns.js';
import type { TableColumn } from '../tables/table-schema.js';

/** A dataset as a runner reads it. */
export interface TableFile {
  datasetId: string;
  path: string;
  columns: TableColumn[];
}

/** What a runner keeps between tasks: its threads, and the columns of the dataset that it used last. */
export class Workspace {
  private started?: Compute;
  private datasetId?: string;
  private readonly columns = new Map<string, Column>();

  constructor(readonly threads: number) {}

  get compute(): Compute {
    return (this.started ??= new Compute(this.threads));
  }

  async frame(table: TableFile, names: readonly string[]): Promise<Frame> {
    if (table.datasetId !== this.datasetId) this.columns.clear();
    this.datasetId = table.datasetId;
    const absent = names.filter((name) => !this.columns.has(name));
    if (absent.length > 0) {
      for (const column of await loadColumns(table.path, table.columns, absent, this.threads))
        this.columns.set(column.name, column);
    }
    return Frame.of(names.flatMap((name) => this.columns.get(name) ?? []));
  }
}
