import { Queue, setDefaultBackendFactory, WaitingError, Worker, type Job } from 'bullmq';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from '../logging/logger.js';
import type { QueueBackend } from './queue-backend.js';

/** Each queue has its own consumers, so neither an upload nor a small job waits behind a search. */
export const QUEUE_NAMES = ['tables', 'small-jobs', 'training'] as const;
export type QueueName = (typeof QUEUE_NAMES)[number];

/** One entry of a queue. It carries only ids: what to do is read from PostgreSQL. */
export interface Step {
  jobId: string;
  /** A trial's id or a part's number. A step without it advances the job itself. */
  subtask?: string;
}

/** A step as the queue stores it. The field names are fixed, because entries outlive an upgrade. */
interface StoredStep {
  jobId: string;
  /** The step's `subtask`. */
  piece?: string;
  faults?: number;
}

export interface QueuedStep extends Step {
  /** While a step with this key is waiting or running, adding another does nothing. */
  key: string;
  /** Steps with a lower number run first, starting from 0. */
  priority: number;
}

export interface Delivery {
  /** This signal aborts when the worker shuts down. If the handler then throws, the step is requeued. */
  signal: AbortSignal;
  /**
   * Records a failed attempt, and returns the step's count of them. A handler that throws is always retried, with
   * backoff.
   */
  countFault: () => Promise<number>;
}

/** BullMQ's attempts are in effect unlimited, because the handler decides when to give up. */
const ATTEMPTS = 1_000_000;
const pauseAfter = (attempts: number): number => Math.min(10_000, 250 * 2 ** attempts);
const JOB_OPTIONS = {
  attempts: ATTEMPTS,
  backoff: { type: 'custom' },
  removeOnComplete: true,
  removeOnFail: true,
};
/**
 * Locks are short, so that a killed worker's step is soon redelivered. The worker's event loop is idle, so it renews
 * them in time.
 */
const LOCK_OPTIONS = { lockDuration: 6000, stalledInterval: 2000, maxStalledCount: ATTEMPTS };

const RETRY_MS = 1000;
/** A stopping worker waits this long to requeue its steps. After that, their locks expire instead. */
const HAND_BACK_MS = 5000;

/** A worker writes a heartbeat to the queue this often, and counts as dead after several misses. */
export const HEARTBEAT_MS = 2000;
const HEARTBEAT_LAPSE_MS = 5 * HEARTBEAT_MS;

/** A BullMQ worker that recovers from any outage of its backend. */
class SteadyWorker extends Worker<StoredStep> {
  /** After an error, BullMQ may miss a waiting step and block for this many seconds. Its default is up to an hour. */
  override get maximumBlockTimeout(): number {
    return 5;
  }

  /**
   * Pauses after any error. BullMQ pauses only after a refused connection, and would otherwise retry in a busy loop.
   */
  protected override async moveToActive(token: string, name?: string): Promise<Job<StoredStep>> {
    try {
      return await super.moveToActive(token, name);
    } catch (error) {
      if (!this.closing) await sleep(RETRY_MS);
      throw error;
    }
  }
}

export class WorkQueue {
  private readonly queues: Record<QueueName, Queue<StoredStep>>;
  private isClosed = false;

  constructor(
    private readonly backend: QueueBackend,
    private readonly logger: Logger,
  ) {
    setDefaultBackendFactory(backend.create);
    const open = (name: QueueName): Queue<StoredStep> =>
      new Queue<StoredStep>(name, { ...backend.producer, defaultJobOptions: JOB_OPTIONS }).on('error', this.report);
    this.queues = { tables: open('tables'), 'small-jobs': open('small-jobs'), training: open('training') };
  }

  /**
   * Waits until the queues are ready. BullMQ caches a failure of its first Redis command for ever, so a queue that
   * rejects here must be replaced.
   */
  async open(): Promise<void> {
    await Promise.all(QUEUE_NAMES.map((name) => this.queues[name].waitUntilReady()));
  }

  async add(name: QueueName, steps: readonly QueuedStep[]): Promise<void> {
    await this.queues[name].addBulk(
      steps.map(({ jobId, subtask, key, priority }) => ({
        name: 'step',
        data: { jobId, piece: subtask },
        opts: { jobId: key, priority },
      })),
    );
  }

  /** Returns the function that stops consuming. */
  consume(
    name: QueueName,
    concurrency: number,
    handle: (step: Step, delivery: Delivery) => Promise<void>,
  ): () => Promise<void> {
    const shutdown = new AbortController();
    const { signal } = shutdown;
    const deliver = async (job: Job<StoredStep>, token?: string): Promise<void> => {
      const countFault = async (): Promise<number> => {
        const faults = (job.data.faults ?? 0) + 1;
        await job.updateData({ ...job.data, faults });
        return faults;
      };
      try {
        await handle({ jobId: job.data.jobId, subtask: job.data.piece }, { signal, countFault });
      } catch (error) {
        if (!signal.aborted) throw error;
        await job.moveToWait(token);
        throw new WaitingError();
      }
    };
    const worker = new SteadyWorker(name, deliver, {
      ...this.backend.consumer,
      concurrency,
      settings: { backoffStrategy: pauseAfter },
      runRetryDelay: RETRY_MS,
      ...LOCK_OPTIONS,
    });
    worker.on('error', this.report);
    return async () => {
      const closed = worker.close();
      shutdown.abort();
      await Promise.race([closed, sleep(HAND_BACK_MS)]);
    };
  }

  /** Counts the steps that are waiting for a worker. */
  depth(name: QueueName): Promise<number> {
    return this.queues[name].count();
  }

  /** Rejects when the queue cannot be written to. */
  async check(): Promise<void> {
    await this.backend.untilConnected?.();
    await this.queues.training.getBackend().setQueueMeta({ checked: 1 });
  }

  /**
   * The heartbeat is stored in the queue backend, so a worker on another backend does not count. One queue is enough,
   * because every worker consumes them all.
   */
  async sendHeartbeat(): Promise<void> {
    await this.queues.training.getBackend().setQueueMeta({ workerSeenAt: Date.now() });
  }

  async hasLiveWorker(): Promise<boolean> {
    const seenAt = await this.queues.training.getBackend().getQueueMetaField('workerSeenAt');
    return Date.now() - Number(seenAt) < HEARTBEAT_LAPSE_MS;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all(QUEUE_NAMES.map((name) => this.queues[name].close()));
  }

  /**
   * Errors after `close` are expected and not logged. A pool's `end` resolves before its sessions have closed, so the
   * embedded PostgreSQL may still terminate them as it stops, and BullMQ keeps listening to the pool.
   */
  private readonly report = (error: Error): void => {
    if (!this.isClosed) this.logger.warn({ reason: error.message }, 'queue error');
  };
}
