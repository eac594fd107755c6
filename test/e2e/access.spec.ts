import pg from 'pg';
import { eventually, expectProblem } from '../support/client.js';
import { operationsOf, readOpenApi } from '../support/openapi.js';
import { useServer } from '../support/server.js';

const server = useServer({ ADMIN_API_KEY: 'the-admin-key-of-this-test' });
const SCOPES = ['predict', 'read', 'write', 'admin'];
const createKey = async (scopes, more, headers) =>
  (await server.post('/v1/keys', { name: 'test', scopes, ...more }, headers)).body;
const operations = operationsOf(readOpenApi());
const keys = {};

beforeAll(async () => {
  for (const scope of SCOPES) keys[scope] = (await createKey([scope])).key;
});

test("only health, docs and the dashboard's files are open", async () => {
  const open = operations.filter((operation) => operation['x-scope'] === 'open').map(({ path }) => path);
  expect(open.sort()).toEqual(['/health/live', '/health/ready', '/v2/health/live', '/v2/health/ready']);
  for (const path of [...open, '/docs', '/openapi.yaml', '/', '/assets/dashboard.css'])
    expect((await server.as().get(path)).status).toBe(200);
  for (const path of ['/nowhere', '/docs.json', '/assets/main.js', '/v1/models/health/live', '/v1//models'])
    expect((await server.as().get(path)).status).toBe(401);
});

// The server refuses to start with a route that declares no scope, and openapi.yaml is generated from the routes.
test.each(
  operations
    .filter((operation) => operation['x-scope'] !== 'open')
    .map((operation) => [operation.method, operation.path, operation['x-scope']]),
)('%s %s needs the scope %s', async (method, path, needed) => {
  expect(SCOPES).toContain(needed);
  expect(needed === 'read' && method !== 'GET' && !path.endsWith('/query')).toBe(false);
  const statusWith = async (key) => (await server.as(key).request(method, path.replace(/{\w+}/g, 'x'))).status;
  expect([await statusWith(), await statusWith('wrong')]).toEqual([401, 401]);
  for (const scope of SCOPES) {
    const status = await statusWith(keys[scope]);
    expect([scope, status === 403, status === 401 || status >= 500]).toEqual([
      scope,
      scope !== needed && scope !== 'admin',
      false,
    ]);
  }
});

test('a key is shown once, stored as a hash, and stops working when it is revoked', async () => {
  const { id, key } = await createKey(['read', 'predict']);
  expect((await server.as(key).get('/v1/models')).status).toBe(200);
  expectProblem(await server.as(`${key}x`).get('/v1/models'), 401, 'unauthorized');
  expectProblem(await server.as(key).post('/v1/jobs', {}), 403, 'missing_scope', 'write');

  const database = new pg.Client(server.databaseUrl());
  await database.connect();
  const stored = await database.query('SELECT * FROM api_keys').finally(() => database.end());
  const listed = (await server.get('/v1/keys')).body.items;
  expect(JSON.stringify([stored.rows, listed])).not.toContain(key.slice(-20));

  expect((await server.request('DELETE', `/v1/keys/${id}`)).status).toBe(204);
  expectProblem(await server.as(key).get('/v1/models'), 401, 'unauthorized');
  expect((await server.get('/v1/keys')).body.items[0]).toMatchObject({ id, revokedAt: expect.any(String) });
});

test('concurrent repeats of one creation give one key', async () => {
  const made = await Promise.all(
    Array.from({ length: 8 }, () => createKey(['read'], {}, { 'idempotency-key': 'once' })),
  );
  expect(new Set(made.map(({ key }) => key)).size).toBe(1);
  expect((await server.as(made[0].key).get('/v1/models')).status).toBe(200);
  expect(await createKey(['predict'], {}, { 'idempotency-key': 'once' })).toMatchObject({
    code: 'idempotency_key_reused',
  });
});

test("an Idempotency-Key is a caller's own, and is free again once its dataset is deleted", async () => {
  const upload = async (key) =>
    (await server.as(key).request('POST', '/v1/datasets', { body: 'a\n1\n', headers: { 'idempotency-key': '1' } })).body
      .id;
  const ids = [await upload(keys.write), await upload(keys.admin), await upload(keys.write)];
  await server.request('DELETE', `/v1/datasets/${ids[0]}`);
  expect([ids[2], new Set([...ids, await upload(keys.write), undefined]).size]).toEqual([ids[0], 4]);
});

test('a key that is over its rate holds up no other', async () => {
  const { key } = await createKey(['read'], { requestsPerSecond: 1 });
  expect((await server.as(key).get('/v1/models')).status).toBe(200);
  const refused = await eventually(async () => {
    const answers = await Promise.all(Array.from({ length: 10 }, () => server.as(key).get('/v1/models')));
    return answers.find(({ status }) => status !== 200);
  });
  expectProblem(refused, 429, 'rate_limited', 'requestsPerSecond');
  expect(refused.headers.get('retry-after')).toBe('1');
  expect((await server.as(keys.read).get('/v1/models')).status).toBe(200);
});

test('keys hold across a restart', async () => {
  await server.restart();
  expect((await server.as(keys.read).get('/v1/models')).status).toBe(200);
});
