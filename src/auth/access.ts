import type { FastifyInstance, FastifyRequest } from 'fastify';
import { createHash, timingSafeEqual } from 'node:crypto';
import type { Config } from '../platform/config.js';
import { Problem } from '../platform/http/problem.js';
import { StartupError } from '../platform/startup-error.js';

const LOOPBACK_NAME = String.raw`(localhost|127(\.\d{1,3}){3}|\[::1\])`;
const LOOPBACK_HOST = new RegExp(`^(${LOOPBACK_NAME}(:\\d+)?|::1)$`, 'i');
const OPEN_ROUTE = /^\/(health\/|docs($|[/-])|openapi\.yaml$)/;

type Check = (request: FastifyRequest) => Problem | undefined;

const digest = (key: string): Buffer => createHash('sha256').update(key).digest();

function requireKey(adminKey: string): Check {
  const expected = digest(adminKey);
  return (request) => {
    if (OPEN_ROUTE.test(request.routeOptions.url ?? '')) return undefined;
    const given = /^Bearer +(.+)$/i.exec(request.headers.authorization ?? '')?.[1];
    if (given !== undefined && timingSafeEqual(digest(given), expected)) return undefined;
    return new Problem(401, 'unauthorized', 'Send a valid key in the header "Authorization: Bearer KEY".');
  };
}

/** A web page can make its visitor's browser call loopback, directly or through a DNS name that points there. */
const requireLocalCaller: Check = ({ headers: { host = '', origin } }) => {
  if (LOOPBACK_HOST.test(host) && (origin === undefined || origin === `http://${host}`)) return undefined;
  return new Problem(
    403,
    'foreign_origin',
    'Without ADMIN_API_KEY the server answers only calls made to localhost itself.',
  );
};

export function assertSafeToListen({ adminApiKey, host }: Config): void {
  if (adminApiKey || LOOPBACK_HOST.test(host)) return;
  throw new StartupError(`HOST=${host} would let other machines in without a key. Set ADMIN_API_KEY, or unset HOST.`);
}

/** A hook and not a Nest guard, so that a refused request's body is never read. */
export function useAccessControl(fastify: FastifyInstance, { adminApiKey }: Config): void {
  const check = adminApiKey ? requireKey(adminApiKey) : requireLocalCaller;
  fastify.addHook('onRequest', (request, _reply, done) => done(check(request)));
}
