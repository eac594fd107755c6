import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import type { FastifyReply } from 'fastify';
import type { AddressInfo } from 'node:net';
import { useAccessControl } from '../auth/access.js';
import { KeyRing } from '../auth/key-ring.js';
import { serveDashboard } from '../dashboard/dashboard.js';
import { useSpellingHints } from '../ml/spelling.js';
import type { Cleanup } from '../platform/cleanup.js';
import { useBodyParser } from '../platform/http/body-parser.js';
import { useOutageGuard } from '../platform/http/outage-guard.js';
import { ProblemFilter } from '../platform/http/problem.filter.js';
import { recordRequests, requestIdOf } from '../platform/http/request-records.js';
import { ValidationPipe } from '../platform/http/validation.js';
import type { Platform } from '../platform/platform.js';
import { errorCode, StartupError } from '../platform/startup-error.js';
import { ApiModule } from './api.module.js';
import { NEST_OPTIONS } from './nest-options.js';
import { serveDocs } from './openapi.js';

/** How long requests under way get to end at shutdown. */
const DRAIN_MS = 10_000;

async function close(app: NestFastifyApplication): Promise<void> {
  const server = app.getHttpServer();
  // A connection that falls idle only after the close began would otherwise stay for its whole keep-alive time.
  const sweep = setInterval(() => server.closeIdleConnections(), 50);
  const deadline = setTimeout(() => server.closeAllConnections(), DRAIN_MS);
  await app.close().finally(() => [sweep, deadline].forEach(clearTimeout));
}

/** Returns the port. */
export async function startApi(platform: Platform, cleanup: Cleanup): Promise<number> {
  const { config, logger, health, metrics, notifications } = platform;
  useSpellingHints();
  const problems = new ProblemFilter(logger, health);
  const adapter = new FastifyAdapter({
    routerOptions: { maxParamLength: 512, ignoreTrailingSlash: true },
    frameworkErrors: (error: Error, _request: unknown, reply: FastifyReply) => void problems.send(reply, error),
    genReqId: requestIdOf,
    // A request that is already on an open connection is answered, and not turned away, while the server drains.
    return503OnClosing: false,
  });
  const app = await NestFactory.create<NestFastifyApplication>(ApiModule.on(platform), adapter, {
    ...NEST_OPTIONS,
    bodyParser: false,
  });
  cleanup.add(() => close(app));

  const fastify = app.getHttpAdapter().getInstance();
  recordRequests(fastify, logger, metrics);
  useAccessControl(fastify, config, app.get(KeyRing));
  useOutageGuard(fastify, notifications);
  useBodyParser(fastify);
  app.useGlobalPipes(new ValidationPipe()).useGlobalFilters(problems);
  serveDocs(app);
  serveDashboard(fastify);

  await app.listen(config.port, config.host).catch((error: unknown) => {
    if (errorCode(error) !== 'EADDRINUSE') throw error;
    throw new StartupError(`Port ${config.port} is in use. Stop what is using it, or set PORT.`);
  });
  return (app.getHttpServer().address() as AddressInfo).port;
}
