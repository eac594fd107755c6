import { STATUS_CODES } from 'node:http';
import { z } from 'zod';
import { UserError } from '../../../shared/user-error.js';
import { FLAG_CODES, type ErrorCode } from '../../../shared/codes/codes.js';

/** A `UserError` that chooses its HTTP status. */
export class Problem extends UserError {
  constructor(status: number, code: ErrorCode, detail: string) {
    super(code, detail, status);
  }
}

export const problemSchema = z
  .object({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    code: z.string().describe('Stable: programs may branch on it.'),
    detail: z.string().describe('Names the column, row or field, and says what to do.'),
  })
  .meta({ id: 'Problem', description: 'An RFC 9457 problem.' });

/** Builds an error response: RFC 9457 problem details, or under /v2 the Open Inference Protocol's format. */
export function describeProblem(
  { status, code, message }: UserError,
  url = '',
): { status: number; type: string; body: object } {
  if (/^\/v2(\/|$)/.test(url)) {
    // The protocol answers a bad request with 400. `strict` is not part of it, and is a 422 on every route.
    const isBadRequest = status === 422 && !FLAG_CODES.some((flag) => flag === code);
    return { status: isBadRequest ? 400 : status, type: 'application/json', body: { error: message } };
  }
  const body = { type: 'about:blank', title: STATUS_CODES[status], status, code, detail: message };
  return { status, type: 'application/problem+json', body };
}

export function notFound(kind: 'dataset' | 'job' | 'run' | 'model' | 'key', id: string): Problem {
  return new Problem(
    404,
    `${kind}_not_found`,
    `There is no ${kind} ${JSON.stringify(id)}. GET /v1/${kind}s lists them.`,
  );
}
