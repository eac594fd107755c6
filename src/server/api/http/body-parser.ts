import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { Readable } from 'node:stream';
import { limits, theLimit } from '../../../shared/limits.js';
import { MEGABYTE } from '../../platform/settings/config.js';
import { parseJson } from './json-body.js';
import { isForm } from './upload-body.js';
import { Problem } from '../../platform/errors/problem.js';

type Done = (error: Error | null, body?: unknown) => void;

const tooLarge = (): Problem =>
  new Problem(
    413,
    'body_too_large',
    `The body is over ${theLimit('MAX_BODY_MB')}. For that many rows, upload a dataset and submit a score job.`,
  );

function collect(payload: Readable, done: Done, onBody: (body: Buffer) => void): void {
  const chunks: Buffer[] = [];
  let bytes = 0;
  const onEnd = (): void => onBody(chunks.length === 1 ? chunks[0] : Buffer.concat(chunks));
  const onError = (): void => done(new Problem(400, 'body_interrupted', 'The connection ended before the body did.'));
  const onData = (chunk: Buffer): void => {
    chunks.push(chunk);
    bytes += chunk.length;
    if (bytes <= limits.MAX_BODY_MB * MEGABYTE) return;
    payload.off('data', onData).off('end', onEnd).off('error', onError);
    done(tooLarge());
  };
  payload.on('data', onData).on('end', onEnd).on('error', onError);
}

/** JSON can hold a NUL or a lone surrogate only as one of these escapes. Bodies without them skip the slow reviver. */
const UNSTORABLE_ESCAPE = /\\u(0000|d[89a-f])/i;

/**
 * This JSON reviver rejects NUL and lone surrogates, because requests are stored in PostgreSQL, which cannot hold them.
 */
function storable(key: string, value: unknown): unknown {
  if (![key, value].some((text) => typeof text === 'string' && /[\0\p{Cs}]/u.test(text))) return value;
  throw new Problem(422, 'invalid_body', 'The body holds a NUL character or half of a surrogate pair. Remove it.');
}

function read({ routeOptions, headers }: FastifyRequest, payload: Readable, done: Done): void {
  const kind = routeOptions.config.body;
  if (kind === 'stream') return done(null);
  const type = headers['content-type'] ?? '';
  if (/^multipart\//i.test(type) && !(routeOptions.config.takesForm && isForm(type))) {
    return done(
      new Problem(415, 'unsupported_media_type', 'This route takes no form. With curl, use --data-binary @FILE.'),
    );
  }
  collect(payload, done, (body) => {
    let parsed: unknown;
    try {
      parsed =
        kind === 'bytes'
          ? body
          : parseJson(body, UNSTORABLE_ESCAPE.test(body.toString('latin1')) ? storable : undefined);
    } catch (problem) {
      return done(problem as Error);
    }
    done(null, parsed);
  });
}

export function useBodyParser(fastify: FastifyInstance): void {
  fastify.removeAllContentTypeParsers();
  fastify.addContentTypeParser('*', read);
}
