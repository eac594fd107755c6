import { Injectable } from '@nestjs/common';
import { createHash } from 'node:crypto';
import { limits, theLimit } from '../../../shared/limits.js';
import { toJson, type Job } from '../../platform/database/rows.js';
import { Problem } from '../../platform/errors/problem.js';
import { newId } from '../../platform/host/ids.js';
import type { JobType } from '../job-types/job-type.js';
import { Repositories } from '../job-types/repositories.js';
import { JobRepository } from '../lifecycle/job.repository.js';
import { NOT_STARTED } from '../lifecycle/progress.js';
import { WEBHOOK_PENDING } from '../lifecycle/webhook.js';
import { JobDispatcher } from './job.dispatcher.js';

/** A caller's Idempotency-Key, which is only compared with those sent to the same route. */
export interface Idempotency {
  route: string;
  key?: string;
}

function storedKey({ route, key }: Idempotency): string | undefined {
  return key ? createHash('sha256').update(`${route}\n${key}`).digest('hex') : undefined;
}

/** Stores and queues new jobs of every type. */
@Injectable()
export class JobSubmitter {
  constructor(
    private readonly jobs: JobRepository,
    private readonly dispatcher: JobDispatcher,
    private readonly repositories: Repositories,
  ) {}

  async findEarlier(idempotency: Idempotency): Promise<Job | null> {
    const idempotencyKey = storedKey(idempotency);
    return idempotencyKey ? this.jobs.findByIdempotencyKey(idempotencyKey) : null;
  }

  async checkRoom(): Promise<void> {
    if ((await this.jobs.countOpen()) < limits.MAX_QUEUED_JOBS) return;
    throw new Problem(
      429,
      'too_many_jobs',
      `The jobs that are queued or running have reached ${theLimit('MAX_QUEUED_JOBS')}. Wait for some, or cancel them.`,
    );
  }

  /** Returns the new job, or the one that a concurrent request with the same key made first. */
  async submit<Input>(type: JobType<Input>, input: NoInfer<Input>, idempotency: Idempotency): Promise<Job> {
    const { queue, spec, inputs, warnings = [], dataset } = await type.prepare(input, this.repositories);
    await this.checkRoom();
    const hasWebhook = 'webhook' in spec && spec.webhook !== undefined;
    const id = newId();
    const job = await this.jobs.create({
      id,
      type: type.name,
      lane: queue,
      spec: toJson(spec),
      inputs,
      warnings,
      progress: NOT_STARTED,
      idempotencyKey: storedKey(idempotency),
      dataset: dataset && { create: dataset },
      ...(hasWebhook && { webhook: WEBHOOK_PENDING, webhookDueAt: new Date() }),
    });
    if (job.id === id) await this.dispatcher.dispatch(job);
    return job;
  }
}
