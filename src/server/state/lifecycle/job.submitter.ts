import { Injectable } from '@nestjs/common';
import { createHash } from 'node:crypto';
import { limits, theLimit } from '../../../shared/limits.js';
import { Database, isUniqueViolation, toJson, type Job, type Prisma } from '../../platform/database/database.js';
import { Problem } from '../../platform/errors/problem.js';
import { newId } from '../../platform/host/ids.js';
import type { Lane } from '../../platform/queue/work-queue.js';
import { OPEN_STATUSES, type JobType } from './job-state.js';
import { JobDispatcher } from './job.dispatcher.js';
import { NOT_STARTED } from './progress.js';
import { WEBHOOK_PENDING } from './webhook.js';

/** A caller's Idempotency-Key, which is only compared with those sent to the same route. */
export interface Idempotency {
  route: string;
  key?: string;
}

export interface NewJob {
  type: JobType;
  /** By default that of datasets. */
  lane?: Lane;
  spec: object;
  hasWebhook?: boolean;
  /** The datasets and versions that the job reads, which cannot be deleted while it is open. */
  inputs?: string[];
  warnings?: Prisma.InputJsonValue;
  /** The dataset that the job will make. */
  dataset?: Prisma.DatasetCreateWithoutJobInput;
}

function storedKey({ route, key }: Idempotency): string | undefined {
  return key ? createHash('sha256').update(`${route}\n${key}`).digest('hex') : undefined;
}

@Injectable()
export class JobSubmitter {
  constructor(
    private readonly database: Database,
    private readonly dispatcher: JobDispatcher,
  ) {}

  async findEarlier(idempotency: Idempotency): Promise<Job | null> {
    const idempotencyKey = storedKey(idempotency);
    return idempotencyKey ? this.database.job.findUnique({ where: { idempotencyKey } }) : null;
  }

  async checkRoom(): Promise<void> {
    if ((await this.database.job.count({ where: { status: { in: OPEN_STATUSES } } })) < limits.MAX_QUEUED_JOBS) return;
    throw new Problem(
      429,
      'too_many_jobs',
      `The jobs that are queued or running have reached ${theLimit('MAX_QUEUED_JOBS')}. Wait for some, or cancel them.`,
    );
  }

  /** Returns the new job, or the one that a concurrent request with the same key made first. */
  async submit(
    { type, lane = 'tables', spec, inputs, warnings, dataset, hasWebhook }: NewJob,
    idempotency: Idempotency,
  ): Promise<Job> {
    await this.checkRoom();
    const data = {
      id: newId(),
      type,
      lane,
      spec: toJson(spec),
      inputs,
      warnings,
      progress: NOT_STARTED,
      idempotencyKey: storedKey(idempotency),
      ...(hasWebhook && { webhook: WEBHOOK_PENDING, webhookDueAt: new Date() }),
    };
    try {
      const job = await this.database.job.create({ data: { ...data, dataset: dataset && { create: dataset } } });
      await this.dispatcher.dispatch(job);
      return job;
    } catch (error) {
      const earlier = isUniqueViolation(error) ? await this.findEarlier(idempotency) : null;
      if (!earlier) throw error;
      return earlier;
    }
  }
}
