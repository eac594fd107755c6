import { EventEmitter } from 'node:events';
import type pg from 'pg';
import type { Logger } from '../logging/logger.js';
import { Prisma, type Transaction } from './database.js';
import type { Postgres } from './postgres.js';

/** This SQL gives the NOTIFY channel's name. Channels are database-wide, so each schema's installation gets its own. */
const CHANNEL = `CASE current_schema() WHEN 'public' THEN 'fitserve' ELSE 'fitserve_' || md5(current_schema()) END`;
const POLL_MS = 1000;
const TIMEOUT_MS = 5000;
const RECONNECTED = Symbol('reconnected');

/** The topics whose data processes cache in memory, and must refresh soon after a change. */
type CachedTopic = 'models' | 'keys';
/** A topic says only that something changed. Listeners read the details from the database. */
export type Topic = `job:${string}` | `ended:${string}` | CachedTopic;

/** Sends a NOTIFY, which reaches every process when the transaction commits. */
export async function notify(transaction: Transaction, topic: Topic): Promise<void> {
  await transaction.$executeRaw`SELECT pg_notify(${Prisma.raw(CHANNEL)}, ${topic})`;
}

/**
 * Notifies, and increments the topic's revision for processes that lose the notification. It locks the revision's row,
 * so call it last in the transaction.
 */
export async function announceChange(transaction: Transaction, topic: CachedTopic): Promise<void> {
  await transaction.revision.upsert({
    where: { topic },
    create: { topic, count: 1 },
    update: { count: { increment: 1 } },
  });
  await notify(transaction, topic);
}

/**
 * Listens for NOTIFY on one connection, and reconnects when it is lost. Polling the revisions also serves as its
 * liveness check.
 */
export class Notifications {
  private readonly events = new EventEmitter().setMaxListeners(0);
  private readonly revisions = new Map<string, string>();
  private client?: pg.Client;
  private timer?: NodeJS.Timeout;
  private closed = false;

  constructor(
    private readonly postgres: Postgres,
    private readonly logger: Logger,
  ) {}

  /** This turns false about a second after the database is lost, and true when it is back. */
  get isConnected(): boolean {
    return this.client !== undefined;
  }

  /**
   * Returns the function that unsubscribes. The listener is also called after a reconnect, because it may have missed a
   * change.
   */
  subscribe(topic: Topic, listener: () => void): () => void {
    this.events.on(topic, listener).on(RECONNECTED, listener);
    return () => this.events.off(topic, listener).off(RECONNECTED, listener);
  }

  /** Notifies this process's listeners at once, because the client's next request may arrive before the NOTIFY does. */
  emitHere(topic: CachedTopic): void {
    this.events.emit(topic);
  }

  async open(): Promise<void> {
    await this.poll(await this.connect());
    if (!this.isConnected) await this.connect();
    this.schedule();
  }

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.timer);
    await this.client?.end();
  }

  private async connect(): Promise<pg.Client> {
    const client = await this.postgres.connect({ query_timeout: TIMEOUT_MS });
    client.on('notification', ({ payload }) => this.events.emit(payload ?? ''));
    client.on('error', (error) => this.drop(client, error));
    try {
      const { rows } = await client.query<{ channel: string }>(`SELECT ${CHANNEL} AS channel`);
      await client.query(`LISTEN ${rows[0].channel}`);
    } catch (error) {
      this.drop(client, error);
      throw error;
    }
    this.client = client;
    this.events.emit(RECONNECTED);
    return client;
  }

  private drop(client: pg.Client, cause: unknown): void {
    void client.end().catch(() => undefined);
    if (client !== this.client || this.closed) return;
    this.client = undefined;
    this.logger.warn({ reason: String(cause) }, 'lost the database connection');
  }

  private async poll(client: pg.Client): Promise<void> {
    try {
      const { rows } = await client.query<{ topic: string; count: string }>('SELECT topic, count FROM revisions');
      for (const { topic, count } of rows) {
        if (this.revisions.get(topic) !== count) this.events.emit(topic);
        this.revisions.set(topic, count);
      }
    } catch (error) {
      this.drop(client, error);
    }
  }

  private schedule(): void {
    const look = async (): Promise<void> => this.poll(this.client ?? (await this.connect()));
    if (!this.closed)
      this.timer = setTimeout(
        () =>
          void look()
            .catch(() => undefined)
            .then(() => this.schedule()),
        POLL_MS,
      );
  }
}
