import { setTimeout as sleep } from 'node:timers/promises';
import { Random } from '../../src/compute/ml/data/random.js';
import { pidOfService, SERVICE_NAMES, useCluster } from '../support/cluster.js';
import { pick } from '../support/fuzzing.js';
import { runnersOf, signalAll, withDescendants } from '../support/processes.js';
import { HOME_FEATURES, homes, toCsv } from '../support/tables.js';

const JOBS = Number(process.env.FAULT_JOBS ?? 100);
const JOBS_PER_FAULT = 4;
const WORKERS = ['worker1', 'worker2'];
const cluster = useCluster('api', ...WORKERS);
const random = new Random(Number(process.env.FAULT_SEED ?? 1));

const pidOf = (name) => cluster.processes[name].child.pid;
const runnersOfAWorker = () => runnersOf(pidOf(pick(random, WORKERS))).map(({ pid }) => pid);

/** The longest pause outlasts a queue lock and a connection's timeout. */
async function pause(pids) {
  signalAll(pids, 'SIGSTOP');
  await sleep(pick(random, [300, 1500, 3000, 12_000]));
  signalAll(pids, 'SIGCONT');
}

const FAULTS = [
  () => signalAll(runnersOfAWorker(), 'SIGKILL'),
  // Nobody resumes these but their worker.
  () => signalAll(runnersOfAWorker(), 'SIGSTOP'),
  () => pause([pidOf('api')]),
  () => pause([pidOf(pick(random, WORKERS))]),
  ...SERVICE_NAMES.map((name) => () => pause(withDescendants(pidOfService(name)))),
  () => cluster.killAndRelaunch(pick(random, WORKERS)),
  () => cluster.killAndRelaunch('api'),
  () => cluster.killAndRelaunch('api', ...WORKERS),
  () => cluster.emptyRedis(),
  ...SERVICE_NAMES.map((name) => () => cluster.killService(name)),
];

test(
  `of ${JOBS} jobs under random kills and pauses, none is lost and none publishes twice`,
  async () => {
    const csv = toCsv(homes(2000));
    const { id: datasetId } = await cluster.upload(csv);
    const estimator = { type: 'GBTClassifier', params: { maxIter: 50 } };
    const training = { datasetId, target: 'band', features: HOME_FEATURES };
    await cluster.run({ ...training, type: 'train', estimator, model: 'first' });
    const kinds = [
      (model, headers) => cluster.post('/v1/jobs', { ...training, type: 'train', estimator, model }, headers),
      (model, headers) =>
        cluster.post(
          '/v1/jobs',
          { ...training, type: 'tune', candidates: [{ estimator, grid: { maxDepth: [2, 3, 4] } }], model },
          headers,
        ),
      (_, headers) => cluster.post('/v1/jobs', { type: 'score', datasetId, model: 'first' }, headers),
      (_, headers) => cluster.request('POST', '/v1/datasets', { body: csv, headers }),
    ];

    const accepted = [];
    for (let first = 0; first < JOBS; first += JOBS_PER_FAULT) {
      const submissions = Array.from({ length: Math.min(JOBS_PER_FAULT, JOBS - first) }, async (_, at) => {
        const [submit, name, delay] = [pick(random, kinds), `job-${first + at}`, random.integer(600)];
        await sleep(delay);
        const { status, body } = await cluster.insist(() => submit(name, { 'idempotency-key': name }));
        expect([status, body.detail]).toEqual([202, undefined]);
        accepted.push(body.jobId ?? body.id);
      });
      // The pause only places the fault somewhere among the submissions and their work.
      await Promise.all([...submissions, sleep(random.integer(1200)).then(pick(random, FAULTS))]);
    }

    for (const id of accepted) {
      const { body: job } = await cluster.insist(() => cluster.get(`/v1/jobs/${id}?wait=200`));
      const warnings = job.type === 'score' ? [{ code: 'test_rows_seen' }] : [];
      expect(job).toMatchObject({ status: 'succeeded', error: null, warnings });
      const { model, datasetId: made } = job.result;
      if (model)
        expect((await cluster.get(`/v1/models/${model.name}/versions`)).body.items).toMatchObject([
          { version: 1, jobId: id },
        ]);
      const path = model ? `/v1/models/${model.name}/onnx` : `/v1/datasets/${made}/rows?cursor=1999`;
      expect((await cluster.get(path)).status).toBe(200);
    }
    expect(await cluster.query('SELECT count(*)::int AS jobs FROM jobs')).toEqual([{ jobs: JOBS + 2 }]);
  },
  120_000 + 6000 * JOBS,
);
