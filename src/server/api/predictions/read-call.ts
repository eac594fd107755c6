import type { FastifyRequest } from 'fastify';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { charsetOf } from '../../../compute/tables/ingest/formats/sent-text.js';
import { type ReadOptions, readOptionsSchema } from '../../../compute/tables/ingest/records/read-options.js';
import { Problem } from '../../platform/errors/problem.js';
import { receiveUpload } from '../http/upload-body.js';
import { parseRequest } from '../http/validation.js';
import type { Call } from './protocols/call.js';
import { answerOptionsOf, isStrict } from './answer-query.js';

type Query = Record<string, unknown>;

const NO_BODY = Buffer.alloc(0);

/** Other parameters are ignored, unlike an upload's. */
const optionsSchema = readOptionsSchema.strip();

function optionsOf(query: Query): ReadOptions {
  const hasAny = Object.keys(query).some((name) => Object.hasOwn(optionsSchema.shape, name));
  return hasAny ? parseRequest(optionsSchema, query, 'query') : {};
}

function wantsCsv({ format }: Query, accept?: string): boolean {
  if (format === undefined) return accept !== undefined && /^\s*text\/csv/i.test(accept);
  if (format === 'csv' || format === 'json') return format === 'csv';
  throw new Problem(400, 'invalid_query', 'format: choose from "json", "csv".');
}

export function callOf(protocol: Call['protocol'], request: FastifyRequest, query = request.query as Query): Call {
  const { headers } = request;
  const asked = answerOptionsOf(query);
  if (protocol !== 'predict' && asked?.interval !== undefined)
    throw new Problem(
      400,
      'invalid_query',
      'interval: This protocol has no place for it. Use /v1/models/{ref}/predict.',
    );
  return {
    protocol,
    body: (request.body as Buffer | undefined) ?? NO_BODY,
    contentType: headers['content-type'],
    charset: charsetOf(headers['content-type']),
    options: protocol === 'openInference' ? {} : optionsOf(query),
    wantsCsv: wantsCsv(query, headers.accept),
    isRaw: query.raw === 'true',
    isStrict: isStrict(query),
    asked,
    jsonLength: headers['inference-header-content-length']?.toString(),
  };
}

/** A form's files are the body, and its other fields count as query parameters, as in an upload. */
export async function callOfForm(protocol: Call['protocol'], request: FastifyRequest): Promise<Call> {
  let body: Buffer = NO_BODY;
  const form = Readable.from([request.body ?? NO_BODY], { objectMode: false });
  const { fields, files } = await receiveUpload(form, request.headers, async (content) => {
    body = await buffer(content);
  });
  const call = callOf(protocol, request, { ...fields, ...(request.query as Query) });
  return { ...call, body, files, contentType: undefined, charset: undefined };
}
