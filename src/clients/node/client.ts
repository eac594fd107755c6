import createFetchClient, { type Client } from 'openapi-fetch';
import type { components, paths } from './generated/api.js';

export type { components, paths };
export type Schemas = components['schemas'];
export type FitserveClient = Client<paths>;

export interface ClientOptions {
  /** The server's base URL. Defaults to `http://localhost:3000`. */
  url?: string;
  key?: string;
}

/**
 * Creates a client whose paths, bodies and responses are typed from openapi.yaml. Each call returns
 * `{data, error, response}`.
 */
export function createClient({ url = 'http://localhost:3000', key }: ClientOptions = {}): FitserveClient {
  return createFetchClient<paths>({ baseUrl: url, headers: key ? { authorization: `Bearer ${key}` } : {} });
}

/** An HTTP error response from the server, with its status and error code. */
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

/** Returns a call's data, or throws `ApiError` if the response is an error. */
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

/** Returns the warning codes of a prediction's response, which every format and protocol has in a header. */
export function warningCodes(response: Response): string[] {
  return response.headers.get('fitserve-warnings')?.split(/,\s*/) ?? [];
}

/** Returns request options that send several files, by name, as one table. Names may have folders such as `year=2024/`. */
export function formBody(files: Iterable<readonly [name: string, content: Blob]>) {
  const form = new FormData();
  for (const [name, content] of files) form.append('file', content, name);
  return { body: form as never, redirect: 'error' as const };
}

/** Returns request options that send a file unserialized, for an upload or a prediction. */
export function rawBody(file: Blob | AsyncIterable<Uint8Array>, type = 'application/octet-stream') {
  // Redirects are refused, because fetch would otherwise buffer the whole stream in memory in order to resend it.
  return {
    body: file as never,
    bodySerializer: () => file,
    headers: { 'content-type': type },
    duplex: 'half',
    redirect: 'error' as const,
  };
}
