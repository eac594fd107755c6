import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Problem } from '../../platform/errors/problem.js';

/** Injects an AbortSignal that aborts when the client disconnects before the response is complete. */
export const CallerSignal = createParamDecorator((_: unknown, context: ExecutionContext): AbortSignal => {
  const response = context.switchToHttp().getResponse<FastifyReply>().raw;
  const controller = new AbortController();
  const onClose = (): void => {
    if (!response.writableFinished)
      controller.abort(new Problem(400, 'caller_gone', 'The caller closed the connection.'));
  };
  if (response.destroyed) onClose();
  else response.once('close', onClose);
  return controller.signal;
});
