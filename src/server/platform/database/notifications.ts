import { EventEmitter } from 'node:events';
import type pg from 'pg';
import type { Logger } from '../logging/logger.js';
import { Prisma, type Transaction } from './database.js';
import type { Postgres } from './postgres.js';

/** SQL for the channel's name. Channels span the database, so the name tells the installations in its schemas apart. */
const CHANNEL = `CASE current_schema() WHEN 'public' THEN 'fitserve' ELSE 'fitserve_' || md5(current_schema()) END`;
const POLL_MS = 1000;
const TIMEOUT_MS = 5000;
const RECONNECTED = Symbol('reconnected');

/** What processes keep in memory, and must not keep stale for long. */
type CachedTopic = 'models' | 'keys';
/** Says that something changed, not how: listeners read the database. */
export type Topic = `job:${string}` | `ended:${string}` | CachedTopic;

/** Reaches every process when the transaction commits. */
export async function notify(transaction: Transaction, topic: Topic): Promise<void> {
  await transaction.$executeRaw`SELECT pg_notify(${Prisma.raw(CHANNEL)}, ${topic})`;
}

/** Also reaches a process whose notifications get lost. It locks the topic's row, so call it last in the transaction. */
export async function announceChange(transaction: Transaction, topic: CachedTopic): Promise<void> {
  await transaction.revision.upsert({
    where: { topic },
    create: { topic, count: 1 },
    update: { count: { increment: 1 } },
  });
  await notify(transaction, topic);
}

/** PostgreSQL's LISTEN, on one connection that comes back by itself. Polling the revisions also shows that it is alive. */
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

  /** False from a second or so after the database was lost, until it is back. */
  get isConnected(): boolean {
    return this.client !== undefined;
  }

  /** The listener is also called after a lost connection, since it may have missed a change. Returns the unsubscribe. */
  subscribe(topic: Topic, listener: () => void): () => void {
    this.events.on(topic, listener).on(RECONNECTED, listener);
    return () => this.events.off(topic, listener).off(RECONNECTED, listener);
  }

  /** For the process that made a change: its caller's next request may come before the notification does. */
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
