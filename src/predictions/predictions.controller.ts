import { Controller, Param, Post, Req } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { Endpoint, RequestBodies } from '../platform/http/api-docs.js';
import { predictRequestSchema, predictResponseSchema, type PredictResponse } from './prediction.dto.js';
import { PredictionsService } from './predictions.service.js';

@Controller('v1/models')
export class PredictionsController {
  constructor(private readonly predictions: PredictionsService) {}

  @Post(':ref/predict')
  @RouteConfig({ body: 'jsonOrText' })
  @RequestBodies({
    'application/json': z.toJSONSchema(predictRequestSchema, { target: 'openapi-3.0', io: 'input' }),
    'text/csv': { type: 'string' },
  })
  @Endpoint('Predict from raw rows', predictResponseSchema)
  predict(@Param('ref') ref: string, @Req() request: FastifyRequest): Promise<PredictResponse> {
    return this.predictions.predict(ref, request.body);
  }
}
