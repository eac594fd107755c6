import { Catch, HttpException, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { STATUS_CODES, type IncomingMessage } from 'node:http';
import type { Health } from '../../platform/health/health.js';
import { isDiskFull } from '../../platform/errors/transient-errors.js';
import type { Logger } from '../../platform/logging/logger.js';
import { UserError } from '../../../shared/user-error.js';
import { describeProblem, Problem } from '../../platform/errors/problem.js';
import { isErrorCode } from '../../../shared/codes/codes.js';

const RETRY_SECONDS = 2;
const LINGER_MS = 10_000;

/**
 * Closes the socket after a grace period if the body is still arriving. Closing at once could make the client lose the
 * error response, and never closing would accept a body of any size.
 */
export function stopReadingSoon(request: IncomingMessage): void {
  if (!request.complete) setTimeout(() => request.complete || request.socket.destroy(), LINGER_MS).unref();
}

function frameworkStatus(error: Error): number {
  if (error instanceof HttpException) return error.getStatus();
  const isFastifys = 'statusCode' in error && 'code' in error && String(error.code).startsWith('FST_');
  return isFastifys ? Number(error.statusCode) : 500;
}

/** Turns every error into a problem response, and logs those that neither the client nor an outage caused. */
@Catch()
export class ProblemFilter implements ExceptionFilter {
  constructor(
    private readonly logger: Logger,
    private readonly health?: Health,
  ) {}

  catch(error: unknown, host: ArgumentsHost): void {
    void this.send(host.switchToHttp().getResponse<FastifyReply>(), error);
  }

  async send(reply: FastifyReply, error: unknown): Promise<void> {
    const problem = this.toProblem(error) ?? (await this.explain(error, reply));
    const { status, code } = problem;
    if (status === 401) void reply.header('www-authenticate', 'Bearer');
    if (status === 429 || status === 503) void reply.header('retry-after', code === 'rate_limited' ? 1 : RETRY_SECONDS);
    // Fastify closes the connection after a refused body, which would break the pipe of a client that is still sending.
    if (code === 'body_too_large') void reply.removeHeader('connection');
    stopReadingSoon(reply.request.raw);
    const answer = describeProblem(problem, reply.request.url);
    void reply.status(answer.status).type(answer.type).send(answer.body);
  }

  private async explain(error: unknown, { request }: FastifyReply): Promise<UserError> {
    if (isDiskFull(error)) return new Problem(507, 'disk_full', "The server's disk is full. Nothing was stored.");
    const outage = await this.health?.outageBehind(error);
    if (!outage)
      this.logger.error({ err: error, requestId: request.id, route: request.routeOptions.url }, 'request failed');
    return (
      outage ??
      new Problem(
        500,
        'internal_error',
        `The server failed. The cause is in its log, under the request id ${request.id}.`,
      )
    );
  }

  private toProblem(error: unknown): UserError | undefined {
    if (error instanceof UserError) return error;
    if (!(error instanceof Error)) return undefined;
    const status = frameworkStatus(error);
    if (!(status >= 400 && status < 500)) return undefined;
    const name = (STATUS_CODES[status] ?? '').toLowerCase().replaceAll(' ', '_');
    const code = isErrorCode(name) ? name : 'bad_request';
    return new Problem(status, code, status === 404 ? `${error.message}. /docs lists the routes.` : error.message);
  }
}
