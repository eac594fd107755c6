import { applyDecorators, Controller, Get, Param, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import type { z } from 'zod';
import { BINARY, Operation, RequestBodies, requestSchemaOf, Success } from '../http/api-docs.js';
import { RouteOptions, type Access } from '../http/route-options.js';
import { VERSION } from '../../platform/host/package-files.js';
import { ModelRegistry } from './model-registry.js';
import { PredictionsService } from './predictions.service.js';
import { AnswerQueries } from './answer-query.js';
import {
  inferErrorSchema,
  inferRequestSchema,
  inferResponseSchema,
  liveSchema,
  modelMetadataSchema,
  readySchema,
  serverMetadataSchema,
  type ModelMetadata,
  type Readiness,
  type ServerMetadata,
} from './protocols/open-inference.dto.js';

const Endpoint = (access: Access, summary: string, response: z.ZodType): MethodDecorator =>
  applyDecorators(Operation(access, summary, inferErrorSchema), Success(response));

const InferEndpoint = (summary: string): MethodDecorator =>
  applyDecorators(
    RouteOptions({ body: 'bytes' }),
    AnswerQueries(),
    Endpoint('predict', summary, inferResponseSchema),
    RequestBodies({ 'application/json': requestSchemaOf(inferRequestSchema), 'application/octet-stream': BINARY }),
  );

/** Implements the Open Inference Protocol for KServe and Triton clients. A `version` may also be an alias. */
@Controller('v2')
export class OpenInferenceController {
  constructor(
    private readonly predictions: PredictionsService,
    private readonly registry: ModelRegistry,
  ) {}

  @Get()
  @Endpoint('predict', 'Describe the server', serverMetadataSchema)
  getServerMetadata(): ServerMetadata {
    return { name: 'fitserve', version: VERSION, extensions: ['binary_tensor_data'] };
  }

  @Get('health/live')
  @Endpoint('open', 'Whether the process answers', liveSchema)
  isServerLive(): { live: boolean } {
    return { live: true };
  }

  @Get('health/ready')
  @Endpoint('open', 'Whether any model can be loaded', readySchema)
  async isServerReady(): Promise<Readiness> {
    await this.registry.requireReady();
    return { ready: true };
  }

  @Get('models/:name')
  @Endpoint('predict', "Describe a model's inputs and outputs", modelMetadataSchema)
  getModelMetadata(@Param('name') name: string): Promise<ModelMetadata> {
    return this.predictions.metadata(name);
  }

  @Get('models/:name/versions/:version')
  @Endpoint('predict', "Describe a version's inputs and outputs", modelMetadataSchema)
  getVersionMetadata(@Param('name') name: string, @Param('version') version: string): Promise<ModelMetadata> {
    return this.predictions.metadata(`${name}@${version}`);
  }

  @Get('models/:name/ready')
  @Endpoint('predict', 'Load a model', readySchema)
  isModelReady(@Param('name') name: string): Promise<Readiness> {
    return this.predictions.readiness(name);
  }

  @Get('models/:name/versions/:version/ready')
  @Endpoint('predict', 'Load a version', readySchema)
  isVersionReady(@Param('name') name: string, @Param('version') version: string): Promise<Readiness> {
    return this.predictions.readiness(`${name}@${version}`);
  }

  @Post('models/:name/infer')
  @InferEndpoint('Predict from one input for each column')
  infer(@Param('name') name: string, @Res() reply: FastifyReply): Promise<void> {
    return this.predictions.answer('openInference', name, reply);
  }

  @Post('models/:name/versions/:version/infer')
  @InferEndpoint('Predict with a version')
  inferWithVersion(
    @Param('name') name: string,
    @Param('version') version: string,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.predictions.answer('openInference', `${name}@${version}`, reply);
  }
}
