import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Config } from '../../platform/settings/config.js';
import { Problem } from '../../platform/errors/problem.js';
import { StartupError } from '../../platform/errors/startup-error.js';
import type { KeyRing } from './key-ring.js';
import { RateLimit } from './rate-limit.js';
import { endOnRevocation } from './revocation.js';

declare module 'fastify' {
  interface FastifyRequest {
    /** Whether the request calls a `write` route with a key that lacks the `read` scope. */
    isWriteOnly?: boolean;
  }
}

const LOOPBACK_NAME = String.raw`(localhost|127(\.\d{1,3}){3}|\[::1\])`;
const LOOPBACK_HOST = new RegExp(`^(${LOOPBACK_NAME}(:\\d+)?|::1)$`, 'i');
/** Swagger registers these routes itself, so no decorator sets their access. */
const DOCS_ROUTE = /^\/(docs($|\/)|openapi\.yaml$)/;

type Check = (request: FastifyRequest, reply: FastifyReply) => Problem | undefined;

function requireKey(ring: KeyRing): Check {
  return (request, reply) => {
    // `access` is undefined only when the request matches no route.
    const { access } = request.routeOptions.config;
    if (access === 'open') return undefined;
    const given = /^Bearer +(.+)$/i.exec(request.headers.authorization ?? '')?.[1];
    const holder = given === undefined ? undefined : ring.holderOf(given);
    if (!holder) return new Problem(401, 'unauthorized', 'Send a valid key in the header "Authorization: Bearer KEY".');
    request.keyId = holder.id;
    const may = (scope: string): boolean => holder.scopes.includes(scope) || holder.scopes.includes('admin');
    request.isWriteOnly = access === 'write' && !may('read');
    // Admin routes are exempt: they are brief, and a key that revokes itself must still get its response.
    if (access !== 'admin') endOnRevocation(holder, reply);
    if (!access || may(access)) return holder.rate.take();
    return new Problem(
      403,
      'missing_scope',
      `This route needs a key with the scope ${access}. Yours has ${holder.scopes.join(', ')}.`,
    );
  };
}

/** Checks Host and Origin, because a web page can make a browser call loopback, directly (CSRF) or by DNS rebinding. */
function requireLocalCaller(): Check {
  const rate = new RateLimit();
  return ({ headers: { host = '', origin }, routeOptions }) => {
    if (LOOPBACK_HOST.test(host) && (origin === undefined || origin === `http://${host}`))
      return routeOptions.config.access === 'open' ? undefined : rate.take();
    return new Problem(
      403,
      'foreign_origin',
      'Without ADMIN_API_KEY the server answers only calls made to localhost itself.',
    );
  };
}

export function assertSafeToListen({ adminApiKey, host }: Config): void {
  if (adminApiKey || LOOPBACK_HOST.test(host)) return;
  throw new StartupError(`HOST=${host} would let other machines in without a key. Set ADMIN_API_KEY, or unset HOST.`);
}

/** Access control is a Fastify hook and not a Nest guard, so that the body of a refused request is never read. */
export function useAccessControl(fastify: FastifyInstance, { adminApiKey }: Config, ring: KeyRing): void {
  const check = adminApiKey ? requireKey(ring) : requireLocalCaller();
  fastify.addHook('onRoute', (route) => {
    if (DOCS_ROUTE.test(route.url)) route.config = { ...route.config, access: 'open' };
    if (!route.config?.access) throw new Error(`The route ${route.url} does not say who may call it.`);
  });
  fastify.decorateRequest('isWriteOnly');
  fastify.addHook('onRequest', (request, reply, done) => done(check(request, reply)));
}
