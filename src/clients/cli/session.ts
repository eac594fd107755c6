import { createReadStream, existsSync, openAsBlob, statSync } from 'node:fs';
import { basename, dirname, sep } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  ApiError,
  createClient,
  formBody,
  rawBody,
  unwrap,
  type FitserveClient,
  type Schemas,
} from '../node/client.js';
import { formatValue } from '../../shared/figures.js';
import { ProgressBar, say, sayWarnings } from './terminal.js';

const ID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const POLL_SECONDS = 0.5;
const OUTAGE_SECONDS = 60;

export interface ServerOptions {
  url: string;
  key?: string;
}

/** The server is told a file's name and its partition folders, such as `year=2024`, but not the rest of its path. */
async function openPart(path: string): Promise<[string, Blob]> {
  const partitions = dirname(path)
    .split(sep)
    .filter((folder) => folder.includes('='));
  return [[...partitions, basename(path)].join('/'), await openAsBlob(path)];
}

/** Wraps the API calls that several CLI commands share. */
export class Session {
  readonly client: FitserveClient;

  constructor(readonly server: ServerOptions) {
    this.client = createClient(server);
  }

  /**
   * Uploads files as one dataset and waits for its ingest job. `options` are the upload route's query options, such as
   * `delimiter`.
   */
  async upload(paths: string[], options: Record<string, string> = {}): Promise<Schemas['Dataset']> {
    const absent = paths.find((path) => !existsSync(path) || statSync(path).isDirectory());
    if (absent !== undefined) throw new Error(`There is no file ${absent}.`);
    const query = { name: basename(paths[0]), ...options };
    const body =
      paths.length === 1 ? rawBody(createReadStream(paths[0])) : formBody(await Promise.all(paths.map(openPart)));
    const { id, jobId } = await unwrap(this.client.POST('/v1/datasets', { params: { query }, ...body }));
    await this.follow(jobId);
    const dataset = await unwrap(this.client.GET('/v1/datasets/{id}', { params: { path: { id } } }));
    say(`Uploaded ${dataset.name}: ${formatValue(dataset.rowCount)} rows, ${dataset.columns.length} columns.`);
    return dataset;
  }

  async datasetIdOf(fileOrId: string): Promise<string> {
    return ID.test(fileOrId) && !existsSync(fileOrId) ? fileOrId : (await this.upload([fileOrId])).id;
  }

  /** Submits a job and waits for it. The spec is not validated here, because the server's error names the bad field. */
  async run(spec: object): Promise<Schemas['Job']> {
    return this.follow((await unwrap(this.client.POST('/v1/jobs', { body: spec as Schemas['JobRequest'] }))).id);
  }

  /** Shows a job's progress until it finishes, and throws unless it succeeded. Ctrl-C cancels the job. */
  private async follow(id: string): Promise<Schemas['Job']> {
    const bar = new ProgressBar();
    const cancel = (): void =>
      void this.client.POST('/v1/jobs/{id}/cancel', { params: { path: { id } } }).catch(() => undefined);
    process.once('SIGINT', cancel);
    try {
      for (;;) {
        const job = await this.poll(id);
        if (job.finishedAt) return this.outcomeOf(job, bar);
        bar.show(job.progress);
      }
    } finally {
      process.off('SIGINT', cancel);
    }
  }

  /** Polls a job. Transient errors are retried for `OUTAGE_SECONDS`, because a job survives a server restart. */
  private async poll(id: string): Promise<Schemas['Job']> {
    for (let secondsLeft = OUTAGE_SECONDS; ; secondsLeft--) {
      try {
        return await unwrap(
          this.client.GET('/v1/jobs/{id}', { params: { path: { id }, query: { wait: POLL_SECONDS } } }),
        );
      } catch (error) {
        const mayPass = !(error instanceof ApiError) || error.status >= 500 || error.status === 429;
        if (!mayPass || secondsLeft === 0)
          throw new Error(`The job ${id} goes on, but cannot be followed: ${(error as Error).message}`, {
            cause: error,
          });
        await sleep(1000);
      }
    }
  }

  private outcomeOf(job: Schemas['Job'], bar: ProgressBar): Schemas['Job'] {
    bar.clear();
    sayWarnings(job.warnings);
    if (job.status !== 'succeeded') throw new Error(job.error?.message ?? 'The job was cancelled.');
    return job;
  }
}
