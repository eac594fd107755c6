import { eventually, expectProblem } from '../support/client.js';
import { descendantsOf, survivorsOf } from '../support/processes.js';
import { useServer } from '../support/server.js';
import { HOME_FEATURES, homes, SLOW_ESTIMATOR, toCsv } from '../support/tables.js';

const server = useServer({ RUNNER_THREADS: '1' });
let base;

const jobWhen = (id, holds) =>
  eventually(async () => {
    const { body } = await server.get(`/v1/jobs/${id}`);
    return holds(body) && body;
  });

async function startSlowFit() {
  const { body } = await server.post('/v1/jobs', { ...base, type: 'train', estimator: SLOW_ESTIMATOR });
  return jobWhen(body.id, ({ progress }) => progress.fraction > 0);
}

/** Returns a search of twelve trials that is under way. One that ends before it is seen so is replaced. */
function startSearch(name) {
  const grid = { maxDepth: [3, 4, 5, 6], stepSize: [0.05, 0.1, 0.2] };
  const candidates = [{ estimator: { type: 'GBTClassifier', params: { maxIter: 40 } }, grid }];
  let attempt = 0;
  return eventually(async () => {
    const { body } = await server.post('/v1/jobs', { ...base, type: 'tune', model: `${name}${attempt++}`, candidates });
    const job = await jobWhen(body.id, ({ progress }) => progress.completedTrials > 0);
    return job.status === 'running' && job;
  });
}

async function expectPublishedOnce({ id, spec }) {
  const { body } = await server.get(`/v1/jobs/${id}?wait=100`);
  expect(body).toMatchObject({ status: 'succeeded', warnings: [], result: { model: { version: 1 } } });
  const { items: runs } = (await server.get(`/v1/runs?jobId=${id}`)).body;
  expect(runs.map(({ status }) => status)).toEqual(Array(13).fill('succeeded'));
  expect((await server.get(`/v1/models/${spec.model}`)).body.version).toBe(1);
}

beforeAll(async () => {
  base = { datasetId: (await server.upload(toCsv(homes(4000)))).id, target: 'band', features: HOME_FEATURES };
});

test('a long fit holds up no upload, and cancelling it frees the worker', async () => {
  const { id } = await startSlowFit();
  expect((await server.get(`/v1/jobs/${id}?wait=0.1`)).body).toMatchObject({
    status: 'running',
    progress: { step: 'fitting' },
  });
  await server.upload(toCsv(homes(10)));

  expect((await server.post(`/v1/jobs/${id}/cancel`)).body).toMatchObject({ status: 'cancelled', result: null });
  const next = await server.run({ ...base, type: 'train', estimator: { type: 'DecisionTreeClassifier' } });
  expectProblem(await server.post(`/v1/jobs/${next.id}/cancel`), 409, 'job_ended');
});

test('a search goes on after a shutdown that also emptied Redis', async () => {
  const job = await startSearch('stopped');
  await server.stop();
  await server.emptyRedis();
  await server.start();
  await expectPublishedOnce(job);
});

test('a search goes on after kill -9', async () => {
  const job = await startSearch('killed');
  await server.restart('SIGKILL');
  await expectPublishedOnce(job);
});

test('Ctrl-C in the middle of a fit answers those who wait and leaves no process', async () => {
  const waiting = server.post('/v1/jobs?wait=100', { ...base, type: 'train', estimator: SLOW_ESTIMATOR });
  await eventually(async () => (await server.get('/v1/jobs?status=running')).body.items[0]?.progress.fraction > 0);
  const children = descendantsOf(server.worker.pid);
  expect(children.length).toBeGreaterThan(0);
  for (const { code } of await server.stop('SIGINT')) expect(code).toBe(0);
  expect((await waiting).body.status).toBe('running');
  expect(survivorsOf(children)).toEqual([]);
});
