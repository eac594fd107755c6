import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { getPriority } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { eventually, expectProblem } from '../support/client.js';
import { descendantsOf, runnersOf } from '../support/processes.js';
import { useServer } from '../support/server.js';
import { HOME_FEATURES, homes, SLOW_ESTIMATOR, toCsv } from '../support/tables.js';

const server = useServer({ STALL_SECONDS: '2', RUNNER_THREADS: '1' });
const apiPid = () => server.processes[0].child.pid;
const TREE = { type: 'DecisionTreeClassifier' };
let spec;

/** The number of queries that ask whether jobs have ended. They stay in view because the table is locked meanwhile. */
async function countPolls() {
  const database = new pg.Client(server.databaseUrl());
  await database.connect();
  await database.query('BEGIN; LOCK TABLE jobs');
  await sleep(2000);
  const { rows } = await database.query(`SELECT query FROM pg_stat_activity WHERE wait_event_type = 'Lock'`);
  await database.end();
  return rows.filter(({ query }) => /^SELECT \S+"id" FROM .*"id" IN/.test(query)).length;
}

async function whileFitting(work) {
  const { body: job } = await server.post('/v1/jobs', { ...spec, estimator: SLOW_ESTIMATOR });
  await eventually(async () => (await server.get(`/v1/jobs/${job.id}`)).body.progress.fraction > 0);
  await work(job).finally(() => server.post(`/v1/jobs/${job.id}/cancel`));
}

function openSocket(head) {
  const socket = connect(new URL(server.origin).port, '127.0.0.1').on('error', () => undefined);
  socket.write(`${head.join('\r\n')}\r\nhost: localhost\r\n\r\n`);
  return socket;
}

beforeAll(async () => {
  const { id: datasetId } = await server.upload(toCsv(homes(4000)));
  spec = { type: 'train', datasetId, target: 'band', features: HOME_FEATURES };
  await server.run({ ...spec, estimator: TREE, model: 'band' });
});

test('a long list of wrong items is refused with a short answer', async () => {
  const submit = (count) => server.post('/v1/jobs', { ...spec, estimator: TREE, features: Array(count).fill(0) });
  const { status, body } = await submit(200_000);
  expect([status, body.detail]).toEqual([422, expect.stringContaining('features')]);
  expect(JSON.stringify(body).length).toBeLessThan(5000);
  expect((await submit(600_000)).body.detail).toContain('MAX_JSON_VALUES');
});

describe('an answer of 2,000 rows by 200 classes', () => {
  const CLASSES = 200;
  const rows = Array.from({ length: 2000 }, (_, row) => ({ kind: `k${row % CLASSES}` }));
  const labels = rows.map(({ kind }) => `is-${kind}`);
  const body = JSON.stringify({ rows });

  beforeAll(async () => {
    const { id } = await server.upload(toCsv(rows.map((row, at) => ({ ...row, label: labels[at] }))));
    const estimator = { type: 'NaiveBayes' };
    await server.run({ type: 'train', datasetId: id, target: 'label', estimator, model: 'many' });
  });

  test('is whole in every protocol', async () => {
    const predictions = await server.predict('many', rows);
    expect(predictions.map(({ prediction }) => prediction)).toEqual(labels);
    expect(Object.keys(predictions.at(-1).probabilities)).toHaveLength(CLASSES);

    const csv = await server.post('/v1/models/many/predict?format=csv', { rows });
    const lines = csv.body.toString().trimEnd().split('\n').slice(1);
    expect(lines.map((line) => line.split(',')[0])).toEqual(labels);

    const mlflow = await server.post('/v1/models/many/invocations', { dataframe_records: rows });
    expect(mlflow.body.predictions).toHaveLength(rows.length);

    const input = { name: 'kind', datatype: 'BYTES', shape: [rows.length], data: rows.map(({ kind }) => kind) };
    const { outputs } = (await server.post('/v2/models/many/infer', { inputs: [input] })).body;
    expect(outputs.map(({ data }) => data.length)).toEqual([rows.length, rows.length * CLASSES]);
  });

  test('goes on after its process was stopped', async () => {
    await server.predict('many', rows);
    const sidecars = descendantsOf(apiPid()).filter(({ command }) => command.includes('sidecar.main'));
    expect(sidecars).not.toEqual([]);
    for (const { pid } of sidecars) process.kill(pid, 'SIGSTOP');
    expect(await server.predict('many', rows)).toHaveLength(rows.length);
  });

  test('is cut off when its caller stops reading', async () => {
    const large = body.replace('[', `[${`${JSON.stringify(rows).slice(1, -1)},`.repeat(4)}`);
    const socket = openSocket(['POST /v1/models/many/predict HTTP/1.1', `content-length: ${large.length}`]);
    socket.write(large);
    await once(socket, 'readable');
    // A write to a closed connection is how a caller who does not read can tell. It may not reset the server's timer.
    while (!socket.destroyed) await sleep(4500).then(() => socket.write('\r\n'));
    expect(socket.bytesRead).toBeLessThan(2 ** 20);
  });
});

