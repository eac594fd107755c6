import { setTimeout as sleep } from 'node:timers/promises';

/** Calls the API as a user's program would. Every answer is `{status, headers, body}`. */
export class Client {
  origin = '';
  key = undefined;

  /** The same server, called with another key or none. */
  as(key) {
    return Object.assign(new Client(), { origin: this.origin, key });
  }

  async request(method, path, { json, body = JSON.stringify(json), headers = {} } = {}) {
    const type = json === undefined ? {} : { 'content-type': 'application/json' };
    const response = await fetch(this.origin + path, {
      method,
      body,
      headers: { ...type, ...(this.key && { authorization: `Bearer ${this.key}` }), ...headers },
      duplex: 'half',
    });
    const isJson = response.headers.get('content-type')?.includes('json');
    const content = isJson ? await response.json() : Buffer.from(await response.arrayBuffer());
    return { status: response.status, headers: response.headers, body: content };
  }

  get(path, headers) {
    return this.request('GET', path, { headers });
  }

  post(path, json, headers) {
    return this.request('POST', path, { json, headers });
  }

  postFile(content, query = '', name = 'data.csv') {
    const body = new FormData();
    body.set('file', new Blob([content]), name);
    return this.request('POST', `/v1/datasets?wait=100&${query}`, { body });
  }

  /** The dataset, which must have become ready. */
  async upload(content, query, name) {
    const { body } = await this.postFile(content, query, name);
    expect(body).toMatchObject({ status: 'ready', error: null });
    return body;
  }

  /** The job, which must have succeeded. */
  async run(spec) {
    const { body } = await this.post('/v1/jobs?wait=100', spec);
    expect(body).toMatchObject({ status: 'succeeded', error: null });
    return body;
  }

  /** The predictions, which must have been given. */
  async predict(ref, rows) {
    const { body } = await this.post(`/v1/models/${ref}/predict`, { rows });
    expect(body).toMatchObject({ predictions: expect.any(Array) });
    return body.predictions;
  }
}

/** Asks again until `probe` gives something truthy. The test's own time limit ends a wait that is in vain. */
export async function eventually(probe) {
  for (let attempt = 0; attempt < 2000; attempt++) {
    const found = await probe();
    if (found) return found;
    await sleep(50);
  }
  throw new Error('The condition never held.');
}

/** Matches an RFC 9457 answer whose detail has every one of `mentions`. */
export function expectProblem(response, status, code, ...mentions) {
  expect(response.body).toMatchObject({ status, code });
  expect(response.status).toBe(status);
  expect(response.headers.get('content-type')).toContain('application/problem+json');
  for (const mention of mentions) expect(response.body.detail).toContain(mention);
}
