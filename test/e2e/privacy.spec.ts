import { once } from 'node:events';
import { request } from 'node:http';
import { eventually, expectProblem } from '../support/client.js';
import { useServer } from '../support/server.js';
import { toCsv } from '../support/tables.js';

const server = useServer({ ADMIN_API_KEY: 'short', LOG_LEVEL: 'warn' });
const ENDLESS_SQL = 'SELECT sum(hash(range)) FROM range(1000000000000)';
/** The last class is so rare that training warns of it by name. */
const rows = Array.from({ length: 61 }, (_, at) => ({ size: at % 7, name: `private-${at < 60 ? at % 2 : 'rare'}` }));
const TREE = { target: 'name', estimator: { type: 'DecisionTreeClassifier' } };
const createKey = async (...scopes) => (await server.post('/v1/keys', { name: 'test', scopes })).body;
const revoke = ({ id }) => server.request('DELETE', `/v1/keys/${id}`);
const derive = (client, id, sql, wait = 100) =>
  client.post(`/v1/datasets/derive?wait=${wait}`, { inputs: { people: id }, sql });
const clean = (client, id, steps) => client.post(`/v1/datasets/${id}/clean?wait=100`, steps);
let writer, datasetId;

beforeAll(async () => {
  writer = server.as((await createKey('write')).key);
  ({ id: datasetId } = await server.upload(toCsv(rows)));
});

test('a short ADMIN_API_KEY draws a warning', () => {
  expect(server.logs()).toContainEqual(
    expect.objectContaining({ level: 40, msg: expect.stringContaining('ADMIN_API_KEY is short') }),
  );
});

describe('a key with only write', () => {
  const submit = (client, spec) => client.post('/v1/jobs?wait=100', { datasetId, ...spec });
  const made = {};

  beforeAll(async () => {
    made.failed = (await clean(server, datasetId, { where: 'error(name)' })).body.id;
    made.pivoted = (await derive(server, datasetId, 'PIVOT people ON name')).body.id;
    await server.run({ type: 'train', datasetId, model: 'names', ...TREE });
    made.scored = (
      await server.run({ type: 'score', datasetId, model: 'names', probabilities: true })
    ).result.datasetId;
  });

  test.each([
    ['error() in a condition', (client) => clean(client, datasetId, { where: 'error(name)' })],
    ['a cast in a condition', (client) => clean(client, datasetId, { where: 'name::INTEGER > 0' })],
    ['a parse in a SELECT', (client) => derive(client, datasetId, "SELECT strptime(name, '%Y') FROM people")],
    ["a PIVOT's columns", (client) => derive(client, datasetId, 'PIVOT people ON name')],
    ['a copy of those', (client) => clean(client, made.pivoted, {})],
    ['a hint at those', (client) => clean(client, made.pivoted, { select: ['privat-0'] })],
    ["a score's columns", (client) => clean(client, made.scored, {})],
    ['a failed dataset', (client) => clean(client, made.failed, {})],
    ["a job's warning", (client) => submit(client, { type: 'train', ...TREE })],
    ["a job's error", (client) => submit(client, { type: 'train', ...TREE, split: { testDatasetId: made.stranger } })],
  ])('gets no cell through %s, and a key with read does', async (_, send) => {
    made.stranger ??= (await server.upload('size,name\n1,private-stranger\n2,private-0\n')).id;
    const [hidden, shown] = [await send(writer), await send(server.as((await createKey('write', 'read')).key))];
    expect(JSON.stringify(shown.body)).toContain('private-');
    expect(JSON.stringify(hidden.body)).not.toContain('private-');
    const outcomeOf = ({ status, body }) => [status, body.status, body.code, body.error?.code];
    expect(outcomeOf(hidden)).toEqual(outcomeOf(shown));
  });

  test('gets no class through an alias that breaks callers', async () => {
    await server.run({ type: 'train', datasetId, model: 'changed', ...TREE });
    const { id } = await server.upload(toCsv(rows.slice(0, 60)));
    await server.run({ type: 'train', datasetId: id, model: 'changed', ...TREE });
    const move = async (client, query) =>
      JSON.stringify(
        (await client.request('PUT', `/v1/models/changed/aliases/production${query}`, { json: { version: 1 } })).body,
      );

    expect(await move(server, '?safe=true')).toContain('private-rare');
    for (const hidden of [await move(writer, '?safe=true'), await move(writer, '')]) {
      expect(hidden).toContain('breaks_callers');
      expect(hidden).not.toContain('private-');
    }
  });

  test('still uploads, cleans and trains, and is told of its own mistakes', async () => {
    const { id } = await writer.upload(toCsv(rows));
    const { body } = await clean(writer, id, { where: 'size = 0' });
    expect(body).toMatchObject({ status: 'ready', rowCount: 9, columns: [{ name: 'size' }, { name: 'name' }] });
    const { result } = await writer.run({ type: 'train', datasetId: id, ...TREE });
    expect(result).toMatchObject({ model: { version: 1 }, metrics: { accuracy: expect.any(Number) } });
    expectProblem(await clean(writer, id, { select: ['sise'] }), 422, 'unknown_column', '"size"');
    expect((await writer.postFile('a\nmine\n', 'types=a:number')).body.error.message).toContain('mine');
  });
});