test.each(['/v1/jobs', '/v1/datasets', '/v1/models/band/predict'])('a stalled body to %s gets a 408', async (path) => {
  const call = request(server.origin + path, { method: 'POST', headers: { 'content-length': 1000 } });
  call.write('{"a"');
  const [response] = await once(call, 'response');
  expect(JSON.parse((await response.toArray()).join(''))).toMatchObject({ status: 408, code: 'body_stalled' });
});

test('a caller who waits for a job is not taken for stalled', () =>
  whileFitting(async ({ id }) => expect((await server.get(`/v1/jobs/${id}?wait=5`)).body.status).toBe('running')));

test('callers who wait share one query, which ends when they have gone', () =>
  whileFitting(async ({ id }) => {
    const sockets = Array.from({ length: 200 }, () => openSocket([`GET /v1/jobs/${id}?wait=300 HTTP/1.1`]));
    // The worker makes one more, to learn of a cancellation.
    await eventually(async () => (await countPolls()) === 2);
    for (const socket of sockets) socket.destroy();
    await eventually(async () => (await countPolls()) === 1);
  }));

test('a job goes on after its runner was stopped', async () => {
  const runners = runnersOf(server.worker.pid);
  expect(runners).not.toEqual([]);
  for (const { pid } of runners) process.kill(pid, 'SIGSTOP');
  await server.run({ ...spec, estimator: TREE });
  expect(server.logs().map(({ msg }) => msg)).toContainEqual(expect.stringContaining('was stopped'));
  for (const { pid } of runnersOf(server.worker.pid)) process.kill(pid, 'SIGCONT');
});

test('only the runner of long fits has a lower priority than the server', () =>
  whileFitting(async () => {
    await server.get(`/v1/datasets/${spec.datasetId}/rows?limit=1`);
    const runners = server.processes.flatMap(({ child }) => runnersOf(child.pid));
    const lowered = runners.map(({ pid }) => getPriority(pid) - getPriority(apiPid())).filter(Boolean);
    expect(runners.length).toBeGreaterThan(2);
    expect(lowered).toEqual(getPriority(apiPid()) === 19 ? [] : [Math.min(5, 19 - getPriority(apiPid()))]);
  }));

describe('under tight limits', () => {
  const tight = useServer({ QUERY_SECONDS: '1', TOTAL_RUNNER_MEMORY_MB: '1', RUNNER_MEMORY_MB: '2000' });
  let datasetId;
  const query = (sql) => tight.post(`/v1/datasets/${datasetId}/query`, { sql });

  beforeAll(async () => {
    datasetId = (await tight.upload(toCsv(homes(4000)))).id;
  });

  test("a query's time limit leaves out the wait for its runner", async () => {
    expectProblem(await query('SELECT sum(hash(range)) FROM range(1000000000000)'), 422, 'time_limit', '1 s');
    // A stopped runner is resumed after two seconds. A busy host may make the query itself run over, so it is repeated.
    const answer = await eventually(async () => {
      await query('SELECT 1');
      for (const { pid } of runnersOf(tight.processes[0].child.pid)) process.kill(pid, 'SIGSTOP');
      return (await query('SELECT count(*) AS n FROM data')).body.items;
    });
    expect(answer).toEqual([{ n: 4000 }]);
  });

  test('a later task waits for the memory of an earlier one, and then succeeds', async () => {
    const { body: fit } = await tight.post('/v1/jobs', { ...spec, datasetId, estimator: SLOW_ESTIMATOR });
    await eventually(async () => (await tight.get(`/v1/jobs/${fit.id}`)).body.progress.fraction > 0);
    const { body: upload } = await tight.request('POST', '/v1/datasets', { body: toCsv(homes(50_000)) });
    await eventually(() => tight.logs().some(({ msg }) => msg.includes('TOTAL_RUNNER_MEMORY_MB')));
    expect((await tight.post(`/v1/jobs/${fit.id}/cancel`)).body.status).toBe('cancelled');
    expect((await tight.get(`/v1/datasets/${upload.id}?wait=100`)).body.status).toBe('ready');
  });
});
