import { createHash } from 'node:crypto';
import { realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Config } from '../settings/config.js';
import type { Database } from '../database/database.js';
import { timeOfId } from '../host/ids.js';

const ALWAYS = new Date(0);

/**
 * Returns what distinguishes physical copies of a database: the server's address, or the inode of the embedded
 * cluster's folder.
 */
async function placeOf({ databaseUrl, dataDir }: Config): Promise<string> {
  if (!databaseUrl) return String((await stat(join(dataDir, 'postgres'), { bigint: true })).ino);
  const [address, query] = databaseUrl.replace(/^[^/]*\/\/([^/]*@)?/, '').split('?');
  const parameters = new URLSearchParams(query);
  return [address.split('/')[0].replace(/:5432$/, ''), parameters.get('host'), parameters.get('port')].join();
}

/**
 * Identifies this copy of the database. A restored dump has a different cluster id or OIDs, and a physical copy a
 * different `placeOf`.
 */
async function fingerprintOf(database: Database, config: Config): Promise<string> {
  const ids = await database.$queryRaw`
    SELECT oid::text AS database, 'installation'::regclass::oid::text AS "table"
    FROM pg_database WHERE datname = current_database()`;
  const [{ mayAsk }] = await database.$queryRaw<{ mayAsk: boolean }[]>`
    SELECT has_function_privilege('pg_control_system()', 'execute') AS "mayAsk"`;
  const cluster = mayAsk && (await database.$queryRaw`SELECT system_identifier::text FROM pg_control_system()`);
  const facts = [ids, cluster, await placeOf(config), config.store.isDrill];
  return createHash('sha256').update(JSON.stringify(facts)).digest('hex');
}

/**
 * Whether a database without any fingerprint, which is a new one or one of version 0.1.0, was never restored from a dump.
 * The first migration wrote its tables and its own record in one transaction, and no job. A restore writes the tables in
 * one transaction and the record in another, or else everything in one.
 */
async function isOriginal(database: Database): Promise<boolean> {
  if ((await database.databaseCopy.count()) > 0) return false;
  const [{ original }] = await database.$queryRaw<{ original: boolean }[]>`
    SELECT EXISTS (SELECT FROM _prisma_migrations m WHERE m.xmin = t.xmin)
      AND NOT EXISTS (SELECT FROM jobs j WHERE j.xmin = t.xmin) AS original
    FROM pg_type t WHERE typrelid = 'installation'::regclass`;
  return original;
}

/** A DATA_DIR that holds both the database and the objects is copied whole, so each copy has a store of its own. */
async function isSelfContained({ databaseUrl, dataDir, store }: Config): Promise<boolean> {
  if (databaseUrl || store.s3 || store.isDrill) return false;
  const root = await realpath(dataDir);
  const objects = join(root, 'objects');
  // A link or a mount could lead to objects that another DATA_DIR uses too.
  return (await realpath(objects)) === objects && (await stat(objects)).dev === (await stat(root)).dev;
}

/**
 * Decides which objects this database may delete. A copy of a database points to objects that the original may still
 * need, and its open jobs write to the original's keys. Every key contains a time-ordered id, so a copy owns only the
 * keys created after its own first start, until an operator runs `fitserve adopt-store`.
 */
export class Ownership {
  private constructor(
    private readonly database: Database,
    private readonly fingerprint: string,
  ) {}

  static async open(database: Database, config: Config): Promise<Ownership> {
    const fingerprint = await fingerprintOf(database, config);
    const ownsAll = !config.store.isDrill && (await isOriginal(database));
    const data = { fingerprint, ownsFrom: ownsAll ? ALWAYS : new Date() };
    await database.databaseCopy.createMany({ data, skipDuplicates: true });
    const ownership = new Ownership(database, fingerprint);
    if (await isSelfContained(config).catch(() => false)) await ownership.adoptAll();
    return ownership;
  }

  async adoptAll(): Promise<void> {
    await this.database.databaseCopy.update({ where: { fingerprint: this.fingerprint }, data: { ownsFrom: ALWAYS } });
  }

  async ownsAll(): Promise<boolean> {
    return (await this.ownsFrom()) === ALWAYS.getTime();
  }

  /**
   * Returns the predicate for owned keys. Ownership is read on every call, so that running processes notice
   * `adopt-store`.
   */
  async rule(): Promise<(key: string) => boolean> {
    const ownsFrom = await this.ownsFrom();
    return (key) => timeOfId(key.slice(key.indexOf('/') + 1)) >= ownsFrom;
  }

  /**
   * Returns the time from which keys are owned. A missing row means that the database was replaced while running, and
   * owns nothing.
   */
  private async ownsFrom(): Promise<number> {
    const copy = await this.database.databaseCopy.findUnique({ where: { fingerprint: this.fingerprint } });
    return copy?.ownsFrom.getTime() ?? Infinity;
  }
}
