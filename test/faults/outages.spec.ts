import { execFileSync } from 'node:child_process';
import { PassThrough } from 'node:stream';
import { eventually, expectProblem } from '../support/client.js';
import { SERVICE_NAMES, useCluster } from '../support/cluster.js';
import { HOME_FEATURES, homes, toCsv } from '../support/tables.js';

const cluster = useCluster('api', 'worker');
const rows = homes(3, 2);
const setLines = (state, names = SERVICE_NAMES) => names.forEach((name) => cluster.lines[name].set(state));
let spec, service, expected;

beforeAll(async () => {
  const { id: datasetId } = await cluster.upload(toCsv(homes(300)));
  spec = { type: 'train', datasetId, target: 'price', features: HOME_FEATURES, estimator: { type: 'GBTRegressor' } };
  for (const model of ['loaded', 'cold']) await cluster.run({ ...spec, model });
  service = cluster.as((await cluster.post('/v1/keys', { name: 'service', scopes: ['predict'] })).body.key);
  expected = await service.predict('loaded', rows);
});

afterEach(async () => {
  setLines('up');
  await cluster.untilReady();
});

function expectUnavailable(answer, code, ...mentions) {
  expectProblem(answer, 503, code, ...mentions);
  expect(answer.headers.get('retry-after')).toBe('2');
}

test.each(['cut', 'silent'])('with every service %s, a loaded model answers and the rest is a 503', async (state) => {
  // A change to the registry, which the cache will not be able to look up.
  await cluster.request('PUT', '/v1/models/cold/aliases/any', { json: { version: 1 } });
  setLines(state);
  expect(await service.predict('loaded', rows)).toEqual(expected);
  expect(await service.predict('loaded', Array(1000).fill(rows[0]))).toHaveLength(1000);
  expect(await service.predict('loaded@1', rows)).toEqual(expected);
  expect((await service.get('/v2/models/loaded')).body.versions).toEqual(['1']);
  expectUnavailable(await cluster.get('/health/ready'), 'not_ready', ...SERVICE_NAMES);
  await eventually(() => cluster.processes.api.output.stderr.includes('lost the database connection'));
  cluster.processes.api.output.stderr = '';
  const answers = await Promise.all([
    cluster.get('/v1/jobs'),
    cluster.post('/v1/jobs', spec),
    cluster.postFile('a\n1\n'),
    service.post('/v1/models/cold/predict', { rows }),
  ]);
  for (const answer of answers) expectUnavailable(answer, 'unavailable', 'database');
  expect(await Promise.all(['/health/live', '/metrics'].map(async (path) => (await cluster.get(path)).status))).toEqual(
    [200, 200],
  );
  expect(await service.predict('loaded', rows)).toEqual(expected);
});

test('without the store, uploads are a 503, and an alias serves its old version until the new one loads', async () => {
  await cluster.run({ ...spec, model: 'loaded' });
  setLines('cut', ['object store']);
  expectUnavailable(await cluster.postFile('a\n1\n'), 'unavailable', 'object store');
  expect((await cluster.get('/health/ready')).body.detail).toBe('Cannot reach: object store.');
  const version = async () => (await service.post('/v1/models/loaded/predict', { rows })).body.model.version;
  expect(await version()).toBe(1);
  setLines('up');
  await eventually(async () => (await version()) === 2);
});

test('without the queue, a job is still accepted, and runs when it is back', async () => {
  setLines('cut', ['queue']);
  const { status, body } = await cluster.post('/v1/jobs', spec);
  expect([status, (await cluster.get('/health/ready')).body.detail]).toEqual([202, 'Cannot reach: queue.']);
  setLines('up');
  expect((await cluster.get(`/v1/jobs/${body.id}?wait=100`)).body.status).toBe('succeeded');
});

test('a change whose notification is lost still arrives', async () => {
  const { id, key } = (await cluster.post('/v1/keys', { name: 'brief', scopes: ['read'] })).body;
  await cluster.query(
    `UPDATE api_keys SET "revokedAt" = now() WHERE id = '${id}'; UPDATE revisions SET count = count + 1`,
  );
  await eventually(async () => (await cluster.as(key).get('/v1/models')).status === 401);
  expect(await service.predict('loaded', rows)).toEqual(expected);
});

test('a job on a worker whose disk is full fails with that reason, and leaves the next one be', async () => {
  const limitFiles = (bytes) =>
    execFileSync('prlimit', [`--pid=${cluster.processes.worker.child.pid}`, `--fsize=${bytes}:`]);
  limitFiles(1000);
  expect((await cluster.postFile(toCsv(homes(300)))).body).toMatchObject({
    status: 'failed',
    error: { code: 'disk_full' },
  });
  limitFiles('unlimited');
  await cluster.killAndRelaunch('worker');
  await cluster.upload(toCsv(homes(300)));
});

test('SIGTERM lets a request under way finish', async () => {
  const body = new PassThrough();
  const answer = cluster.request('POST', '/v1/datasets', { body });
  body.write('a,b\n1,2\n');
  await cluster.run(spec);
  const stopped = cluster.processes.api.stop('SIGTERM');
  await eventually(() =>
    cluster.get('/health/live').then(
      () => false,
      () => true,
    ),
  );
  body.end('3,4\n');
  const { status, body: dataset } = await answer;
  expect([status, (await stopped).code]).toEqual([202, 0]);
  await cluster.launch('api');
  expect((await cluster.get(`/v1/datasets/${dataset.id}?wait=100`)).body.rowCount).toBe(2);
});
