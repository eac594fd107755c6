import {
  assertSchemaCompatibility,
  DEFAULT_SCHEMA,
  LATEST_SCHEMA_VERSION,
  PostgresConnection,
  PostgresQueueBackend,
  runMigrations,
  type PgQueryable,
} from 'bullmq';
import { createHash } from 'node:crypto';
import type pg from 'pg';
import { CLOSE_TIMEOUT_MS, type Cleanup } from '../host/cleanup.js';
import { withoutNeedlessCreateSchema } from '../database/migrations.js';
import type { Postgres } from '../database/postgres.js';
import type { QueueBackend } from './queue-backend.js';

/** Each of a worker's three queues holds one of these connections for LISTEN. */
const CONNECTIONS = 7;

/** Each installation's queue has a schema of its own. BullMQ takes only plain names of up to 63 characters. */
function queueSchemaOf(schema: string): string {
  if (schema === 'public') return DEFAULT_SCHEMA;
  const suffix = /^\w{1,56}$/.test(schema) ? schema : createHash('sha256').update(schema).digest('hex').slice(0, 16);
  return `${DEFAULT_SCHEMA}_${suffix}`;
}

/**
 * Migrates BullMQ's schema only if it is outdated, because BullMQ's migrator takes locks and needs an owner's rights
 * even when it has nothing to do.
 */
export async function migrateQueue(client: pg.Client, installationSchema: string): Promise<void> {
  const schema = queueSchemaOf(installationSchema);
  const { rowCount: hasLedger } = await client.query('SELECT WHERE to_regclass($1) IS NOT NULL', [
    `"${schema}".migration`,
  ]);
  if (hasLedger && (await assertSchemaCompatibility(client, schema)) >= LATEST_SCHEMA_VERSION) return;
  const query = async (sql: string, values?: unknown[]) =>
    client.query(await withoutNeedlessCreateSchema(client, sql), values);
  await runMigrations({ query } as PgQueryable, schema);
}

/**
 * Skips BullMQ's schema check, which caches its outcome for ever, even a failure to connect. `migrateQueue` has done
 * the check.
 */
class CheckedConnection extends PostgresConnection {
  override waitUntilReady(): Promise<void> {
    return Promise.resolve();
  }
}

export function openPostgresBackend(postgres: Postgres, installationSchema: string, cleanup: Cleanup): QueueBackend {
  const pool = postgres.inSchema(queueSchemaOf(installationSchema)).pool(CONNECTIONS);
  cleanup.add(() => pool.end(), CLOSE_TIMEOUT_MS);
  return {
    create: (name, options) =>
      new PostgresQueueBackend(new CheckedConnection(pool), name, { ...options, connection: pool }),
    producer: { connection: {} },
    consumer: { connection: {} },
  };
}
