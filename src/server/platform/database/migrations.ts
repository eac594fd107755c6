import { createHash, randomUUID } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import pg from 'pg';
import { packageFile } from '../host/package-files.js';
import { StartupError } from '../errors/startup-error.js';

const FOLDER = packageFile('prisma/migrations');
/** Prisma's CLI takes the same advisory lock, so the two never migrate at once. */
const LOCK_KEY = 72_707_369;

const CREATE_LEDGER = `CREATE TABLE _prisma_migrations (
  id varchar(36) PRIMARY KEY, checksum varchar(64) NOT NULL, finished_at timestamptz,
  migration_name varchar(255) NOT NULL, logs text, rolled_back_at timestamptz,
  started_at timestamptz NOT NULL DEFAULT now(), applied_steps_count integer NOT NULL DEFAULT 0)`;

/**
 * Removes `CREATE SCHEMA IF NOT EXISTS` when the schema exists. PostgreSQL checks the CREATE privilege even then, and a
 * role may lack it.
 */
export async function withoutNeedlessCreateSchema(client: pg.Client, sql: string): Promise<string> {
  const match = /^CREATE SCHEMA IF NOT EXISTS ("(?:[^"]|"")+");?$/m.exec(sql);
  if (!match) return sql;
  const { rowCount } = await client.query('SELECT WHERE to_regnamespace($1) IS NULL', [match[1]]);
  return rowCount ? sql : sql.replace(match[0], '');
}

async function appliedMigrations(client: pg.Client): Promise<string[]> {
  const ledger = await client.query<{ name: string | null }>(`SELECT to_regclass('_prisma_migrations') AS name`);
  if (ledger.rows[0].name === null) await client.query(CREATE_LEDGER);
  const { rows } = await client.query<{ name: string }>(
    'SELECT migration_name AS name FROM _prisma_migrations WHERE finished_at IS NOT NULL AND rolled_back_at IS NULL',
  );
  return rows.map(({ name }) => name);
}

async function apply(client: pg.Client, name: string): Promise<void> {
  const sql = await readFile(join(FOLDER, name, 'migration.sql'), 'utf8');
  await client.query(await withoutNeedlessCreateSchema(client, sql));
  await client.query(
    `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
     VALUES ($1, $2, $3, now(), 1)`,
    [randomUUID(), createHash('sha256').update(sql).digest('hex'), name],
  );
}

/**
 * Applies prisma/migrations in one transaction, and records them as `prisma migrate deploy` does.
 * That command needs a downloaded engine and takes seconds to load; this runs at every start.
 */
export async function applyMigrations(client: pg.Client, schema: string): Promise<string[]> {
  const entries = await readdir(FOLDER, { withFileTypes: true });
  const known = entries
    .filter((entry) => entry.isDirectory())
    .map((entry) => entry.name)
    .sort();
  await client.query('BEGIN');
  try {
    // An installation in another schema has a lock of its own.
    await (schema === 'public'
      ? client.query('SELECT pg_advisory_xact_lock($1)', [LOCK_KEY])
      : client.query('SELECT pg_advisory_xact_lock($1, hashtext($2))', [LOCK_KEY, schema]));
    await client.query(
      await withoutNeedlessCreateSchema(client, `CREATE SCHEMA IF NOT EXISTS ${pg.escapeIdentifier(schema)}`),
    );
    const applied = await appliedMigrations(client);
    const unknown = applied.find((name) => !known.includes(name));
    if (unknown)
      throw new StartupError(`The database has the migration ${unknown} from a newer fitserve. Upgrade this one.`);
    const pending = known.filter((name) => !applied.includes(name));
    for (const name of pending) await apply(client, name);
    await client.query('COMMIT');
    return pending;
  } catch (error) {
    await client.query('ROLLBACK').catch(() => undefined);
    throw error;
  }
}
