import { z } from 'zod';
import type { WebhookConfig } from '../../platform/settings/webhook-settings.js';
import { Problem } from '../../platform/errors/problem.js';

export const webhookStateSchema = z
  .object({
    status: z.enum(['pending', 'delivered', 'failed']),
    attempts: z.int(),
    error: z.string().nullable().describe('Why the last attempt failed.'),
  })
  .meta({ id: 'WebhookState' });
export type WebhookState = z.output<typeof webhookStateSchema>;

export const WEBHOOK_PENDING: WebhookState = { status: 'pending', attempts: 0, error: null };

/** Throws unless WEBHOOK_HOSTS lists the URL's host, either with its port or with no port. */
export function checkWebhook(address: string, config?: WebhookConfig): asserts config {
  const { hostname, port, protocol, username, password } = new URL(address);
  const host = `${hostname}:${port || (protocol === 'https:' ? 443 : 80)}`;
  if (!config?.hosts.some((listed) => listed === hostname || listed === host)) {
    throw new Problem(422, 'webhook_not_allowed', `webhook: ${host} is not in this server's WEBHOOK_HOSTS.`);
  }
  if (username || password)
    throw new Problem(
      422,
      'webhook_not_allowed',
      'webhook: the URL cannot hold a user name or password. Check the signature instead.',
    );
}
