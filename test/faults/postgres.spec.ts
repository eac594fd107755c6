import { execFileSync } from 'node:child_process';
import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { eventually } from '../support/client.js';
import { productionSettings } from '../support/server.js';
import { query, quickJob, useServices } from '../support/services.js';

const { folder, start, serve, refusal, daemon, proxy } = useServices();
let url;
beforeEach(async () => (url = (await productionSettings()).DATABASE_URL));

const changed = (parts) => Object.assign(new URL(url), parts).href;
const schemasWith = async (table) =>
  (await query(url, `SELECT schemaname FROM pg_tables WHERE tablename = '${table}'`))
    .map((row) => row.schemaname)
    .sort();
const modelsOf = async (server) => (await server.get('/v1/models')).body.items.map(({ name }) => name);

/** PgBouncer with its default settings, which include session mode. */
async function pgBouncer(...settings) {
  const { port, username, password } = new URL(url);
  const [users, ini] = ['users.txt', 'pgbouncer.ini'].map((name) => join(folder(), name));
  writeFileSync(users, `"${username}" "${password}"\n`);
  const bouncer = await daemon('pgbouncer', (listenPort) => {
    const own = ['listen_addr=127.0.0.1', `listen_port=${listenPort}`, 'unix_socket_dir=', `auth_file=${users}`];
    writeFileSync(
      ini,
      ['[databases]', `* = host=127.0.0.1 port=${port}`, '[pgbouncer]', ...own, ...settings, ''].join('\n'),
    );
    return [...(process.getuid() === 0 ? ['-u', 'nobody'] : []), ini];
  });
  return bouncer.port;
}

function certificate() {
  const [cert, key] = ['cert.pem', 'key.pem'].map((name) => join(folder(), name));
  const request = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -addext subjectAltName=DNS:localhost';
  execFileSync('openssl', [...request.split(' '), '-out', cert, '-keyout', key], { stdio: 'ignore' });
  chmodSync(key, 0o644);
  return { cert, key };
}

test('behind PgBouncer with TLS, sslmode and options mean what they mean to psql', async () => {
  const { cert, key } = certificate();
  const port = await pgBouncer(
    'client_tls_sslmode=require',
    `client_tls_cert_file=${cert}`,
    `client_tls_key_file=${key}`,
  );
  const at = (search, hostname = '127.0.0.1') => ({ DATABASE_URL: changed({ port, hostname, search }) });
  await query(url, 'CREATE SCHEMA chosen');
  const options = encodeURIComponent('-c search_path=chosen --application-name=two\\ words');
  const server = await serve([], at(`sslmode=require&options=${options}`));
  await server.run(await quickJob(server));
  expect([await schemasWith('jobs'), await schemasWith('job')]).toEqual([['chosen'], ['bullmq_chosen']]);
  expect(await query(url, `SELECT FROM pg_stat_activity WHERE application_name = 'two words'`)).not.toEqual([]);
  expect(await server.stop()).toMatchObject({ code: 0, stderr: '' });

  const accepted = [
    at(''),
    at('sslmode=allow'),
    at(`sslmode=verify-ca&sslrootcert=${cert}`),
    at(`sslmode=verify-full&sslrootcert=${cert}`, 'localhost'),
  ];
  for (const settings of accepted)
    expect(await start(['migrate'], settings).exited).toMatchObject({ code: 0, stderr: '' });
  const refused = [
    [at('sslmode=disable'), 'SSL required'],
    [at('sslmode=verify-full', 'localhost'), 'self-signed'],
    [at(`sslmode=verify-full&sslrootcert=${cert}`), 'does not match'],
    [at(`sslmode=require&sslrootcert=${certificate().cert}`), 'self-signed'],
    [{ DATABASE_URL: changed({ search: 'sslmode=require' }) }, 'does not support SSL'],
  ];
  for (const [settings, cause] of refused) expect(await refusal(['migrate'], settings)).toContain(cause);
});

test('installations in two schemas share no tables, queue or notifications', async () => {
  const first = await serve([], { DATABASE_URL: url });
  const second = await serve(['api'], { DATABASE_URL: changed({ search: 'schema=Team-B' }) });
  const listener = new pg.Client(url);
  const heard = [];
  await listener.on('notification', ({ payload }) => heard.push(payload)).connect();
  await listener.query('LISTEN fitserve');

  const { jobId } = (await second.request('POST', '/v1/datasets', { body: 'a,b\n1,2\n' })).body;
  const { id } = await first.run(await quickJob(first));
  expect((await second.get(`/v1/jobs/${jobId}`)).body).toMatchObject({
    status: 'queued',
    warnings: [{ code: 'no_worker' }],
  });
  expect([await modelsOf(first), await modelsOf(second)]).toEqual([['price'], []]);
  expect((await second.post(`/v1/jobs/${jobId}/cancel`)).body).toMatchObject({ status: 'cancelled', warnings: [] });
  await listener.query('SELECT').finally(() => listener.end());
  expect(heard).toContain(`ended:${id}`);
  expect(heard).not.toContain(`ended:${jobId}`);
});

