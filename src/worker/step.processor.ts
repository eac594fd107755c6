import { Injectable } from '@nestjs/common';
import { isOpen, type JobType, type Notice } from '../jobs/lifecycle/job-state.js';
import { JobDispatcher } from '../jobs/lifecycle/job.dispatcher.js';
import { JobRepository } from '../jobs/lifecycle/job.repository.js';
import { JobWatcher } from '../jobs/lifecycle/job.watcher.js';
import { TrainingError } from '../ml/errors.js';
import type { Job } from '../platform/database/database.js';
import { Problem } from '../platform/http/problem.js';
import { Logger } from '../platform/logger.js';
import type { Delivery, Step } from '../platform/queue/work-queue.js';
import { TaskRefused } from '../runner/runner-pool.js';
import { RunRepository } from '../runs/run.repository.js';
import { DatasetHandler } from './dataset.handler.js';
import type { JobHandler } from './job-handler.js';
import { TrainingHandler } from './training.handler.js';

function usersMistake(error: unknown): Notice | undefined {
  const isMistake = error instanceof TaskRefused || error instanceof TrainingError || error instanceof Problem;
  return isMistake ? { code: error.code, message: error.message } : undefined;
}

/** Runs one step from the queue, and decides between trying again and failing when it throws. */
@Injectable()
export class StepProcessor {
  private readonly handlers: Record<JobType, JobHandler>;

  constructor(
    private readonly jobs: JobRepository,
    private readonly runs: RunRepository,
    private readonly watcher: JobWatcher,
    private readonly dispatcher: JobDispatcher,
    private readonly logger: Logger,
    private readonly training: TrainingHandler,
    dataset: DatasetHandler,
  ) {
    this.handlers = { ingest: dataset, clean: dataset, derive: dataset, train: training, tune: training };
  }

  async process(step: Step, delivery: Delivery): Promise<void> {
    const job = await this.jobs.find(step.jobId);
    if (!job) return;
    if (isOpen(job)) await this.attempt(job, step, delivery);
    // A trial of a job that has ended queues the job's own step too, which tidies up.
    if (step.runId) return this.dispatcher.dispatchUnlessSearching(job);
    const after = await this.jobs.find(job.id);
    if (!after || isOpen(after)) return;
    this.logger.info({ jobId: job.id, type: job.type, status: after.status }, 'job ended');
    await this.handlers[job.type as JobType].tidy?.(after);
  }

  private async attempt(job: Job, { runId }: Step, delivery: Delivery): Promise<void> {
    const interruption = new AbortController();
    const interrupt = (): void => interruption.abort();
    const stopWatching = this.watcher.watch(job.id, interrupt);
    delivery.signal.addEventListener('abort', interrupt);
    try {
      delivery.signal.throwIfAborted();
      const started = await this.jobs.start(job);
      const { signal } = interruption;
      await (runId
        ? this.training.runTrial(started, runId, signal)
        : this.handlers[job.type as JobType].advance(started, signal));
    } catch (error) {
      if (delivery.signal.aborted) throw error;
      if (interruption.signal.aborted) return;
      const reason = usersMistake(error) ?? this.giveUpOrThrow(error, job, delivery);
      await (runId ? this.runs.failTrial(job.id, runId, reason) : this.jobs.fail(job.id, reason));
    } finally {
      stopWatching();
      delivery.signal.removeEventListener('abort', interrupt);
    }
  }

  private giveUpOrThrow(error: unknown, { id }: Job, { isLastAttempt }: Delivery): Notice {
    this.logger.error({ err: error, jobId: id, isLastAttempt }, 'a step failed');
    if (!isLastAttempt) throw error;
    return {
      code: 'internal_error',
      message: `Every attempt failed. ${error instanceof Error ? error.message : String(error)}`,
    };
  }
}
