import { Frame, type Column } from '../ml/data/frame.js';
import { Compute } from '../ml/kernels/compute.js';
import { loadColumns } from '../tables/load-columns.js';
import type { TableFile } from '../tables/table-file.js';

function losesDigits(column?: Column): boolean {
  return (
    column?.kind === 'numbers' &&
    column.type === 'integer' &&
    column.values.some((value) => Math.abs(value) > Number.MAX_SAFE_INTEGER)
  );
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

  /** `labels` names a column whose values must stay apart: if it has integers that a double cannot hold, it is strings. */
  async frame(table: TableFile, names: readonly string[], labels?: string): Promise<Frame> {
    if (table.datasetId !== this.datasetId) this.columns.clear();
    this.datasetId = table.datasetId;
    const absent = names.filter((name) => !this.columns.has(name));
    for (const column of await loadColumns(table.path, table.columns, absent, this.threads))
      this.columns.set(column.name, column);

    const columns = names.flatMap((name) => this.columns.get(name) ?? []);
    if (labels === undefined || !losesDigits(this.columns.get(labels))) return Frame.of(columns);
    const asStrings = table.columns.map((column) => ({ ...column, type: 'category' as const }));
    const exact = await loadColumns(table.path, asStrings, [labels], this.threads);
    return Frame.of([...columns.filter(({ name }) => name !== labels), ...exact]);
  }
}
