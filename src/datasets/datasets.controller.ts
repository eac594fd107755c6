import { applyDecorators, Controller, Get, Param, Post, Query, Req } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import type { FastifyRequest } from 'fastify';
import { waitQuerySchema, type WaitQuery } from '../jobs/lifecycle/job.watcher.js';
import { AcceptedEndpoint, IdempotencyKey } from '../platform/http/accepted.js';
import { BINARY, Endpoint, RequestBodies } from '../platform/http/api-docs.js';
import { idOf } from '../platform/http/id.pipe.js';
import { pageQuerySchema, pageSchema, type Page, type PageQuery } from '../platform/http/pagination.js';
import { datasetSchema, uploadQuerySchema, type DatasetDto, type UploadQuery } from './dataset.dto.js';
import { DatasetsService } from './datasets.service.js';
import { UploadService } from './upload.service.js';

const UploadEndpoint = (summary: string): MethodDecorator =>
  applyDecorators(
    RouteConfig({ body: 'stream' }),
    AcceptedEndpoint(summary, datasetSchema, '/v1/datasets'),
    RequestBodies({
      'multipart/form-data': { type: 'object', required: ['file'], properties: { file: BINARY } },
      'application/octet-stream': BINARY,
    }),
  );

@Controller('v1/datasets')
export class DatasetsController {
  constructor(
    private readonly datasets: DatasetsService,
    private readonly uploads: UploadService,
  ) {}

  @Post()
  @UploadEndpoint('Upload a file, as the multipart field `file` or as the raw body')
  uploadDataset(
    @Req() request: FastifyRequest,
    @Query({ schema: uploadQuerySchema }) { wait }: UploadQuery,
    @IdempotencyKey() key?: string,
  ): Promise<DatasetDto> {
    return this.uploads.upload(request, wait, key);
  }

  @Get()
  @Endpoint('List datasets, newest first', pageSchema(datasetSchema))
  listDatasets(@Query({ schema: pageQuerySchema }) query: PageQuery): Promise<Page<DatasetDto>> {
    return this.datasets.list(query);
  }

  @Get(':id')
  @Endpoint('Get a dataset', datasetSchema)
  getDataset(
    @Param('id', idOf('dataset')) id: string,
    @Query({ schema: waitQuerySchema }) { wait }: WaitQuery,
  ): Promise<DatasetDto> {
    return this.datasets.get(id, wait);
  }
}
