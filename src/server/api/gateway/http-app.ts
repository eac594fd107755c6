// The gateway and the main thread both build their HTTP servers with these functions.
import type { DynamicModule } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import type { FastifyInstance, FastifyReply } from 'fastify';
import type { AddressInfo } from 'node:net';
import { useAccessControl } from '../auth/access.js';
import type { KeyRing } from '../auth/key-ring.js';
import { useSpellingHints } from '../../../shared/schema-hints.js';
import type { Config } from '../../platform/settings/config.js';
import type { Health } from '../../platform/health/health.js';
import { useBodyParser } from '../http/body-parser.js';
import { ProblemFilter } from '../http/problem.filter.js';
import { recordRequests, requestIdOf } from '../http/request-records.js';
import { ValidationPipe } from '../http/validation.js';
import type { Logger } from '../../platform/logging/logger.js';
import type { Metrics } from '../../platform/health/metrics.js';
import { NEST_OPTIONS } from '../../platform/nest-options.js';

/** In-flight requests get this long to finish at shutdown. */
const DRAIN_MS = 10_000;

interface HttpAppOptions {
  config: Config;
  logger: Logger;
  metrics: Metrics;
  /**
   * The health checks tell an outage from a bug. The gateway has none, because the main thread classifies its errors.
   */
  health?: Health;
  ring: (app: NestFastifyApplication) => KeyRing;
  /** Adds hooks that run before a request is recorded or its key is checked. */
  firstHooks?: (fastify: FastifyInstance) => void;
}

export async function createHttpApp(root: DynamicModule, options: HttpAppOptions): Promise<NestFastifyApplication> {
  const { config, logger, metrics, health, ring, firstHooks } = options;
  useSpellingHints();
  const problems = new ProblemFilter(logger, health);
  const adapter = new FastifyAdapter({
    routerOptions: { maxParamLength: 512, ignoreTrailingSlash: true },
    frameworkErrors: (error: Error, _request: unknown, reply: FastifyReply) => void problems.send(reply, error),
    genReqId: requestIdOf,
    // Requests on open connections are still served while the server drains.
    return503OnClosing: false,
  });
  const app = await NestFactory.create<NestFastifyApplication>(root, adapter, { ...NEST_OPTIONS, bodyParser: false });
  const fastify = app.getHttpAdapter().getInstance();
  firstHooks?.(fastify);
  recordRequests(fastify, logger, metrics);
  useAccessControl(fastify, config, ring(app));
  useBodyParser(fastify);
  return app.useGlobalPipes(new ValidationPipe()).useGlobalFilters(problems);
}

/** Starts listening, and returns the port. */
export async function listen(
  app: NestFastifyApplication,
  { host, port }: Pick<Config, 'host' | 'port'>,
): Promise<number> {
  await app.listen(port, host);
  return (app.getHttpServer().address() as AddressInfo).port;
}

export async function closeHttpApp(app: NestFastifyApplication): Promise<void> {
  const server = app.getHttpServer();
  // Idle connections are closed repeatedly, because one that goes idle during shutdown would stay for its whole
  // keep-alive time.
  const sweep = setInterval(() => server.closeIdleConnections(), 50);
  const deadline = setTimeout(() => server.closeAllConnections(), DRAIN_MS);
  await app.close().finally(() => [sweep, deadline].forEach(clearTimeout));
}
