import { Injectable } from '@nestjs/common';
import { createHmac } from 'node:crypto';
import { toJobDto } from '../../state/jobs/job.dto.js';
import { checkWebhook, type WebhookState } from '../../state/lifecycle/webhook.js';
import { Config } from '../../platform/settings/config.js';
import { fromJson, type Job } from '../../platform/database/rows.js';
import { Logger } from '../../platform/logging/logger.js';
import { errorCode } from '../../platform/errors/startup-error.js';
import { WebhookRepository } from '../../state/lifecycle/webhook.repository.js';

/** The pauses between attempts are 1 s, 4 s, 16 s and so on: about six hours in all. */
const RETRY = { attempts: 9, factor: 4 };
const TIMEOUT_MS = 10_000;
/** If a worker dies during an attempt, another worker retries after this time. */
const CLAIM_MS = 2 * TIMEOUT_MS;
const MAX_AT_ONCE = 32;
const KEY_PREFIX = 'whsec_';
const BASE64 = /^([A-Za-z\d+/]{4})*([A-Za-z\d+/]{2}==|[A-Za-z\d+/]{3}=)?$/;

/**
 * Signs a webhook as Standard Webhooks specifies. There is only one signature, because receivers may compare the whole
 * header.
 */
function signedHeaders(id: string, body: string, secret: string): Record<string, string> {
  const timestamp = String(Math.floor(Date.now() / 1000));
  const key = secret.startsWith(KEY_PREFIX) ? Buffer.from(secret.slice(KEY_PREFIX.length), 'base64') : secret;
  const signature = createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64');
  return {
    'content-type': 'application/json',
    'webhook-id': id,
    'webhook-timestamp': timestamp,
    'webhook-signature': `v1,${signature}`,
  };
}

/**
 * Delivers the webhooks of ended jobs at least once. Pending deliveries are stored in PostgreSQL, so they survive
 * restarts.
 */
@Injectable()
export class WebhookSender {
  private sending = 0;

  constructor(
    private readonly deliveries: WebhookRepository,
    private readonly config: Config,
    private readonly logger: Logger,
  ) {
    const secret = config.webhooks?.secret;
    if (secret?.startsWith(KEY_PREFIX) && !BASE64.test(secret.slice(KEY_PREFIX.length)))
      logger.warn(`WEBHOOK_SECRET is not base64 after ${KEY_PREFIX}, so Standard Webhooks libraries may refuse it`);
  }

  /** Returns once the attempts have begun, so that a slow receiver holds up no other. */
  async sendDue(): Promise<void> {
    for (const job of await this.deliveries.due(MAX_AT_ONCE - this.sending)) {
      if (!(await this.deliveries.claim(job.id, new Date(Date.now() + CLAIM_MS)))) continue;
      this.sending++;
      void this.attempt(job)
        .catch(() => undefined)
        .finally(() => this.sending--);
    }
  }

  private async attempt(job: Job): Promise<void> {
    const error = await this.post(job).catch((cause: Error) => errorCode(cause.cause) ?? cause.message);
    const attempts = fromJson<WebhookState>(job.webhook).attempts + 1;
    const status = error === null ? 'delivered' : attempts < RETRY.attempts ? 'pending' : 'failed';
    const webhookDueAt = status === 'pending' ? new Date(Date.now() + 1000 * RETRY.factor ** (attempts - 1)) : null;
    await this.deliveries.recordAttempt(job.id, { status, attempts, error }, webhookDueAt);
    if (error !== null) this.logger.warn({ jobId: job.id, attempts, reason: error }, 'a webhook failed');
  }

  /** Posts the webhook. Returns the reason for a failure, or null on success. */
  private async post(job: Job): Promise<string | null> {
    const { webhook } = fromJson<{ webhook: string }>(job.spec);
    const { webhooks } = this.config;
    // WEBHOOK_HOSTS may have changed since the job was submitted.
    checkWebhook(webhook, webhooks);
    const body = JSON.stringify({ type: `job.${job.status}`, timestamp: job.finishedAt, data: toJobDto(job) });
    const headers = signedHeaders(job.id, body, webhooks.secret);
    const response = await fetch(webhook, {
      method: 'POST',
      body,
      headers,
      redirect: 'manual',
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    await response.body?.cancel();
    return response.ok ? null : `The receiver answered ${response.status}.`;
  }
}
