import { Injectable } from '@nestjs/common';
import { Database, type Prisma, type Transaction } from '../../platform/database/database.js';
import { announceChange } from '../../platform/database/notifications.js';
import { newestFirst, type PageQuery } from '../../platform/database/pagination.js';
import type { ApiKey } from '../../platform/database/rows.js';
import { notFound } from '../../platform/errors/problem.js';

/** The fields needed to authenticate a request. `hash` is the SHA-256 of the whole key, in hex. */
export type StoredKey = Pick<ApiKey, 'id' | 'scopes' | 'hash' | 'requestsPerSecond'>;

/** Stores API keys, and announces each change to every API process. */
@Injectable()
export class KeyRepository {
  constructor(private readonly database: Database) {}

  valid(): Promise<StoredKey[]> {
    const select = { id: true, scopes: true, hash: true, requestsPerSecond: true };
    return this.database.apiKey.findMany({ where: { revokedAt: null }, select });
  }

  /** Returns up to `limit + 1` keys, newest first. */
  list(query: PageQuery): Promise<ApiKey[]> {
    return this.database.apiKey.findMany(newestFirst(query));
  }

  /** Returns the new key, or the earlier one that has the same idempotency key. */
  create(data: Prisma.ApiKeyCreateManyInput & { id: string }): Promise<ApiKey> {
    const { id, idempotencyKey } = data;
    return this.change(async (transaction) => {
      await transaction.apiKey.createMany({ data, skipDuplicates: true });
      return transaction.apiKey.findUniqueOrThrow({ where: idempotencyKey ? { idempotencyKey } : { id } });
    });
  }

  /** Marks a key as revoked. Its row stays, so that a key id in a log can still be looked up. */
  revoke(id: string): Promise<void> {
    return this.change(async (transaction) => {
      if ((await transaction.apiKey.count({ where: { id } })) === 0) throw notFound('key', id);
      await transaction.apiKey.updateMany({ where: { id, revokedAt: null }, data: { revokedAt: new Date() } });
    });
  }

  private change<Result>(work: (transaction: Transaction) => Promise<Result>): Promise<Result> {
    return this.database.$transaction(async (transaction) => {
      const done = await work(transaction);
      await announceChange(transaction, 'keys');
      return done;
    });
  }
}
