import type { z } from 'zod';
import type { Job } from '../../platform/database/rows.js';
import type { QueueName } from '../../platform/queue/work-queue.js';
import type { Lineage } from '../datasets/dataset.dto.js';
import type { Notice } from '../lifecycle/job-state.js';
import type { Repositories } from './repositories.js';

/** The fields that are stored when a job is accepted. */
export interface PreparedJob {
  queue: QueueName;
  /** All that the worker needs to run the job. The API shows all but its `internal`, and its `webhook` is called when the job ends. */
  spec: object;
  /** The dataset ids and the `name@version` of models that the job reads. They cannot be deleted while it is open. */
  inputs: string[];
  warnings?: Notice[];
  /** The dataset that the job will make. */
  dataset?: { id: string; name: string; lineage: Lineage };
}

/** A trial or a part. Each subtask is a step of its own on the queue, so any worker can take it. */
export interface Subtask {
  id: string;
  /** Subtasks are numbered from 1 within their job. */
  number: number;
  isOpen: boolean;
}

/** All that the API and the worker share about one type of job. The worker adds a `JobHandler`, which runs it. */
export interface JobType<Input = unknown> {
  /** The job's `type` in the API, the database and the metrics. */
  name: string;
  /** The body of `POST /v1/jobs`, whose `type` is `name`. A type without one is submitted by a route of its own. */
  request?: z.ZodType<Input>;
  /** The job's `result` once it has succeeded. */
  result: z.ZodType;
  /** Whether the job reads a model. Its messages may then quote class names, which keys without `read` must not see. */
  readsModels: boolean;

  /**
   * Validates all that can be checked without reading rows, so that a bad request fails at once and not minutes later.
   */
  prepare(input: Input, repositories: Repositories): PreparedJob | Promise<PreparedJob>;

  /** Lists all subtasks so far, for a type that fans out. When none is open, the job's next step is queued. */
  subtasks?(jobId: string, repositories: Repositories): Promise<Subtask[]>;

  /** Lists the keys of objects that the job needs only while it is open. The sweep spares them, and its end deletes them. */
  temporaryObjects?(job: Pick<Job, 'id' | 'spec'>, repositories: Repositories): string[] | Promise<string[]>;
}
