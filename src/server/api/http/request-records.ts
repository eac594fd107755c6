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
    /** The key that it was made with. */
    keyId?: string;
    /** The thread that it was forwarded to records it. */
    isForwarded?: boolean;
  }
}

const HEADER = 'x-request-id';
const PROCESS_PREFIX = randomBytes(4).toString('hex');
let requestCount = 0;

/** A caller's own id is kept if it is plainly one. */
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
      // A line for each prediction, poll or health check would drown the rest.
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
