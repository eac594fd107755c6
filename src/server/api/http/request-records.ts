import type { FastifyInstance } from 'fastify';
import { randomBytes } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { Histogram } from 'prom-client';
import type { Logger } from '../../platform/logging/logger.js';
import { LATENCY_BUCKETS, type Metrics } from '../../platform/health/metrics.js';

declare module 'fastify' {
  interface FastifyRequest {
    /** The job that the request started. */
    jobId?: string;
    /** The id of the API key that made the request. */
    keyId?: string;
    /** Whether the gateway forwarded the request to the main thread, which then logs and counts it. */
    isForwarded?: boolean;
  }
}

const HEADER = 'x-request-id';
const PROCESS_PREFIX = randomBytes(4).toString('hex');
let requestCount = 0;

/** Returns the client's X-Request-Id if it is well formed, or else a new id. */
export function requestIdOf({ headers }: IncomingMessage): string {
  const given = headers[HEADER];
  return typeof given === 'string' && /^[\w.:-]{1,128}$/.test(given) ? given : `${PROCESS_PREFIX}-${++requestCount}`;
}

/** Counts and logs each request by its route's pattern. URLs, headers and bodies can hold users' data and keys, and are left out. */
export function recordRequests(fastify: FastifyInstance, logger: Logger, { registers }: Metrics): void {
  const labelNames = ['method', 'route', 'status'] as const;
  const seconds = new Histogram({
    name: 'fitserve_http_request_duration_seconds',
    help: 'Requests, and the time to answer them.',
    labelNames,
    buckets: LATENCY_BUCKETS,
    registers,
  });
  fastify.decorateRequest('jobId').decorateRequest('keyId').decorateRequest('isForwarded');
  fastify.addHook('onRequest', (request, reply, done) => {
    void reply.header(HEADER, request.id);
    done();
  });
  fastify.addHook(
    'onResponse',
    ({ id, method, routeOptions, jobId, keyId, isForwarded }, { statusCode: status, elapsedTime }, done) => {
      if (isForwarded) return done();
      const route = routeOptions.url ?? 'unknown';
      seconds.observe({ method, route, status }, elapsedTime / 1000);
      // Successful predictions, reads and health checks are logged at debug level, because they would flood the log.
      const level =
        status < 400 && routeOptions.config.access !== 'write' && routeOptions.config.access !== 'admin'
          ? 'debug'
          : 'info';
      logger[level](
        { requestId: id, method, route, status, milliseconds: Math.round(elapsedTime), jobId, keyId },
        'request',
      );
      done();
    },
  );
}
