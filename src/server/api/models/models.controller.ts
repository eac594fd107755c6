import { Body, Controller, Delete, Get, Param, Put, Query, type StreamableFile } from '@nestjs/common';
import { Endpoint, FileEndpoint } from '../http/api-docs.js';
import { pageQuerySchema, pageSchema, type Page, type PageQuery } from '../../platform/database/pagination.js';
import {
  aliasQuerySchema,
  aliasRequestSchema,
  aliasSchema,
  deleteQuerySchema,
  modelSchema,
  versionQuerySchema,
  type AliasDto,
  type AliasQuery,
  type AliasRequest,
  type DeleteQuery,
  type ModelDto,
} from '../../state/models/model.dto.js';
import { ModelsService } from './models.service.js';

@Controller('v1/models')
export class ModelsController {
  constructor(private readonly models: ModelsService) {}

  @Get()
  @Endpoint('read', 'List the newest version of each model, by name', pageSchema(modelSchema))
  listModels(@Query({ schema: pageQuerySchema }) query: PageQuery): Promise<Page<ModelDto>> {
    return this.models.list(query);
  }

  @Get(':ref')
  @Endpoint(
    'read',
    'Get a version: `name@3`, `name@alias`, or `name` for the alias production or else the newest',
    modelSchema,
  )
  getModel(@Param('ref') ref: string): Promise<ModelDto> {
    return this.models.get(ref);
  }

  @Delete(':ref')
  @Endpoint('write', 'Delete a version that no alias holds')
  deleteModel(
    @Param('ref') ref: string,
    @Query({ schema: deleteQuerySchema }) { allVersions }: DeleteQuery,
  ): Promise<void> {
    return this.models.delete(ref, allVersions);
  }

  @Get(':name/versions')
  @Endpoint('read', "List a model's versions, newest first", pageSchema(modelSchema))
  listVersions(
    @Param('name') name: string,
    @Query({ schema: versionQuerySchema }) query: PageQuery,
  ): Promise<Page<ModelDto>> {
    return this.models.versions(name, query);
  }

  @Put(':name/aliases/:alias')
  @Endpoint('write', 'Point an alias at a version', aliasSchema)
  setAlias(
    @Param('name') name: string,
    @Param('alias') alias: string,
    @Body({ schema: aliasRequestSchema }) { version }: AliasRequest,
    @Query({ schema: aliasQuerySchema }) { safe }: AliasQuery,
  ): Promise<AliasDto> {
    return this.models.setAlias(name, alias, version, safe);
  }

  @Delete(':name/aliases/:alias')
  @Endpoint('write', 'Delete an alias')
  deleteAlias(@Param('name') name: string, @Param('alias') alias: string): Promise<void> {
    return this.models.deleteAlias(name, alias);
  }

  @Get(':ref/onnx')
  @FileEndpoint('read', "Download a model's ONNX file", 'application/octet-stream')
  downloadModel(@Param('ref') ref: string): Promise<StreamableFile> {
    return this.models.download(ref);
  }
}
