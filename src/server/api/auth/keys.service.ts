import { Injectable } from '@nestjs/common';
import { createHmac, randomBytes } from 'node:crypto';
import { Config } from '../../platform/settings/config.js';
import { toPage, type Page, type PageQuery } from '../../platform/database/pagination.js';
import { Problem } from '../../platform/errors/problem.js';
import { newId } from '../../platform/host/ids.js';
import { KeyLoader } from './key-loader.js';
import { digestOf, keyText } from './key-text.js';
import { toKeyDto, type KeyDto, type KeyRequest, type NewKeyDto } from './key.dto.js';
import { KeyRepository } from '../../state/keys/key.repository.js';

@Injectable()
export class KeysService {
  constructor(
    private readonly keys: KeyRepository,
    private readonly loader: KeyLoader,
    private readonly config: Config,
  ) {}

  async create(request: KeyRequest, repeatKey?: string): Promise<NewKeyDto> {
    const { adminApiKey } = this.config;
    if (!adminApiKey)
      throw new Problem(409, 'keys_are_off', 'Without ADMIN_API_KEY the server asks for no key. Set it first.');
    // An idempotent retry must return the same secret, which is not stored. It is an HMAC under ADMIN_API_KEY, so the
    // database alone cannot reveal it.
    const secretFor = (id: string): Buffer =>
      repeatKey ? createHmac('sha256', adminApiKey).update(`${id} ${repeatKey}`).digest() : randomBytes(32);
    const idempotencyKey = repeatKey ? digestOf(repeatKey).toString('hex') : undefined;
    const id = newId();
    const key = keyText(id, secretFor(id));
    const stored = await this.keys.create({ id, ...request, hash: digestOf(key).toString('hex'), idempotencyKey });
    await this.loader.reload();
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
    return toPage((await this.keys.list(query)).map(toKeyDto), query.limit, ({ id }) => id);
  }

  async revoke(id: string): Promise<void> {
    await this.keys.revoke(id);
    await this.loader.reload();
  }
}
