import { Injectable } from '@nestjs/common';
import { timingSafeEqual } from 'node:crypto';
import { Config } from '../../platform/settings/config.js';
import { digestOf, idIn } from './key-text.js';
import { RateLimit } from './rate-limit.js';
import type { StoredKey } from '../../state/keys/key.repository.js';

export interface Holder {
  id: string;
  scopes: readonly string[];
  rate: RateLimit;
  /** Each callback ends one of the key's open requests. */
  onRevoked: Set<() => void>;
}

type Entry = Holder & { digest: Buffer };

function entryOf({ id, scopes, hash, requestsPerSecond }: StoredKey): Entry {
  return { id, scopes, rate: new RateLimit(requestsPerSecond), onRevoked: new Set(), digest: Buffer.from(hash, 'hex') };
}

/**
 * Holds the hashes of valid API keys in memory, so that authentication needs no database. Each HTTP thread has its own
 * ring.
 */
@Injectable()
export class KeyRing {
  private readonly admin?: Entry;
  private keys = new Map<string, Entry>();

  constructor({ adminApiKey }: Config) {
    if (adminApiKey)
      this.admin = entryOf({
        id: 'admin',
        scopes: ['admin'],
        hash: digestOf(adminApiKey).toString('hex'),
        requestsPerSecond: null,
      });
  }

  holderOf(key: string): Holder | undefined {
    const entry = this.keys.get(idIn(key)) ?? this.admin;
    return entry && timingSafeEqual(digestOf(key), entry.digest) ? entry : undefined;
  }

  /** Ends the open requests of every key that is not among `valid`. */
  replace(valid: readonly StoredKey[]): void {
    const earlier = this.keys;
    this.keys = new Map(valid.map((key) => [key.id, earlier.get(key.id) ?? entryOf(key)]));
    for (const [id, { onRevoked }] of earlier) if (!this.keys.has(id)) for (const end of onRevoked) end();
  }
}
