import { Controller, Get, Param, Query, type StreamableFile } from '@nestjs/common';
import { Endpoint, FileEndpoint } from '../platform/http/api-docs.js';
import { pageQuerySchema, pageSchema, type Page, type PageQuery } from '../platform/http/pagination.js';
import { modelSchema, type ModelDto } from './model.dto.js';
import { ModelsService } from './models.service.js';

@Controller('v1/models')
export class ModelsController {
  constructor(private readonly models: ModelsService) {}

  @Get()
  @Endpoint('List the newest version of each model, by name', pageSchema(modelSchema))
  listModels(@Query({ schema: pageQuerySchema }) query: PageQuery): Promise<Page<ModelDto>> {
    return this.models.list(query);
  }

  @Get(':ref')
  @Endpoint('Get a model: `name` for its newest version, or `name@3`', modelSchema)
  getModel(@Param('ref') ref: string): Promise<ModelDto> {
    return this.models.get(ref);
  }

  @Get(':ref/onnx')
  @FileEndpoint("Download a model's ONNX file", 'application/octet-stream')
  downloadModel(@Param('ref') ref: string): Promise<StreamableFile> {
    return this.models.download(ref);
  }
}
