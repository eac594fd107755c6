import { applyDecorators, Body, Controller, Delete, Get, Header, Param, Post, Put, Query, Req } from '@nestjs/common';
import { ApiParam } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { waitQuerySchema, type WaitQuery } from '../../state/lifecycle/job.watcher.js';
import { AcceptedEndpoint, IdempotencyKey } from '../http/accepted.js';
import { Endpoint, FILE_BODIES, RequestBodies } from '../http/api-docs.js';
import { CallerSignal } from '../http/caller-signal.js';
import { idOf } from '../http/id.pipe.js';
import { pageAsJson, pageQuerySchema, pageSchema, type PageQuery } from '../../platform/database/pagination.js';
import { RouteOptions } from '../http/route-options.js';
import {
  cleanRequestSchema,
  deriveRequestSchema,
  type CleanRequest,
  type DeriveRequest,
  datasetSchema,
  uploadQuerySchema,
  type DatasetDto,
  type UploadQuery,
} from '../../state/datasets/dataset.dto.js';
import { DatasetsService } from './datasets.service.js';
import { PreparationService } from './preparation.service.js';
import { UploadService } from './upload.service.js';

const UploadEndpoint = (summary: string): MethodDecorator =>
  applyDecorators(
    RouteOptions({ body: 'stream' }),
    AcceptedEndpoint(summary, datasetSchema, '/v1/datasets'),
    RequestBodies(FILE_BODIES),
  );

@Controller('v1/datasets')
export class DatasetsController {
  constructor(
    private readonly datasets: DatasetsService,
    private readonly uploads: UploadService,
    private readonly preparation: PreparationService,
  ) {}

  @Post()
  @UploadEndpoint('Upload a file as the raw body, or one or more as the multipart field `file`')
  uploadDataset(
    @Req() request: FastifyRequest,
    @Query({ schema: uploadQuerySchema }) { wait }: UploadQuery,
    @CallerSignal() signal: AbortSignal,
    @IdempotencyKey() key?: string,
  ): Promise<DatasetDto> {
    return this.uploads.upload(request, { seconds: wait, signal }, key);
  }

  @Put()
  @UploadEndpoint('Upload a file, as `curl -T` sends it')
  putDataset(
    @Req() request: FastifyRequest,
    @Query({ schema: uploadQuerySchema }) { wait }: UploadQuery,
    @CallerSignal() signal: AbortSignal,
    @IdempotencyKey() key?: string,
  ): Promise<DatasetDto> {
    return this.uploads.upload(request, { seconds: wait, signal }, key);
  }

  @Put(':fileName')
  @ApiParam({ name: 'fileName', type: String })
  @UploadEndpoint('Upload a file, as `curl -T` sends it to a URL that ends in a slash')
  putNamedDataset(
    @Req() request: FastifyRequest,
    @Query({ schema: uploadQuerySchema }) { wait }: UploadQuery,
    @CallerSignal() signal: AbortSignal,
    @IdempotencyKey() key?: string,
  ): Promise<DatasetDto> {
    return this.uploads.upload(request, { seconds: wait, signal }, key);
  }

  @Post('derive')
  @AcceptedEndpoint('Make a dataset from one SELECT over others', datasetSchema, '/v1/datasets')
  deriveDataset(
    @Body({ schema: deriveRequestSchema }) request: DeriveRequest,
    @Query({ schema: waitQuerySchema }) { wait }: WaitQuery,
    @CallerSignal() signal: AbortSignal,
    @IdempotencyKey() key?: string,
  ): Promise<DatasetDto> {
    return this.preparation.derive(request, { seconds: wait, signal }, key);
  }

  @Post(':id/clean')
  @AcceptedEndpoint('Make a cleaned copy of a dataset', datasetSchema, '/v1/datasets')
  cleanDataset(
    @Param('id', idOf('dataset')) id: string,
    @Body({ schema: cleanRequestSchema }) request: CleanRequest,
    @Query({ schema: waitQuerySchema }) { wait }: WaitQuery,
    @CallerSignal() signal: AbortSignal,
    @IdempotencyKey() key?: string,
  ): Promise<DatasetDto> {
    return this.preparation.clean(id, request, { seconds: wait, signal }, key);
  }

  @Get()
  @Endpoint('read', 'List datasets, newest first', pageSchema(datasetSchema))
  @Header('content-type', 'application/json; charset=utf-8')
  listDatasets(@Query({ schema: pageQuerySchema }) query: PageQuery): Promise<string> {
    return pageAsJson(query, (few) => this.datasets.list(few));
  }

  @Get(':id')
  @Endpoint('read', 'Get a dataset', datasetSchema)
  getDataset(
    @Param('id', idOf('dataset')) id: string,
    @Query({ schema: waitQuerySchema }) { wait }: WaitQuery,
    @CallerSignal() signal: AbortSignal,
  ): Promise<DatasetDto> {
    return this.datasets.get(id, { seconds: wait, signal });
  }

  @Delete(':id')
  @Endpoint('write', 'Delete a dataset. Its models and the datasets derived from it stay')
  deleteDataset(@Param('id', idOf('dataset')) id: string): Promise<void> {
    return this.datasets.delete(id);
  }
}
