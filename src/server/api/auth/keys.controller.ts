import { Body, Controller, Delete, Get, Header, Param, Post, Query } from '@nestjs/common';
import { IdempotencyHeader, IdempotencyKey } from '../http/accepted.js';
import { Endpoint } from '../http/api-docs.js';
import { idOf } from '../http/id.pipe.js';
import { pageQuerySchema, pageSchema, type Page, type PageQuery } from '../../platform/database/pagination.js';
import { keyRequestSchema, keySchema, newKeySchema, type KeyDto, type KeyRequest, type NewKeyDto } from './key.dto.js';
import { KeysService } from './keys.service.js';

@Controller('v1/keys')
export class KeysController {
  constructor(private readonly keys: KeysService) {}

  @Post()
  @Header('cache-control', 'no-store')
  @IdempotencyHeader()
  @Endpoint('admin', 'Create a key', newKeySchema, 201)
  createKey(
    @Body({ schema: keyRequestSchema }) request: KeyRequest,
    @IdempotencyKey() repeatKey?: string,
  ): Promise<NewKeyDto> {
    return this.keys.create(request, repeatKey);
  }

  @Get()
  @Endpoint('admin', 'List keys, newest first', pageSchema(keySchema))
  listKeys(@Query({ schema: pageQuerySchema }) query: PageQuery): Promise<Page<KeyDto>> {
    return this.keys.list(query);
  }

  @Delete(':id')
  @Endpoint('admin', 'Revoke a key')
  revokeKey(@Param('id', idOf('key')) id: string): Promise<void> {
    return this.keys.revoke(id);
  }
}
