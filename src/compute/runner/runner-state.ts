import { readFile } from 'node:fs/promises';
import { Frame, holdsStrings, isTemporal, type Column } from '../ml/data/frame.js';
import { Compute } from '../ml/wasm/compute.js';
import { ModelSession } from '../ml/runtime/session.js';
import type { Signature } from '../ml/onnx/contract.js';
import type { TableSample } from '../ml/tuning/partition.js';
import { TrialCache } from '../ml/tuning/trial-cache.js';
import { loadColumns } from '../tables/load-columns.js';
import type { TableFile } from '../tables/table-file.js';
import type { TableColumn } from '../tables/table-schema.js';
import { withYear, yearMover } from '../tables/values/century.js';
import { respeller } from '../tables/values/respelling.js';
import { rescale, scaleFactor } from '../tables/values/unit-scale.js';

const COLLECT_ABOVE_BYTES = 64 * 2 ** 20;

function losesDigits(column?: Column): boolean {
  return (
    column?.kind === 'numbers' &&
    column.type === 'integer' &&
    column.values.some((value) => Math.abs(value) > Number.MAX_SAFE_INTEGER)
  );
}

/** Gives a column that was stored as `stored` the century, scale or spelling of the training column `like`. */
function adapted(column: Column, stored: TableColumn, like?: Column, trained?: TableColumn): Column {
  if (column.kind === 'numbers') {
    const move = trained && isTemporal(column.type) && yearMover(stored.reading, trained.reading);
    if (move) return { ...column, values: column.values.map((seconds) => withYear(seconds, move)) };
    const factor = scaleFactor(stored.reading, trained?.reading ?? {});
    if (factor === 1) return column;
    return { ...column, values: column.values.map((value) => rescale(value, factor)) };
  }
  const respell = like?.kind === 'strings' && respeller(stored, like.dictionary);
  return respell ? { ...column, dictionary: column.dictionary.map(respell) } : column;
}

/** Picks a table's rows by one of its columns, so that the other rows are never in memory. */
interface Sampling {
  /** Equal keys pick equal rows. */
  key: string;
  column: string;
  pick(column: Column): TableSample | undefined;
}

export interface TaskContext {
  state: RunnerState;
  onProgress: (fraction: number) => void;
  /** The memory use at which the process is stopped, if this task has such a limit. */
  memoryMegabytes?: number;
}

/** What a runner keeps between tasks: its threads, the last dataset's columns, the last model, and the last job's trial cache. */
export class RunnerState {
  private started?: Compute;
  private loaded?: { key: string; sample?: TableSample };
  private job?: { id: string; cache: TrialCache };
  private model?: { path: string; session: ModelSession };
  private readonly columns = new Map<string, Column>();

  constructor(readonly threads: number) {}

  get compute(): Compute {
    return (this.started ??= new Compute(this.threads));
  }

  /** A stored file never changes, so its path serves as the cache key. */
  async session(path: string, signature: Signature): Promise<ModelSession> {
    if (this.model?.path === path) return this.model.session;
    const session = await ModelSession.load(await readFile(path), signature, this.threads);
    await this.model?.session.release();
    return (this.model = { path, session }).session;
  }

  /** Only one job's cache is kept, so this drops any other job's. */
  trialCacheFor(jobId: string): TrialCache {
    if (this.job?.id !== jobId) this.job = { id: jobId, cache: new TrialCache() };
    return this.job.cache;
  }

  /** Loads the columns that another dataset shares with `like`, with the types and scales that they have there. `trained` describes the columns of `like`. */
  async frameLike(table: TableFile, like: Frame, trained: readonly TableColumn[]): Promise<Frame> {
    const types = new Map(like.schema.map(({ name, type }) => [name, type]));
    const columns = table.columns.map((column) => {
      const type = types.get(column.name) ?? column.type;
      // A column without values is stored as strings, which can be cast to a number but to no date.
      return { ...column, type: column.distinct === 0 && !holdsStrings(type) ? ('number' as const) : type };
    });
    const names = columns.map(({ name }) => name).filter((name) => types.has(name));
    const stored = table.columns.filter(({ name }) => types.has(name));
    const trainedAs = new Map(trained.map((column) => [column.name, column]));
    const loaded = await loadColumns(table.path, columns, names, this.threads);
    return Frame.of(
      loaded.map((column, at) => adapted(column, stored[at], like.column(column.name), trainedAs.get(column.name))),
    );
  }

  /** Garbage is collected at once, so that two datasets are never in memory together. */
  private dropColumns(): void {
    const bytes = process.memoryUsage().arrayBuffers;
    this.columns.clear();
    this.loaded = this.job = undefined;
    if (bytes > COLLECT_ABOVE_BYTES) globalThis.gc?.();
  }

  /**
   * Loads the rows that `sampling` picks, or else all. `labels` names the column of class labels. It is read as strings
   * if a double cannot hold its integers exactly.
   */
  async frame(
    table: TableFile,
    names: readonly string[],
    labels?: string,
    sampling?: Sampling,
  ): Promise<{ frame: Frame; sample?: TableSample }> {
    const key = JSON.stringify([table.datasetId, sampling?.key]);
    if (key !== this.loaded?.key) {
      this.dropColumns();
      const [column] = sampling ? await loadColumns(table.path, table.columns, [sampling.column], this.threads) : [];
      this.loaded = { key, sample: sampling?.pick(column) };
    }
    const { sample } = this.loaded;
    const load = (types: TableColumn[], wanted: string[]): Promise<Column[]> =>
      loadColumns(table.path, types, wanted, this.threads, sample?.rows);
    const absent = names.filter((name) => !this.columns.has(name));
    for (const column of await load(table.columns, absent)) this.columns.set(column.name, column);

    const columns = names.flatMap((name) => this.columns.get(name) ?? []);
    if (labels === undefined || !losesDigits(this.columns.get(labels))) return { frame: Frame.of(columns), sample };
    const asStrings = table.columns.map((column) => ({ ...column, type: 'category' as const }));
    const exact = await load(asStrings, [labels]);
    return { frame: Frame.of([...columns.filter(({ name }) => name !== labels), ...exact]), sample };
  }
}
