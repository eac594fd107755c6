import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { Readable } from 'node:stream';
import { MEGABYTE } from '../config.js';
import { Problem } from './problem.js';

const MAX_BODY_MEGABYTES = 16;

/** How a route takes its body, set with `@RouteConfig({ body })`. Other routes take JSON. */
export type BodyKind = 'stream' | 'jsonOrText';

declare module 'fastify' {
  interface FastifyContextConfig {
    body?: BodyKind;
  }
}

function collect(payload: Readable, done: (error: Error | null, body?: Buffer) => void): void {
  const chunks: Buffer[] = [];
  let bytes = 0;
  const onEnd = (): void => done(null, chunks.length === 1 ? chunks[0] : Buffer.concat(chunks));
  const onError = (): void => done(new Problem(400, 'body_interrupted', 'The connection ended before the body did.'));
  const onData = (chunk: Buffer): void => {
    chunks.push(chunk);
    bytes += chunk.length;
    if (bytes <= MAX_BODY_MEGABYTES * MEGABYTE) return;
    payload.off('data', onData).off('end', onEnd).off('error', onError);
    done(
      new Problem(413, 'body_too_large', `The body is over the limit of ${MAX_BODY_MEGABYTES} MB. Send it in parts.`),
    );
  };
  payload.on('data', onData).on('end', onEnd).on('error', onError);
}

/** `curl -d` and `--data-binary` call everything a form, so without a telling type the first character decides. */
function isText(body: Buffer, contentType = ''): boolean {
  if (contentType.includes('json')) return false;
  return /csv|tab-separated/.test(contentType) || !/^\s*[[{]/.test(body.toString('utf8', 0, 256));
}

function parse(body: Buffer, request: FastifyRequest): unknown {
  if (body.length === 0) return undefined;
  const contentType = request.headers['content-type']?.toLowerCase();
  if (contentType?.startsWith('multipart/')) {
    throw new Problem(415, 'unsupported_media_type', 'This route takes no form. With curl, use --data-binary @FILE.');
  }
  if (request.routeOptions.config.body === 'jsonOrText' && isText(body, contentType)) return body;
  try {
    // JSON.parse makes even "__proto__" an ordinary key, and bodies are never merged into other objects.
    return JSON.parse(body.toString('utf8', body[0] === 0xef && body[1] === 0xbb ? 3 : 0));
  } catch (error) {
    throw new Problem(400, 'invalid_json', `The body is not valid JSON: ${(error as Error).message}.`);
  }
}

export function useBodyParser(fastify: FastifyInstance): void {
  fastify.removeAllContentTypeParsers();
  fastify.addContentTypeParser('*', (request, payload, done) => {
    if (request.routeOptions.config.body === 'stream') return done(null);
    collect(payload, (error, body) => {
      if (!body) return done(error);
      let parsed: unknown;
      try {
        parsed = parse(body, request);
      } catch (problem) {
        return done(problem as Error);
      }
      done(null, parsed);
    });
  });
}
