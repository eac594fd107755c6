import type { Schemas } from '../node/client.js';

export type Dataset = Schemas['Dataset'];
export type Job = Schemas['Job'];
export type Model = Schemas['Model'];
export type { Schemas };

export interface Page<Item> {
  items: Item[];
  nextCursor: string | null;
}

/** The API key is kept in sessionStorage, so it lasts only as long as the browser tab. */
export const storedKey = {
  get: (): string | null => sessionStorage.getItem('key'),
  set: (key?: string): void =>
    key === undefined ? sessionStorage.removeItem('key') : sessionStorage.setItem('key', key),
};

export class KeyNeeded extends Error {}

async function send(path: string, options: RequestInit = {}): Promise<Response> {
  const key = storedKey.get();
  const response = await fetch(`v1/${path}`, { ...options, headers: key ? { authorization: `Bearer ${key}` } : {} });
  if (response.ok) return response;
  const { detail = `The server answered ${response.status}.` } = (await response.json().catch(() => ({}))) as {
    detail?: string;
  };
  throw response.status === 401 ? new KeyNeeded(detail) : new Error(detail);
}

export async function get<Answer>(path: string): Promise<Answer> {
  return (await send(path)).json() as Promise<Answer>;
}

export async function submit<Answer>(path: string, body: object, method = 'POST'): Promise<Answer> {
  return (
    await send(path, { method, body: body instanceof Blob ? body : JSON.stringify(body) })
  ).json() as Promise<Answer>;
}

/**
 * Opens a report in a new tab. A link cannot send an Authorization header, so with an API key the report is fetched as
 * a blob. The tab is opened before the fetch, or the popup blocker would stop it.
 */
export async function openReport(path: string, by?: string): Promise<void> {
  const report = `${path}/report${by ? `?by=${encodeURIComponent(by)}` : ''}`;
  if (!storedKey.get()) return void window.open(`v1/${report}`);
  const tab = window.open();
  try {
    tab?.location.replace(URL.createObjectURL(await (await send(report)).blob()));
  } catch (error) {
    tab?.close();
    throw error;
  }
}

export const go = (path: string): void => void (location.hash = path);