test('an installation that 0.1.0 put in the default schema despite ?schema= is used where it is', async () => {
  const DATA_DIR = folder();
  const old = await serve([], { DATABASE_URL: url, DATA_DIR });
  await old.run(await quickJob(old));
  await old.stop();
  await query(url, 'COMMENT ON TABLE installation IS NULL');
  for (let starts = 0; starts < 2; starts++) {
    const server = await serve(['api'], { DATABASE_URL: changed({ search: 'schema=ml' }), DATA_DIR });
    expect(await modelsOf(server)).toEqual(['price']);
    expect((await server.stop()).stderr).toContain('where fitserve 0.1.0 put it');
  }
  expect(await schemasWith('jobs')).toEqual(['public']);
});

test('a role needs only schemas of its own, and each failure is a sentence', async () => {
  const role = new URL(url).pathname.slice(1);
  await query(url, `CREATE ROLE ${role} LOGIN PASSWORD 'secret'`);
  const asRole = (search) => ({ DATABASE_URL: changed({ username: role, password: 'secret', search }) });
  const cases = [
    [asRole(''), /permission denied.*Grant/],
    [{ DATABASE_URL: changed({ password: 'wrong' }) }, /password authentication failed/],
    [{ DATABASE_URL: changed({ pathname: 'absent' }) }, /"absent" does not exist/],
    [{ DATABASE_URL: changed({ search: 'options=-c%20default_transaction_read_only=on' }) }, /read-only.*primary/],
    [{ DATABASE_URL: changed({ search: 'statement_timeout=soon' }) }, /invalid value/],
  ];
  for (const [settings, cause] of cases) expect(await refusal(['migrate'], settings)).toMatch(cause);
  await query(url, `CREATE SCHEMA ml AUTHORIZATION ${role}; CREATE SCHEMA bullmq_ml AUTHORIZATION ${role}`);
  expect(await start(['migrate'], asRole('schema=ml')).exited).toMatchObject({ code: 0, stderr: '' });
});

test("the queue in PostgreSQL takes back a dead worker's step, however often it has stalled", async () => {
  const settings = { DATABASE_URL: url, DATA_DIR: folder() };
  const api = await serve(['api'], settings);
  const { jobId } = (await api.request('POST', '/v1/datasets', { body: 'a,b\n1,2\n' })).body;
  // The constraint stops BullMQ from giving the step up, which the worker's own re-queueing would hide.
  await query(
    url,
    `UPDATE bullmq.job SET state = 'active', lock_token = 'dead', locked_until_ms = 0, stalled_count = 50;
     ALTER TABLE bullmq.job ADD CHECK (deferred_failure IS NULL)`,
  );
  start(['worker'], settings);
  expect((await api.get(`/v1/jobs/${jobId}?wait=100`)).body.status).toBe('succeeded');
});

test('a connection that stalls during the start is waited out, and a read-only database is not ready', async () => {
  const line = await proxy(Number(new URL(url).port));
  const settings = { DATABASE_URL: changed({ port: line.port, search: 'sslmode=disable' }) };
  // The first stall meets the start, and the second one of the pools.
  let connections = 0;
  line.stalls = () => [5, 12].includes(++connections);
  const server = await serve([], settings);
  expect(server.output.stderr).toContain('still waiting for a service');
  const spec = await quickJob(server);
  await server.run(spec);

  const name = new URL(url).pathname.slice(1);
  const setReadOnly = async (value) => {
    await query(process.env.TEST_DATABASE_URL, `ALTER DATABASE ${name} SET default_transaction_read_only = ${value}`);
    await query(
      process.env.TEST_DATABASE_URL,
      `SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '${name}'`,
    );
  };
  await setReadOnly('on');
  await eventually(async () => (await server.get('/health/ready')).body.detail?.includes('The database is read-only.'));
  await setReadOnly('off');
  await eventually(async () => (await server.get('/health/ready')).status === 200);
  await server.run(spec);
  expect((await server.stop()).code).toBe(0);
});
