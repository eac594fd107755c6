import { Injectable, type OnModuleInit } from '@nestjs/common';
import { Config } from '../../platform/settings/config.js';
import { Notifications } from '../../platform/database/notifications.js';
import { Logger } from '../../platform/logging/logger.js';
import { KeyRing } from './key-ring.js';
import { KeyRepository, type StoredKey } from '../../state/keys/key.repository.js';

const RETRY_MS = 1000;
const MIN_ADMIN_KEY_LENGTH = 20;

type Receiver = (keys: StoredKey[]) => unknown;

/** Keeps the process's key rings up to date with the database. */
@Injectable()
export class KeyLoader implements OnModuleInit {
  private readonly receivers: Receiver[];
  private turn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly keys: KeyRepository,
    private readonly notifications: Notifications,
    private readonly config: Config,
    private readonly logger: Logger,
    ring: KeyRing,
  ) {
    this.receivers = [(keys) => ring.replace(keys)];
  }

  async onModuleInit(): Promise<void> {
    const { adminApiKey } = this.config;
    if (!adminApiKey) return;
    if (adminApiKey.length < MIN_ADMIN_KEY_LENGTH)
      this.logger.warn(
        `ADMIN_API_KEY is short enough to be guessed. Use at least ${MIN_ADMIN_KEY_LENGTH} random characters: openssl rand -hex 24`,
      );
    const reload = (): void =>
      void this.reload().catch(() => this.notifications.isConnected && setTimeout(reload, RETRY_MS).unref());
    this.notifications.subscribe('keys', reload);
    await this.reload();
  }

  /** Gives `receiver` the valid keys now and after each change. */
  async alsoGiveTo(receiver: Receiver): Promise<void> {
    this.receivers.push(receiver);
    if (this.config.adminApiKey) await this.reload();
  }

  /** Reloads run one at a time, so that an older list of keys never replaces a newer one. */
  reload(): Promise<void> {
    const load = async (): Promise<void> => {
      const keys = await this.keys.valid();
      await Promise.all(this.receivers.map((receive) => receive(keys)));
    };
    return (this.turn = this.turn.then(load, load));
  }
}
