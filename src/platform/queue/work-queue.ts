import { Queue, WaitingError, Worker, type Job } from 'bullmq';
import type { Logger } from '../logger.js';
import type { QueueBackend } from './queue-backend.js';

/** Each lane has its own consumers, so neither an upload nor a small job waits behind a search. */
export const LANES = ['tables', 'small-jobs', 'training'] as const;
export type Lane = (typeof LANES)[number];

/** A piece of work. It carries only ids: what to do is read from PostgreSQL. */
export interface Step {
  jobId: string;
  /** A trial's id or a part's number. Without it, the step moves the job itself on. */
  piece?: string;
  faults?: number;
}

export interface QueuedStep extends Step {
  /** While a step with this key is waiting or running, adding another does nothing. */
  key: string;
  /** Lower goes first, from 0. */
  priority: number;
}

export interface Delivery {
  /** Aborted when the worker shuts down. A handler that then throws hands the step back. */
  signal: AbortSignal;
  /** Returns how often it has been called for this step. Throwing always leads to another attempt, after a pause. */
  countFault: () => Promise<number>;
}

/** The handler decides when to give up. */
const ATTEMPTS = 1_000_000;
const pauseAfter = (attempts: number): number => Math.min(10_000, 250 * 2 ** attempts);
const JOB_OPTIONS = {
  attempts: ATTEMPTS,
  backoff: { type: 'custom' },
  removeOnComplete: true,
  removeOnFail: true,
};
/** Short, so that a killed worker's step moves on soon. The worker's event loop is idle, so it renews in time. */
const LOCK_OPTIONS = { lockDuration: 6000, stalledInterval: 2000, maxStalledCount: ATTEMPTS };

export class WorkQueue {
  private readonly queues: Record<Lane, Queue<Step>>;

  constructor(
    private readonly backend: QueueBackend,
    private readonly logger: Logger,
  ) {
    const open = (lane: Lane): Queue<Step> =>
      new Queue<Step>(lane, { connection: backend.producer, defaultJobOptions: JOB_OPTIONS }).on('error', this.report);
    this.queues = { tables: open('tables'), 'small-jobs': open('small-jobs'), training: open('training') };
  }

  async add(lane: Lane, steps: readonly QueuedStep[]): Promise<void> {
    await this.queues[lane].addBulk(
      steps.map(({ key, priority, ...data }) => ({ name: 'step', data, opts: { jobId: key, priority } })),
    );
  }

  /** Returns the function that stops consuming. */
  consume(
    lane: Lane,
    concurrency: number,
    handle: (step: Step, delivery: Delivery) => Promise<void>,
  ): () => Promise<void> {
    const shutdown = new AbortController();
    const { signal } = shutdown;
    const deliver = async (job: Job<Step>, token?: string): Promise<void> => {
      const countFault = async (): Promise<number> => {
        const faults = (job.data.faults ?? 0) + 1;
        await job.updateData({ ...job.data, faults });
        return faults;
      };
      try {
        await handle(job.data, { signal, countFault });
      } catch (error) {
        if (!signal.aborted) throw error;
        await job.moveToWait(token);
        throw new WaitingError();
      }
    };
    const worker = new Worker<Step>(lane, deliver, {
      connection: this.backend.consumer,
      concurrency,
      settings: { backoffStrategy: pauseAfter },
      runRetryDelay: 1000,
      ...LOCK_OPTIONS,
    });
    worker.on('error', this.report);
    return async () => {
      const closed = worker.close();
      shutdown.abort();
      await closed;
    };
  }

  /** The steps that no worker has in hand. */
  depth(lane: Lane): Promise<number> {
    return this.queues[lane].count();
  }

  /** Rejects when the queue cannot be used. */
  async check(): Promise<void> {
    await this.queues.training.getWaitingCount();
  }

  async close(): Promise<void> {
    await Promise.all(LANES.map((lane) => this.queues[lane].close()));
  }

  private readonly report = (error: Error): void => this.logger.warn({ reason: error.message }, 'queue error');
}
