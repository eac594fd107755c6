import type { FastifyInstance } from 'fastify';
import type { Notifications } from '../../platform/database/notifications.js';
import { unavailable } from '../../platform/health/health.js';

/**
 * While the database is known to be down, routes that need it fail fast with 503 instead of waiting for a connection
 * timeout.
 */
export function useOutageGuard(fastify: FastifyInstance, notifications: Notifications): void {
  fastify.addHook('onRequest', (request, _reply, done) => {
    if (notifications.isConnected) return done();
    const { access = 'open', needsNoDatabase } = request.routeOptions.config;
    done(needsNoDatabase || access === 'open' || access === 'predict' ? undefined : unavailable('database'));
  });
}
