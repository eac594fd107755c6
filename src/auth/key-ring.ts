import { Injectable, type OnModuleInit } from '@nestjs/common';
import { timingSafeEqual } from 'node:crypto';
import { Config } from '../platform/config.js';
import { Database } from '../platform/database/database.js';
import { Notifications } from '../platform/database/notifications.js';
import { Logger } from '../platform/logger.js';
import { digestOf, idIn } from './key-text.js';
import { RateLimit } from './rate-limit.js';

const RETRY_MS = 1000;
const MIN_ADMIN_KEY_LENGTH = 20;

export interface Holder {
  id: string;
  scopes: readonly string[];
  rate: RateLimit;
  /** Each of these ends one of the key's open requests. */
  onRevoked: Set<() => void>;
}

type Entry = Holder & { digest: Buffer };

/** The valid keys' hashes, in memory, so that checking one needs no database. */
@Injectable()
export class KeyRing implements OnModuleInit {
  private readonly admin?: Entry;
  private keys = new Map<string, Entry>();
  private turn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly database: Database,
    private readonly notifications: Notifications,
    { adminApiKey }: Config,
    logger: Logger,
  ) {
    if (!adminApiKey) return;
    this.admin = {
      id: 'admin',
      scopes: ['admin'],
      rate: new RateLimit(),
      onRevoked: new Set(),
      digest: digestOf(adminApiKey),
    };
    if (adminApiKey.length < MIN_ADMIN_KEY_LENGTH)
      logger.warn(
        `ADMIN_API_KEY is short enough to be guessed. Use at least ${MIN_ADMIN_KEY_LENGTH} random characters: openssl rand -hex 24`,
      );
  }

  async onModuleInit(): Promise<void> {
    if (!this.admin) return;
    const reload = (): void =>
      void this.reload().catch(() => this.notifications.isConnected && setTimeout(reload, RETRY_MS).unref());
    this.notifications.subscribe('keys', reload);
    await this.reload();
  }

  holderOf(key: string): Holder | undefined {
    const entry = this.keys.get(idIn(key)) ?? this.admin;
    return entry && timingSafeEqual(digestOf(key), entry.digest) ? entry : undefined;
  }

  /** In turn, so that an older list never replaces a newer one. */
  reload(): Promise<void> {
    const load = async (): Promise<void> => {
      const stored = await this.database.apiKey.findMany({ where: { revokedAt: null } });
      const entries = stored.map(
        ({ id, scopes, hash, requestsPerSecond }) =>
          this.keys.get(id) ?? {
            id,
            scopes,
            rate: new RateLimit(requestsPerSecond),
            onRevoked: new Set<() => void>(),
            digest: Buffer.from(hash, 'hex'),
          },
      );
      const earlier = this.keys;
      this.keys = new Map(entries.map((entry) => [entry.id, entry]));
      for (const [id, { onRevoked }] of earlier) if (!this.keys.has(id)) for (const end of onRevoked) end();
    };
    return (this.turn = this.turn.then(load, load));
  }
}
