import { applyDecorators, HttpCode } from '@nestjs/common';
import { ApiOperation, ApiResponse } from '@nestjs/swagger';
import type { z } from 'zod';
import { problemSchema } from './problem.js';

export const BINARY = { type: 'string', format: 'binary' } as const;

const contentOf = (schemas: Record<string, object>) =>
  Object.fromEntries(Object.entries(schemas).map(([mediaType, schema]) => [mediaType, { schema }]));

const ProblemResponse = (): MethodDecorator =>
  ApiResponse({ status: 'default', description: 'An error', standardSchema: problemSchema });

/** Documents a route and sets its status. */
export function Endpoint(summary: string, response?: z.ZodType, status = response ? 200 : 204): MethodDecorator {
  return applyDecorators(
    HttpCode(status),
    ApiOperation({ summary }),
    ApiResponse({ status, description: 'Success', standardSchema: response }),
    ProblemResponse(),
  );
}

/** Documents a route that answers with a file. */
export function FileEndpoint(summary: string, ...mediaTypes: string[]): MethodDecorator {
  const content = contentOf(Object.fromEntries(mediaTypes.map((type) => [type, BINARY])));
  return applyDecorators(
    ApiOperation({ summary }),
    ApiResponse({ status: 200, description: 'The file', content }),
    ProblemResponse(),
  );
}

/** Documents a body that the route reads by itself, with a JSON Schema for each media type. */
export function RequestBodies(schemas: Record<string, object>): MethodDecorator {
  return (target, key, descriptor) => {
    const operation = Reflect.getMetadata('swagger/apiOperation', descriptor.value as object) as object | undefined;
    ApiOperation({ ...operation, requestBody: { required: true, content: contentOf(schemas) } })(
      target,
      key,
      descriptor,
    );
  };
}
