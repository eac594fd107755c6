import pg from 'pg';
import { errorCode, reasonOf } from '../errors/startup-error.js';
import type { DatabaseUrl } from './database-url.js';

const TIMEOUTS = { connectionTimeoutMillis: 10_000, query_timeout: 15_000 };
/** This timeout frees the locks of a process that was paused or disconnected inside a transaction. */
const DEFAULT_SETTINGS = { idle_in_transaction_session_timeout: '30s' };
/** After a failover or a change of settings, even a busy connection is replaced within this time. */
const POOLED_LIFETIME_SECONDS = 60;

/** Whether the server refused the connection only because it did or did not use TLS. */
function isAboutTls(error: unknown): boolean {
  const code = errorCode(error) ?? '';
  return code === '28000' || /SSL|TLS|CERT|_SIGNATURE/.test(code) || /\b(SSL|TLS) (conn|req)/.test(String(error));
}

/**
 * Ignores a client's `error` event, which would otherwise end the process. A lost connection also fails its query,
 * whose caller handles it.
 */
const ignoreErrors = (client: pg.ClientBase): unknown => client.on('error', () => undefined);

/** Makes every connection to PostgreSQL, so that all have the URL's TLS mode and settings, and the same schema. */
export class Postgres {
  private constructor(
    private readonly route: pg.ClientConfig,
    private readonly settings: Record<string, string>,
  ) {}

  /** Finds the first of the URL's routes that the server accepts. */
  static async reach({ routes, settings }: DatabaseUrl): Promise<Postgres> {
    let refusal: unknown;
    for (const route of routes) {
      const postgres = new Postgres(route, { ...DEFAULT_SETTINGS, ...settings });
      try {
        return await postgres.withClient(() => Promise.resolve(postgres));
      } catch (error) {
        if (!isAboutTls(error)) throw error;
        if (!refusal || reasonOf(refusal).includes('does not support SSL')) refusal = error;
      }
    }
    throw refusal;
  }

  /** Returns a `Postgres` for the same server whose search path is only `schema`. */
  inSchema(schema: string): Postgres {
    return new Postgres(this.route, { ...this.settings, search_path: pg.escapeIdentifier(schema) });
  }

  async connect(overrides: pg.ClientConfig = {}): Promise<pg.Client> {
    const client = new pg.Client({ ...this.route, ...TIMEOUTS, keepAlive: true, ...overrides });
    try {
      ignoreErrors(client);
      await client.connect();
      await this.applySettings(client);
      return client;
    } catch (error) {
      void client.end();
      throw error;
    }
  }

  async withClient<Result>(work: (client: pg.Client) => Promise<Result>, overrides?: pg.ClientConfig): Promise<Result> {
    const client = await this.connect(overrides);
    try {
      return await work(client);
    } finally {
      void client.end();
    }
  }

  pool(max: number): pg.Pool {
    const onConnect = (client: pg.ClientBase): unknown => {
      ignoreErrors(client);
      return this.applySettings(client);
    };
    const options = { ...this.route, ...TIMEOUTS, keepAlive: true, maxLifetimeSeconds: POOLED_LIFETIME_SECONDS };
    // The pool drops an idle connection that fails, and makes another when it needs one.
    const pool = new pg.Pool({ ...options, max, onConnect }).on('error', () => undefined);
    // If a ROLLBACK times out, the connection is released inside its transaction. It is closed so that nobody else
    // writes in it.
    return pool.on('release', (_error, client) => {
      if (client.getTransactionStatus() !== 'I') void (client as pg.PoolClient & pg.Client).end();
    });
  }

  /** Applies the settings with a query, because PgBouncer refuses them in the start-up packet. */
  private async applySettings(client: pg.ClientBase): Promise<void> {
    await client.query('SELECT set_config(key, value, false) FROM json_each_text($1)', [JSON.stringify(this.settings)]);
  }
}
