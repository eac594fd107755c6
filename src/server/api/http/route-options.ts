import { FASTIFY_ROUTE_CONFIG_METADATA } from '@nestjs/platform-fastify/constants.js';
import type { FastifyContextConfig } from 'fastify';

export const SCOPES = ['predict', 'read', 'write', 'admin'] as const;
export type Scope = (typeof SCOPES)[number];
export type Access = Scope | 'open';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** The scope that the route needs. The server refuses to start if a route omits it. */
    access?: Access;
    /** By default the body is parsed as JSON. `bytes` gives the route a Buffer, and `stream` leaves the body unread. */
    body?: 'stream' | 'bytes';
    /** Whether a `bytes` route takes a multipart form. */
    takesForm?: boolean;
    /** Whether the route works during a database outage. Open routes and prediction routes always do. */
    needsNoDatabase?: boolean;
  }
}

/** Unlike Nest's `RouteConfig`, this adds to what other decorators have set. */
export function RouteOptions(options: FastifyContextConfig): MethodDecorator {
  return (_target, _key, { value }) => {
    const earlier = Reflect.getMetadata(FASTIFY_ROUTE_CONFIG_METADATA, value as object) as object | undefined;
    Reflect.defineMetadata(FASTIFY_ROUTE_CONFIG_METADATA, { ...earlier, ...options }, value as object);
  };
}
