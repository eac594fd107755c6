import { Queue, WaitingError, Worker, type Job } from 'bullmq';
import type { Logger } from '../logger.js';
import type { QueueBackend } from './queue-backend.js';

/** Each lane has its own consumers, so neither an upload nor a small job waits behind a search. */
export const LANES = ['tables', 'small-jobs', 'training'] as const;
export type Lane = (typeof LANES)[number];

/** A piece of work. It carries only ids: what to do is read from PostgreSQL. */
export interface Step {
  jobId: string;
  /** Set for a trial. Without it, the step moves the job itself on. */
  runId?: string;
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
  /** Throwing leads to another attempt, unless this is the last. */
  isLastAttempt: boolean;
}

const ATTEMPTS = 3;
const JOB_OPTIONS = {
  attempts: ATTEMPTS,
  backoff: { type: 'exponential', delay: 1000 },
  removeOnComplete: true,
  removeOnFail: true,
};
/** Short, so that a killed worker's step moves on soon. The worker's event loop is idle, so it renews in time. */
const LOCK_OPTIONS = { lockDuration: 10_000, stalledInterval: 5000, maxStalledCount: ATTEMPTS };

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
      try {
        await handle(job.data, { signal, isLastAttempt: job.attemptsMade + 1 >= ATTEMPTS });
      } catch (error) {
        if (!signal.aborted) throw error;
        await job.moveToWait(token);
        throw new WaitingError();
      }
    };
    const worker = new Worker<Step>(lane, deliver, { connection: this.backend.consumer, concurrency, ...LOCK_OPTIONS });
    worker.on('error', this.report);
    return async () => {
      const closed = worker.close();
      shutdown.abort();
      await closed;
    };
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
