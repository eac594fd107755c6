import createFetchClient, { type Client } from 'openapi-fetch';
import type { components, paths } from './generated/api.js';

export type { components, paths };
export type Schemas = components['schemas'];
export type FitserveClient = Client<paths>;

export interface ClientOptions {
  /** By default `http://localhost:3000`. */
  url?: string;
  key?: string;
}

/** A client whose paths, bodies and answers are typed from openapi.yaml. Each call gives `{data, error, response}`. */
export function createClient({ url = 'http://localhost:3000', key }: ClientOptions = {}): FitserveClient {
  return createFetchClient<paths>({ baseUrl: url, headers: key ? { authorization: `Bearer ${key}` } : {} });
}

/** The server refused a call. */
export class ApiError extends Error {
  override readonly name = 'ApiError';

  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

/** A call's data. Throws `ApiError` in place of giving an error. */
export async function unwrap<Data>(call: Promise<{ data?: Data; error?: unknown; response: Response }>): Promise<Data> {
  const { data, error, response } = await call;
  if (response.ok) return data as Data;
  const problem = (error ?? {}) as Partial<Schemas['Problem'] & Schemas['InferenceError']>;
  throw new ApiError(
    response.status,
    problem.code ?? 'http_error',
    problem.detail ?? problem.error ?? `The server answered ${response.status}.`,
  );
}

/** Options that send a file as it is, for an upload or a CSV prediction. */
export function rawBody(file: Blob | AsyncIterable<Uint8Array>, type = 'application/octet-stream') {
  // Ready to follow a redirect, fetch would keep all of a stream in memory.
  return {
    body: file as never,
    bodySerializer: () => file,
    headers: { 'content-type': type },
    duplex: 'half',
    redirect: 'error' as const,
  };
}