describe('revoking a key ends', () => {
  test('its event stream and its wait, and no others', async () => {
    const [revoked, kept] = [await createKey('read', 'write'), await createKey('read')];
    const waiting = derive(server.as(revoked.key), datasetId, ENDLESS_SQL, 300);
    const { id } = await eventually(async () => (await server.get('/v1/jobs?status=running')).body.items[0]);
    const follow = ({ key }) =>
      fetch(`${server.origin}/v1/jobs/${id}/events`, { headers: { authorization: `Bearer ${key}` } });
    const streams = [await follow(revoked), await follow(kept)];
    await revoke(revoked);
    expectProblem(await waiting, 401, 'unauthorized', 'revoked');
    expect(await streams[0].text()).not.toContain('event: end');
    await server.post(`/v1/jobs/${id}/cancel`);
    expect(await streams[1].text()).toContain('event: end');
  });

  test('its download, visibly cut short', async () => {
    // The 50 MB are more than the sockets' buffers hold.
    const { body: large } = await derive(server, datasetId, "SELECT repeat('x', 1000) FROM range(50000)");
    const key = await createKey('read');
    const download = await fetch(`${server.origin}/v1/datasets/${large.id}/download`, {
      headers: { authorization: `Bearer ${key.key}` },
    });
    await revoke(key);
    await expect(download.text()).rejects.toMatchObject({ message: 'terminated' });
  });

  test('its upload', async () => {
    const key = await createKey('write');
    const headers = { authorization: `Bearer ${key.key}`, expect: '100-continue' };
    const upload = request(`${server.origin}/v1/datasets`, { method: 'POST', headers });
    const answered = once(upload, 'response');
    await once(upload, 'continue');
    await revoke(key);
    expect((await answered)[0].statusCode).toBe(401);
    upload.destroy();
  });
});

test("a deleted dataset's cells leave the messages of jobs, runs and other datasets", async () => {
  const csv = `${toCsv(rows).replaceAll('private-', 'erased-')}erased-size,erased-0\n`;
  const { id } = await server.upload(csv);
  await clean(server, id, { where: 'error(name)' });
  await server.run({ type: 'train', datasetId: id, ...TREE });
  const notices = async () => {
    const pages = await Promise.all(['jobs', 'runs', 'datasets'].map((list) => server.get(`/v1/${list}`)));
    return pages.flatMap(({ body }) => body.items).flatMap(({ warnings, error }) => [...warnings, error ?? []].flat());
  };
  const quoting = async () => (await notices()).filter(({ message }) => message.includes('erased-'));
  const codes = (await quoting()).map(({ code }) => code);
  expect(codes).toEqual(expect.arrayContaining(['invalid_sql', 'class_not_tested']));
  await server.request('DELETE', `/v1/datasets/${id}`);
  expect(await quoting()).toEqual([]);
  expect((await notices()).map(({ code }) => code)).toEqual(expect.arrayContaining(codes));
});
