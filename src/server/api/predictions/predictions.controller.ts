import { applyDecorators, Controller, Param, Post, Res } from '@nestjs/common';
import { ApiQuery } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { readOptionsSchema } from '../../../compute/tables/ingest/records/read-options.js';
import { Endpoint, FILE_BODIES, RequestBodies, requestSchemaOf } from '../http/api-docs.js';
import { RouteOptions } from '../http/route-options.js';
import {
  mlflowRequestSchema,
  mlflowResponseSchema,
  predictRequestSchema,
  predictResponseSchema,
} from './prediction.dto.js';
import { PredictionsService } from './predictions.service.js';
import { AnswerQueries } from './answer-query.js';

const CSV = { 'text/csv': { type: 'string' } };

/** Documents the options of an upload, which say how a table in the body is read. */
const ReadQueries = (): MethodDecorator =>
  applyDecorators(
    ...Object.entries(readOptionsSchema.shape).map(([name, { description }]) =>
      ApiQuery({ name, description, required: false, type: String }),
    ),
  );

@Controller('v1/models')
export class PredictionsController {
  constructor(private readonly predictions: PredictionsService) {}

  @Post(':ref/predict')
  @RouteOptions({ body: 'bytes', takesForm: true })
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
  @AnswerQueries()
  @ReadQueries()
  @RequestBodies({ 'application/json': requestSchemaOf(predictRequestSchema), ...CSV, ...FILE_BODIES })
  @Endpoint('predict', 'Predict from raw rows, or from any file that can be uploaded', predictResponseSchema)
  predict(@Param('ref') ref: string, @Res() reply: FastifyReply): Promise<void> {
    return this.predictions.answer('predict', ref, reply);
  }

  @Post(':ref/invocations')
  @RouteOptions({ body: 'bytes' })
  @AnswerQueries()
  @ReadQueries()
  @RequestBodies({ 'application/json': requestSchemaOf(mlflowRequestSchema), ...CSV })
  @Endpoint('predict', "Predict by MLflow's scoring protocol", mlflowResponseSchema)
  invoke(@Param('ref') ref: string, @Res() reply: FastifyReply): Promise<void> {
    return this.predictions.answer('mlflow', ref, reply);
  }
}
