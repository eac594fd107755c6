import { Queue } from 'bullmq';
import { Redis } from 'ioredis';
import { eventually } from '../support/client.js';
import { SERVICE_NAMES, useCluster } from '../support/cluster.js';
import { runnersOf, survivorsOf } from '../support/processes.js';
import { HOME_FEATURES, homes, SLOW_ESTIMATOR, toCsv } from '../support/tables.js';

const cluster = useCluster('api', 'worker');
const jobNow = async (id, wait = 0) => (await cluster.insist(() => cluster.get(`/v1/jobs/${id}?wait=${wait}`))).body;
const runners = () => runnersOf(cluster.processes.worker.child.pid);
const killRunners = () => runners().forEach(({ pid }) => process.kill(pid, 'SIGKILL'));
let base;

beforeAll(async () => {
  base = { datasetId: (await cluster.upload(toCsv(homes(4000)))).id, target: 'band', features: HOME_FEATURES };
});

async function expectEndedOnce({ id, spec }, runs) {
  expect(await jobNow(id, 100)).toMatchObject({ status: 'succeeded', warnings: [], result: { model: { version: 1 } } });
  expect((await cluster.get(`/v1/runs?jobId=${id}`)).body.items.map(({ status }) => status)).toEqual(
    Array(runs).fill('succeeded'),
  );
  expect((await cluster.get(`/v1/models/${spec.model}/versions`)).body.items).toHaveLength(1);
  expect(await cluster.predict(spec.model, homes(1))).toHaveLength(1);
}

async function storeAwayForFourAttempts() {
  const waits = () => cluster.processes.worker.output.stderr.split('a step must wait').length;
  const before = waits();
  cluster.lines['object store'].set('cut');
  await eventually(() => waits() >= before + 4);
  cluster.lines['object store'].set('up');
}

const FAULTS = [
  ['kill -9 of the runner', killRunners],
  ['kill -9 of the worker', () => cluster.killAndRelaunch('worker')],
  ['kill -9 of the API', () => cluster.killAndRelaunch('api')],
  ...SERVICE_NAMES.map((name) => [`kill -9 of the ${name}`, () => cluster.killService(name)]),
  [
    'kill -9 of everything',
    () =>
      Promise.all([
        cluster.killAndRelaunch('api', 'worker'),
        ...SERVICE_NAMES.map((name) => cluster.killService(name)),
      ]),
  ],
  ['an emptied Redis', () => cluster.emptyRedis()],
  ['an outage that outlasts three attempts', storeAwayForFourAttempts],
].map(([name, fault], at) => [name, fault, `model-${at}`]);

test.each(FAULTS)('a search ends once through %s', async (_, fault, model) => {
  const candidates = [
    {
      estimator: { type: 'GBTClassifier', params: { maxIter: 40 } },
      grid: { maxDepth: [4, 5], stepSize: [0.05, 0.1, 0.2] },
    },
  ];
  const { body: job } = await cluster.post('/v1/jobs', { ...base, type: 'tune', model, candidates });
  await eventually(async () => (await jobNow(job.id)).progress.completedTrials > 0);
  await fault();
  await expectEndedOnce(job, 7);
});

test('a job that keeps killing its runner fails once, with the reason', async () => {
  const { body: job } = await cluster.post('/v1/jobs', { ...base, type: 'train', estimator: SLOW_ESTIMATOR });
  const ended = await eventually(async () => {
    killRunners();
    const now = await jobNow(job.id, 0.5);
    return now.finishedAt && now;
  });
  expect(ended).toMatchObject({
    status: 'failed',
    error: { code: 'runner_ended', message: expect.stringContaining('SIGKILL') },
  });
});

test('a runner in the middle of a fit does not outlive its killed worker', async () => {
  const { body: job } = await cluster.post('/v1/jobs', { ...base, type: 'train', estimator: SLOW_ESTIMATOR });
  await eventually(async () => (await jobNow(job.id)).progress.fraction > 0);
  const before = runners();
  await cluster.killAndRelaunch('worker');
  expect([before.length > 0, survivorsOf(before)]).toEqual([true, []]);
  await cluster.post(`/v1/jobs/${job.id}/cancel`);
});

test('a step that two workers get at once publishes one version', async () => {
  await cluster.launch('worker2');
  const estimator = { type: 'GBTClassifier', params: { maxIter: 1000 } };
  const { body: job } = await cluster.post('/v1/jobs', { ...base, type: 'train', model: 'twice', estimator });
  const connection = new Redis(cluster.direct.REDIS_URL);
  const [meta] = await connection.keys('*:small-jobs:meta');
  const queue = new Queue('small-jobs', { connection, prefix: meta.replace(':small-jobs:meta', '') });
  try {
    await queue.add('step', { jobId: job.id }, { removeOnComplete: true });
    await eventually(async () => (await queue.getActiveCount()) === 2);
    await eventually(async () => (await queue.getActiveCount()) === 0);
  } finally {
    await queue.close();
    connection.disconnect();
  }
  await expectEndedOnce(job, 1);
});
