import { Catch, HttpException, type ArgumentsHost, type ExceptionFilter, type Type } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { STATUS_CODES } from 'node:http';
import type { Logger } from '../logger.js';
import { Problem } from './problem.js';

function frameworkStatus(error: Error): number {
  if (error instanceof HttpException) return error.getStatus();
  const isFastifys = 'statusCode' in error && 'code' in error && String(error.code).startsWith('FST_');
  return isFastifys ? Number(error.statusCode) : 500;
}

/** Answers every error as RFC 9457 says. */
@Catch()
export class ProblemFilter implements ExceptionFilter {
  /** `mistakes` are the errors by which code that knows no HTTP blames the user's data. They become a 422. */
  constructor(
    private readonly logger: Logger,
    private readonly mistakes: readonly Type<Error & { code: string }>[],
  ) {}

  catch(error: unknown, host: ArgumentsHost): void {
    this.send(host.switchToHttp().getResponse<FastifyReply>(), error);
  }

  send(reply: FastifyReply, error: unknown): void {
    const problem = this.toProblem(error);
    if (!problem) this.logger.error({ err: error, route: reply.request.routeOptions.url }, 'request failed');
    const { status, code, message } =
      problem ?? new Problem(500, 'internal_error', 'The server failed. The cause is in its log.');
    if (status === 401) void reply.header('www-authenticate', 'Bearer');
    void reply
      .status(status)
      .type('application/problem+json')
      .send({ type: 'about:blank', title: STATUS_CODES[status], status, code, detail: message });
  }

  private toProblem(error: unknown): Problem | undefined {
    if (error instanceof Problem) return error;
    for (const mistake of this.mistakes)
      if (error instanceof mistake) return new Problem(422, error.code, error.message);
    if (!(error instanceof Error)) return undefined;
    const status = frameworkStatus(error);
    if (!(status >= 400 && status < 500)) return undefined;
    const code = (STATUS_CODES[status] ?? 'bad request').toLowerCase().replaceAll(' ', '_');
    return new Problem(status, code, status === 404 ? `${error.message}. /docs lists the routes.` : error.message);
  }
}
