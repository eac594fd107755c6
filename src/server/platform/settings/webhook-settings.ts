import { z } from 'zod';
import { StartupError } from '../errors/startup-error.js';

const hostList = z
  .string()
  .transform((list) =>
    list
      .toLowerCase()
      .split(/[\s,]+/)
      .filter(Boolean),
  )
  .refine(
    (hosts) => hosts.every((host) => /^([\w.-]+|\[[\da-f:]+\])(:\d+)?$/.test(host)),
    'must list hosts, each as name or name:port',
  );

export const webhookSettingsSchema = z.object({
  WEBHOOK_HOSTS: hostList.optional(),
  WEBHOOK_SECRET: z.string().optional(),
});

export interface WebhookConfig {
  hosts: string[];
  secret: string;
}

export function webhookConfig(settings: z.output<typeof webhookSettingsSchema>): WebhookConfig | undefined {
  const { WEBHOOK_HOSTS: hosts, WEBHOOK_SECRET: secret } = settings;
  if (!hosts) return undefined;
  if (!secret) throw new StartupError('WEBHOOK_HOSTS needs WEBHOOK_SECRET too.');
  return { hosts, secret };
}
