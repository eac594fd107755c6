import { EventEmitter } from 'node:events';
import pg from 'pg';
import type { Logger } from '../logger.js';
import type { Transaction } from './database.js';

const CHANNEL = 'fitserve';
const RECONNECT_MS = 1000;
const RECONNECTED = Symbol('reconnected');

/** Says that something changed, not how: listeners read the database. */
export type Topic = `job:${string}` | 'models';

/** Reaches every process when the transaction commits. */
export async function notify(transaction: Transaction, topic: Topic): Promise<void> {
  await transaction.$executeRaw`SELECT pg_notify(${CHANNEL}, ${topic})`;
}

/** PostgreSQL's LISTEN, on one connection that comes back by itself. */
export class Notifications {
  private readonly events = new EventEmitter().setMaxListeners(0);
  private client?: pg.Client;
  private retry?: NodeJS.Timeout;
  private closed = false;

  constructor(
    private readonly url: string,
    private readonly logger: Logger,
  ) {}

  /** The listener is also called after a lost connection, since it may have missed a change. Returns the unsubscribe. */
  subscribe(topic: Topic, listener: () => void): () => void {
    this.events.on(topic, listener).on(RECONNECTED, listener);
    return () => this.events.off(topic, listener).off(RECONNECTED, listener);
  }

  async connect(): Promise<void> {
    const client = new pg.Client({ connectionString: this.url, keepAlive: true, connectionTimeoutMillis: 5000 });
    this.client = client;
    client.on('notification', ({ payload }) => this.events.emit(payload ?? ''));
    client.on('error', (error) => this.logger.warn({ reason: error.message }, 'lost the database connection'));
    client.on('end', () => this.reconnectLater());
    await client.connect();
    await client.query(`LISTEN ${CHANNEL}`);
  }

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.retry);
    await this.client?.end();
  }

  private reconnectLater(): void {
    if (this.closed) return;
    clearTimeout(this.retry);
    this.retry = setTimeout(() => {
      this.connect().then(
        () => this.events.emit(RECONNECTED),
        () => this.reconnectLater(),
      );
    }, RECONNECT_MS);
  }
}
