import { z } from 'zod';
import { fromJson, type ApiKey } from '../../platform/database/rows.js';
import { SCOPES } from '../http/route-options.js';

const scopesSchema = z
  .array(z.enum(SCOPES))
  .min(1)
  .max(SCOPES.length)
  .describe('`admin` includes the others, which are independent.');

export const keyRequestSchema = z
  .strictObject({
    name: z.string().trim().min(1).max(255).describe('Says who uses the key.'),
    scopes: scopesSchema,
    requestsPerSecond: z
      .int()
      .min(1)
      .max(1e9)
      .optional()
      .describe('In each API process. By default MAX_REQUESTS_PER_SECOND.'),
  })
  .meta({ id: 'KeyRequest' });
export type KeyRequest = z.output<typeof keyRequestSchema>;

export const keySchema = z
  .object({
    id: z.string(),
    name: z.string(),
    scopes: scopesSchema,
    requestsPerSecond: z.int().nullable(),
    createdAt: z.iso.datetime(),
    revokedAt: z.iso.datetime().nullable(),
  })
  .meta({ id: 'Key' });
export type KeyDto = z.output<typeof keySchema>;

export const newKeySchema = keySchema
  .extend({ key: z.string().describe('Shown only now: the server keeps a hash.') })
  .meta({ id: 'NewKey' });
export type NewKeyDto = z.output<typeof newKeySchema>;

export function toKeyDto({ id, name, scopes, requestsPerSecond, createdAt, revokedAt }: ApiKey): KeyDto {
  return {
    id,
    name,
    scopes: fromJson(scopes),
    requestsPerSecond,
    createdAt: createdAt.toISOString(),
    revokedAt: revokedAt?.toISOString() ?? null,
  };
}
