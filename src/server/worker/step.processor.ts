import { Injectable } from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import { isOpen, type Notice } from '../state/lifecycle/job-state.js';
import { JobDispatcher } from '../state/jobs/job.dispatcher.js';
import { JobRepository } from '../state/lifecycle/job.repository.js';
import { JobWatcher } from '../state/lifecycle/job.watcher.js';
import { limits, theLimit } from '../../shared/limits.js';
import type { Job } from '../platform/database/rows.js';
import { Health } from '../platform/health/health.js';
import { isDiskFull } from '../platform/errors/transient-errors.js';
import { Logger } from '../platform/logging/logger.js';
import type { Delivery, Step } from '../platform/queue/work-queue.js';
import { ChildEnded } from '../../compute/runner/ipc/child.js';
import { UserError } from '../../shared/user-error.js';
import type { JobHandler } from './job-handler.js';
import { Repositories } from '../state/job-types/repositories.js';
import { jobTypeOf, type JobTypeName } from '../state/job-types/job-types.js';
import { ObjectStore } from '../platform/store/object-store.js';
import { JOB_HANDLERS } from './job-handlers.js';

/** A step fails after this many unexpected errors. Errors during an outage of a service do not count. */
const MAX_FAULTS = 3;

/** Returns the failure for an error that a retry would only repeat, which is any `UserError`. */
function permanentCause(error: unknown): Notice | undefined {
  return error instanceof UserError ? { code: error.code, message: error.message } : undefined;
}

function describeFault(error: unknown): Notice {
  if (isDiskFull(error))
    return { code: 'disk_full', message: "The worker's disk is full. Free some space, and submit the job again." };
  const message = `Each of ${MAX_FAULTS} attempts failed. ${error instanceof Error ? error.message : String(error)}`;
  return { code: error instanceof ChildEnded ? 'runner_ended' : 'internal_error', message };
}

/** Runs one step from the queue. When the step throws, this decides between retrying and failing. */
@Injectable()
export class StepProcessor {
  constructor(
    private readonly jobs: JobRepository,
    private readonly watcher: JobWatcher,
    private readonly dispatcher: JobDispatcher,
    private readonly health: Health,
    private readonly logger: Logger,
    private readonly repositories: Repositories,
    private readonly store: ObjectStore,
    private readonly providers: ModuleRef,
  ) {}

  async process(step: Step, delivery: Delivery): Promise<void> {
    const job = await this.jobs.find(step.jobId);
    if (!job) return;
    if (isOpen(job)) await this.attempt(await this.jobs.start(job), step, delivery);
    // A subtask of a job that has ended queues the job's own step too, which deletes its temporary objects.
    if (step.subtask) return this.dispatcher.dispatchUnlessFannedOut(job);
    const after = await this.jobs.find(job.id);
    if (!after || isOpen(after)) return;
    this.logger.info({ jobId: job.id, type: job.type, status: after.status }, 'job ended');
    for (const key of (await jobTypeOf(after).temporaryObjects?.(after, this.repositories)) ?? [])
      await this.store.discard(key);
  }

  private async attempt(job: Job, { subtask }: Step, delivery: Delivery): Promise<void> {
    const handler = this.providers.get<JobHandler>(JOB_HANDLERS[job.type as JobTypeName]);
    const msLeft = (job.startedAt ?? job.createdAt).getTime() + 1000 * limits.MAX_JOB_SECONDS - Date.now();
    if (msLeft <= 0) return this.timeOut(job);
    const interruption = new AbortController();
    const { signal } = interruption;
    const interrupt = (): void => interruption.abort();
    const stopWatching = this.watcher.watch(job.id, interrupt);
    const deadline = setTimeout(() => void this.timeOut(job).catch(interrupt), msLeft);
    delivery.signal.addEventListener('abort', interrupt);
    try {
      delivery.signal.throwIfAborted();
      await (subtask ? handler.runSubtask?.(job, subtask, signal) : handler.advance(job, signal));
    } catch (error) {
      if (delivery.signal.aborted) throw error;
      if (signal.aborted) return;
      const reason = permanentCause(error) ?? (await this.giveUpOrThrow(error, job, delivery));
      await (subtask && handler.failSubtask
        ? handler.failSubtask(job, subtask, reason)
        : this.jobs.fail(job.id, reason));
    } finally {
      stopWatching();
      clearTimeout(deadline);
      delivery.signal.removeEventListener('abort', interrupt);
    }
  }

  private async timeOut({ id }: Job): Promise<void> {
    await this.jobs.fail(id, {
      code: 'time_limit',
      message: `The job was stopped at ${theLimit('MAX_JOB_SECONDS')}. Ask for less at a time.`,
    });
  }

  private async giveUpOrThrow(error: unknown, { id }: Job, delivery: Delivery): Promise<Notice> {
    const outage = error instanceof ChildEnded ? undefined : await this.health.outageBehind(error);
    if (outage) {
      this.logger.warn({ jobId: id, reason: outage.message }, 'a step must wait');
      throw error;
    }
    const faults = await delivery.countFault();
    this.logger.error({ err: error, jobId: id, faults }, 'a step failed');
    if (faults < MAX_FAULTS) throw error;
    return describeFault(error);
  }
}
