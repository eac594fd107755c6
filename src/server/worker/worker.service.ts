import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { JobDispatcher } from '../state/jobs/job.dispatcher.js';
import { JobRepository } from '../state/lifecycle/job.repository.js';
import { Config } from '../platform/settings/config.js';
import { Logger } from '../platform/logging/logger.js';
import { HEARTBEAT_MS, QUEUE_NAMES, WorkQueue, type QueueName } from '../platform/queue/work-queue.js';
import { OrphanSweeper } from './chores/orphan.sweeper.js';
import { repeat } from './chores/periodic.js';
import { Runners } from './runners.js';
import { StepProcessor } from './step.processor.js';
import { WebhookSender } from './chores/webhook.sender.js';

/**
 * A fit uses every thread, so fits run one at a time on each queue. `tables` runs two jobs, so that one large file
 * blocks no other.
 */
const CONCURRENCY: Record<QueueName, number> = { tables: 2, 'small-jobs': 1, training: 1 };
const PAUSES_MS = { reconcile: 5000, webhooks: 500 };

/** Consumes the queues, and runs the periodic chores: heartbeat, reconciling, sweeping and webhooks. */
@Injectable()
export class WorkerService implements OnApplicationBootstrap, OnModuleDestroy {
  private stops: (() => unknown)[] = [];

  constructor(
    private readonly queue: WorkQueue,
    private readonly processor: StepProcessor,
    private readonly jobs: JobRepository,
    private readonly dispatcher: JobDispatcher,
    private readonly runners: Runners,
    private readonly webhooks: WebhookSender,
    private readonly sweeper: OrphanSweeper,
    private readonly config: Config,
    private readonly logger: Logger,
  ) {}

  async onApplicationBootstrap(): Promise<void> {
    const chore = (what: string, pauseMs: number, work: () => Promise<void>) =>
      repeat(pauseMs, work, (error) => this.logger.warn({ reason: String(error) }, `could not ${what}`));
    // The first heartbeat is sent before "ready", so that no job gets a `no_worker` warning. The periodic one reports
    // failures.
    await this.queue.sendHeartbeat().catch(() => undefined);
    this.stops = [
      chore('send a heartbeat', HEARTBEAT_MS, () => this.queue.sendHeartbeat()),
      chore('look for open jobs', PAUSES_MS.reconcile, () => this.reconcile()),
      chore('sweep the store', 1000 * this.config.store.orphanSeconds, () => this.sweeper.sweep()),
      ...(this.config.webhooks ? [chore('send webhooks', PAUSES_MS.webhooks, () => this.webhooks.sendDue())] : []),
      ...QUEUE_NAMES.map((queueName) =>
        this.queue.consume(queueName, CONCURRENCY[queueName], (step, delivery) =>
          this.processor.process(step, delivery),
        ),
      ),
    ];
    for (const queueName of QUEUE_NAMES) this.runners.of(queueName).warmUp();
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all(this.stops.map((stop) => stop()));
  }

  /** Requeues the steps of open jobs, in case the queue lost them or never received them. */
  private async reconcile(): Promise<void> {
    for (const job of await this.jobs.open()) await this.dispatcher.dispatch(job);
  }
}
