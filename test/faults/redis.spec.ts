import { Redis } from 'ioredis';
import { freePort } from '../../src/server/platform/embedded/free-port.js';
import { eventually } from '../support/client.js';
import { productionSettings } from '../support/server.js';
import { query, quickJob, useServices } from '../support/services.js';

const { folder, start, serve, refusal, daemon, proxy } = useServices();
const urlOf = ({ port }) => `redis://127.0.0.1:${port}`;
const startRedis = (...args) =>
  daemon('redis-server', (port) => ['--port', port, '--bind', '127.0.0.1', '--save', '', ...args]);

async function command(redis, ...words) {
  const client = new Redis(urlOf(redis));
  return client.call(...words).finally(() => client.disconnect());
}

const warningsOf = async (server, id) => (await server.get(`/v1/jobs/${id}`)).body.warnings.map(({ code }) => code);
const untilSaid = (server, detail) =>
  eventually(async () => (await server.get('/health/ready')).body.detail === detail);

test('jobs run after a failover, and a Redis that takes no writes is named', async () => {
  const [first, second] = await Promise.all([startRedis(), startRedis()]);
  const line = await proxy(first.port);
  const { DATABASE_URL } = await productionSettings();
  const server = await serve([], { DATABASE_URL, REDIS_URL: urlOf(line) });
  const spec = await quickJob(server);
  line.target = second.port;
  await command(first, 'REPLICAOF', '127.0.0.1', second.port);
  await server.run(spec);

  await command(second, 'CONFIG', 'SET', 'maxmemory', 1);
  await untilSaid(server, 'The queue is out of memory.');
  await command(second, 'CONFIG', 'SET', 'maxmemory', 0);
  await command(second, 'REPLICAOF', '127.0.0.1', first.port);
  await untilSaid(server, 'The queue is read-only.');
  const { id } = (await server.post('/v1/jobs', spec)).body;
  await eventually(async () => (await warningsOf(server, id)).includes('queue_unavailable'));
  await command(second, 'REPLICAOF', 'NO', 'ONE');
  expect((await server.get(`/v1/jobs/${id}?wait=100`)).body.status).toBe('succeeded');
  expect(await warningsOf(server, id)).not.toContain('queue_unavailable');
});

test('a copy of the database on the same Redis is another installation, whose jobs wait for a worker of its own', async () => {
  const REDIS_URL = urlOf(await startRedis());
  const { DATABASE_URL } = await productionSettings();
  await (await serve(['api'], { DATABASE_URL, REDIS_URL })).stop();
  const name = new URL(DATABASE_URL).pathname.slice(1);
  await query(process.env.TEST_DATABASE_URL, `CREATE DATABASE ${name}_copy TEMPLATE ${name}`);
  const copySettings = { DATABASE_URL: `${DATABASE_URL}_copy`, REDIS_URL, DATA_DIR: folder() };
  const [live, copy] = await Promise.all([serve([], { DATABASE_URL, REDIS_URL }), serve(['api'], copySettings)]);

  const { jobId } = (await copy.request('POST', '/v1/datasets', { body: 'a,b\n1,2\n' })).body;
  const spec = await quickJob(live);
  const queued = await Promise.all([1, 2, 3].map(() => live.post('/v1/jobs', spec)));
  expect(queued.flatMap(({ body }) => body.warnings.map(({ code }) => code))).not.toContain('no_worker');
  expect((await copy.get('/metrics')).body.toString()).toContain('fitserve_queue_depth{lane="tables"} 1');
  const waiting = { status: 'queued', warnings: [{ code: 'no_worker' }] };
  expect((await copy.get(`/v1/jobs/${jobId}?wait=0.1`)).body).toMatchObject(waiting);
  expect((await copy.get('/v1/jobs')).body.items).toMatchObject([waiting]);

  start(['worker'], copySettings);
  expect((await copy.get(`/v1/jobs/${jobId}?wait=100`)).body).toMatchObject({ status: 'succeeded', warnings: [] });
});

test('Cluster, a wrong password and a closed port are refused in a sentence', async () => {
  const { DATABASE_URL } = await productionSettings();
  const cases = [
    [await startRedis('--cluster-enabled', 'yes', '--cluster-port', await freePort()), 'Redis Cluster'],
    [await startRedis('--requirepass', 'secret'), 'NOAUTH'],
    [{ port: await freePort() }, 'ECONNREFUSED'],
  ];
  for (const [redis, cause] of cases)
    expect(await refusal(['worker'], { DATABASE_URL, REDIS_URL: urlOf(redis) })).toMatch(
      new RegExp(`REDIS_URL.*${cause}`),
    );
});
