import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { JobDispatcher } from '../jobs/lifecycle/job.dispatcher.js';
import { JobRepository } from '../jobs/lifecycle/job.repository.js';
import { Logger } from '../platform/logger.js';
import { LANES, WorkQueue, type Lane } from '../platform/queue/work-queue.js';
import { Runners } from './runners.js';
import { StepProcessor } from './step.processor.js';

/** A fit uses every thread, so each lane runs one at a time. Two files are read at once, so a large one holds up no other. */
const CONCURRENCY: Record<Lane, number> = { tables: 2, 'small-jobs': 1, training: 1 };
const RECONCILE_MS = 15_000;

/** Consumes the queue, and keeps it in step with PostgreSQL. */
@Injectable()
export class WorkerService implements OnApplicationBootstrap, OnModuleDestroy {
  private stops: (() => Promise<void>)[] = [];
  private reconciling?: NodeJS.Timeout;

  constructor(
    private readonly queue: WorkQueue,
    private readonly processor: StepProcessor,
    private readonly jobs: JobRepository,
    private readonly dispatcher: JobDispatcher,
    private readonly runners: Runners,
    private readonly logger: Logger,
  ) {}

  async onApplicationBootstrap(): Promise<void> {
    this.stops = LANES.map((lane) => {
      // A large job does not notice the start of its runner.
      if (lane !== 'training') this.runners.of(lane).warmUp();
      return this.queue.consume(lane, CONCURRENCY[lane], (step, delivery) => this.processor.process(step, delivery));
    });
    this.reconciling = setInterval(() => void this.reconcile(), RECONCILE_MS);
    await this.reconcile();
  }

  async onModuleDestroy(): Promise<void> {
    clearInterval(this.reconciling);
    await Promise.all(this.stops.map((stop) => stop()));
  }

  /** Queues again whatever the queue lost or never got. */
  private async reconcile(): Promise<void> {
    try {
      for (const job of await this.jobs.open()) await this.dispatcher.dispatch(job);
    } catch (error) {
      this.logger.warn({ reason: String(error) }, 'could not look for open jobs');
    }
  }
}
