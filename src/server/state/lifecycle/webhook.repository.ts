import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database.js';
import type { Job } from '../../platform/database/rows.js';
import { OPEN_STATUSES } from './job-state.js';
import type { WebhookState } from './webhook.js';

const dueNow = () => ({ webhookDueAt: { lte: new Date() }, status: { notIn: OPEN_STATUSES } });

/** Keeps the delivery state of webhooks, which is in their jobs' rows. */
@Injectable()
export class WebhookRepository {
  constructor(private readonly database: Database) {}

  /** Returns the ended jobs whose webhooks are due, the longest overdue first. */
  due(take: number): Promise<Job[]> {
    return this.database.job.findMany({ where: dueNow(), orderBy: { webhookDueAt: 'asc' }, take });
  }

  /** Postpones a due webhook, so that no other worker sends it. Returns false if another worker claimed it first. */
  async claim(id: string, until: Date): Promise<boolean> {
    const { count } = await this.database.job.updateMany({ where: { id, ...dueNow() }, data: { webhookDueAt: until } });
    return count > 0;
  }

  async recordAttempt(id: string, webhook: WebhookState, nextAttemptAt: Date | null): Promise<void> {
    await this.database.job.updateMany({ where: { id }, data: { webhook, webhookDueAt: nextAttemptAt } });
  }
}
