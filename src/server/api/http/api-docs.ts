import { applyDecorators, HttpCode } from '@nestjs/common';
import { ApiExtension, ApiOperation, ApiResponse } from '@nestjs/swagger';
import { z } from 'zod';
import { problemSchema } from '../../platform/errors/problem.js';
import { RouteOptions, type Access } from './route-options.js';

export const BINARY = { type: 'string', format: 'binary' } as const;

/** The request bodies that carry a table's files. */
export const FILE_BODIES = {
  'multipart/form-data': {
    type: 'object',
    required: ['file'],
    properties: {
      file: { oneOf: [BINARY, { type: 'array', items: BINARY }], description: 'Several files form one table.' },
    },
  },
  'application/octet-stream': BINARY,
};

const contentOf = (schemas: Record<string, object>) =>
  Object.fromEntries(Object.entries(schemas).map(([mediaType, schema]) => [mediaType, { schema }]));

export const requestSchemaOf = (schema: z.ZodType): object =>
  z.toJSONSchema(schema, { target: 'openapi-3.0', io: 'input' });

/** Sets a route's access scope, and documents its summary and error response in OpenAPI. */
export function Operation(access: Access, summary: string, error: z.ZodType = problemSchema): MethodDecorator {
  return applyDecorators(
    RouteOptions({ access }),
    ApiOperation(
      access === 'open' ? { summary, security: [] } : { summary, description: `Needs the scope \`${access}\`.` },
    ),
    ApiExtension('x-scope', access),
    ApiResponse({ status: 'default', description: 'An error', standardSchema: error }),
  );
}

export function Success(response?: z.ZodType, status = response ? 200 : 204): MethodDecorator {
  return applyDecorators(HttpCode(status), ApiResponse({ status, description: 'Success', standardSchema: response }));
}

export function Endpoint(access: Access, summary: string, response?: z.ZodType, status?: number): MethodDecorator {
  return applyDecorators(Operation(access, summary), Success(response, status));
}

/** Marks a route that responds with a file. */
export function FileEndpoint(access: Access, summary: string, ...mediaTypes: string[]): MethodDecorator {
  const content = contentOf(Object.fromEntries(mediaTypes.map((type) => [type, BINARY])));
  return applyDecorators(Operation(access, summary), ApiResponse({ status: 200, description: 'The file', content }));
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
