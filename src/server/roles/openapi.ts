import type { INestApplication } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { DocumentBuilder, SwaggerModule, type OpenAPIObject } from '@nestjs/swagger';
import { stringify } from 'yaml';
import { VERSION } from '../platform/host/package-files.js';
import { ModelRegistry } from '../api/predictions/model-registry.js';
import { PredictionsModule } from '../api/predictions/predictions.module.js';
import { ApiModule } from './api.module.js';
import { NEST_OPTIONS } from '../platform/nest-options.js';

const METHODS = ['get', 'post', 'put', 'delete'] as const;

function describeApi(app: INestApplication): OpenAPIObject {
  const base = new DocumentBuilder()
    .setTitle('fitserve')
    .setDescription('Upload a table, train or tune a model on it, and get predictions from its ONNX file.')
    .setVersion(VERSION)
    .addSecurity('key', { type: 'http', scheme: 'bearer', description: 'Needed when the server has an ADMIN_API_KEY.' })
    .addSecurityRequirements('key')
    .addSecurityRequirements({})
    .build();
  const document = SwaggerModule.createDocument(app, base, { operationIdFactory: (_controller, method) => method });
  // Nest lists every schema under application/json, so the other media types are set here.
  for (const [path, item] of Object.entries(document.paths)) {
    for (const { responses, operationId } of METHODS.flatMap((method) => item[method] ?? [])) {
      const [success, problem] = [responses['200'], responses.default].map((response) =>
        response && 'content' in response ? response : undefined,
      );
      if (problem?.content && !path.startsWith('/v2'))
        problem.content = { 'application/problem+json': problem.content['application/json'] };
      if (success?.content && operationId === 'predict') success.content['text/csv'] = { schema: { type: 'string' } };
    }
  }
  return document;
}

/** Returns the text of openapi.yaml. It needs no running service. */
export async function generateOpenApi(): Promise<string> {
  const registry = { provide: ModelRegistry, useValue: undefined };
  const predictions = { module: PredictionsModule, providers: [registry] };
  const app = await NestFactory.create(ApiModule.on(undefined, [predictions]), new FastifyAdapter(), {
    ...NEST_OPTIONS,
    preview: true,
  });
  return stringify(describeApi(app), { aliasDuplicateObjects: false, lineWidth: 120 });
}
