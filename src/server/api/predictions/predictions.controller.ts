import { Controller, Param, Post, Res } from '@nestjs/common';
import { ApiQuery } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Endpoint, RequestBodies, requestSchemaOf } from '../http/api-docs.js';
import { RouteOptions } from '../http/route-options.js';
import {
  mlflowRequestSchema,
  mlflowResponseSchema,
  predictRequestSchema,
  predictResponseSchema,
} from './prediction.dto.js';
import { PredictionsService } from './predictions.service.js';
import { StrictQuery } from './strict-query.js';

const CSV = { 'text/csv': { type: 'string' } };

@Controller('v1/models')
export class PredictionsController {
  constructor(private readonly predictions: PredictionsService) {}

  @Post(':ref/predict')
  @RouteOptions({ body: 'bytes' })
  @ApiQuery({
    name: 'format',
    required: false,
    enum: ['json', 'csv'],
    description: '`Accept: text/csv` also asks for CSV.',
  })
  @ApiQuery({
    name: 'raw',
    required: false,
    type: Boolean,
    description: "In CSV, leaves out the ' before a label that a spreadsheet would run as a formula.",
  })
  @StrictQuery()
  @RequestBodies({ 'application/json': requestSchemaOf(predictRequestSchema), ...CSV })
  @Endpoint('predict', 'Predict from raw rows', predictResponseSchema)
  predict(@Param('ref') ref: string, @Res() reply: FastifyReply): Promise<void> {
    return this.predictions.answer('predict', ref, reply);
  }

  @Post(':ref/invocations')
  @RouteOptions({ body: 'bytes' })
  @StrictQuery()
  @RequestBodies({ 'application/json': requestSchemaOf(mlflowRequestSchema), ...CSV })
  @Endpoint('predict', "Predict by MLflow's scoring protocol", mlflowResponseSchema)
  invoke(@Param('ref') ref: string, @Res() reply: FastifyReply): Promise<void> {
    return this.predictions.answer('mlflow', ref, reply);
  }
}
