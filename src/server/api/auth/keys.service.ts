import { Injectable } from '@nestjs/common';
import { createHmac, randomBytes } from 'node:crypto';
import { Config } from '../../platform/settings/config.js';
import { Database, type Transaction } from '../../platform/database/database.js';
import { announceChange } from '../../platform/database/notifications.js';
import { newestFirst, toPage, type Page, type PageQuery } from '../../platform/database/pagination.js';
import { notFound, Problem } from '../../platform/errors/problem.js';
import { newId } from '../../platform/host/ids.js';
import { KeyLoader } from './key-loader.js';
import { digestOf, keyText } from './key-text.js';
import { toKeyDto, type KeyDto, type KeyRequest, type NewKeyDto } from './key.dto.js';

@Injectable()
export class KeysService {
  constructor(
    private readonly database: Database,
    private readonly loader: KeyLoader,
    private readonly config: Config,
  ) {}

  async create(request: KeyRequest, repeatKey?: string): Promise<NewKeyDto> {
    const { adminApiKey } = this.config;
    if (!adminApiKey)
      throw new Problem(409, 'keys_are_off', 'Without ADMIN_API_KEY the server asks for no key. Set it first.');
    // A repeat must give the same secret, which is not stored. The database alone is not enough to derive it.
    const secretFor = (id: string): Buffer =>
      repeatKey ? createHmac('sha256', adminApiKey).update(`${id} ${repeatKey}`).digest() : randomBytes(32);
    const idempotencyKey = repeatKey ? digestOf(repeatKey).toString('hex') : undefined;
    const id = newId();
    const key = keyText(id, secretFor(id));
    const stored = await this.change(async (transaction) => {
      await transaction.apiKey.createMany({
        data: { id, ...request, hash: digestOf(key).toString('hex'), idempotencyKey },
        skipDuplicates: true,
      });
      return transaction.apiKey.findUniqueOrThrow({ where: idempotencyKey ? { idempotencyKey } : { id } });
    });
    if (stored.name !== request.name || stored.scopes.join() !== request.scopes.join()) {
      throw new Problem(
        422,
        'idempotency_key_reused',
        'This Idempotency-Key made a key with another name or other scopes. Use a new one.',
      );
    }
    return { ...toKeyDto(stored), key: stored.id === id ? key : keyText(stored.id, secretFor(stored.id)) };
  }

  async list(query: PageQuery): Promise<Page<KeyDto>> {
    return toPage((await this.database.apiKey.findMany(newestFirst(query))).map(toKeyDto), query.limit, ({ id }) => id);
  }

  /** The record stays, so that a key's id in a log can still be looked up. */
  revoke(id: string): Promise<void> {
    return this.change(async (transaction) => {
      if ((await transaction.apiKey.count({ where: { id } })) === 0) throw notFound('key', id);
      await transaction.apiKey.updateMany({ where: { id, revokedAt: null }, data: { revokedAt: new Date() } });
    });
  }

  private async change<Result>(work: (transaction: Transaction) => Promise<Result>): Promise<Result> {
    const result = await this.database.$transaction(async (transaction) => {
      const done = await work(transaction);
      await announceChange(transaction, 'keys');
      return done;
    });
    await this.loader.reload();
    return result;
  }
}
