import {
  applyDecorators,
  createParamDecorator,
  UseInterceptors,
  type ExecutionContext,
  type NestInterceptor,
} from '@nestjs/common';
import { ApiHeader } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { tap } from 'rxjs';
import type { z } from 'zod';
import { Endpoint } from './api-docs.js';

function locatedIn(collection: string): NestInterceptor<{ id: string; jobId?: string }> {
  return {
    intercept(context, next) {
      const reply = context.switchToHttp().getResponse<FastifyReply>();
      return next.handle().pipe(
        tap(({ id, jobId = id }) => {
          reply.request.jobId = jobId;
          void reply.header('location', `${collection}/${id}`);
        }),
      );
    },
  };
}

export const IdempotencyHeader = (): MethodDecorator =>
  ApiHeader({
    name: 'Idempotency-Key',
    required: false,
    description: 'A repeat with this key returns the first result.',
  });

/** Marks a route that starts a job. It responds 202 with the new resource and its `Location` in `collection`. */
export function AcceptedEndpoint(summary: string, response: z.ZodType, collection: string): MethodDecorator {
  return applyDecorators(
    Endpoint('write', summary, response, 202),
    IdempotencyHeader(),
    UseInterceptors(locatedIn(collection)),
  );
}

/**
 * Reads the Idempotency-Key header and scopes it to the API key, so that two clients with the same value never share a
 * result.
 */
export const IdempotencyKey = createParamDecorator((_: unknown, context: ExecutionContext) => {
  const { headers, keyId = 'anyone' } = context.switchToHttp().getRequest<FastifyRequest>();
  const given = headers['idempotency-key']?.toString();
  return given ? `${keyId} ${given}` : undefined;
});
