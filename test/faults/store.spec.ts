import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { Client } from 'minio';
import pg from 'pg';
import { v7 } from 'uuid';
import { freePort } from '../../src/server/platform/embedded/free-port.js';
import { eventually } from '../support/client.js';
import { S3Mock } from '../support/s3-mock.js';
import { EmbeddedServer, launch, productionSettings, ROOT, temporaryFolder } from '../support/server.js';
import { HOME_FEATURES, homes, toCsv } from '../support/tables.js';

// Some tests start many servers one after another.
jest.setTimeout(300_000);

const { TEST_DATABASE_URL, TEST_S3_ENDPOINT, TEST_S3_KEY, TEST_STACK_DIR } = process.env;
const { hostname: endPoint, port } = new URL(TEST_S3_ENDPOINT);
const client = new Client({
  endPoint,
  port: Number(port),
  useSSL: false,
  accessKey: TEST_S3_KEY,
  secretKey: TEST_S3_KEY,
});
const csv = toCsv(homes(100));
const rows = homes(2, 3);
let servers = [];

/** One process on the real PostgreSQL, which holds its queue too. */
async function start(settings, prepare = undefined) {
  const server = new EmbeddedServer({ ORPHAN_SECONDS: '1', ...settings, REDIS_URL: '' });
  servers.push(server);
  prepare?.(join(server.folder, 'all'));
  await server.start();
  return server;
}
afterEach(() => Promise.all(servers.map((server) => server.remove())).then(() => (servers = [])));

async function sql(url, text) {
  const database = new pg.Client(url);
  await database.connect();
  return (await database.query(text).finally(() => database.end())).rows;
}
const keysIn = async (bucket, prefix = '') =>
  (await client.listObjectsV2(bucket, prefix, true).toArray()).map(({ name }) => name);
const remove = async (server, path) => expect((await server.request('DELETE', path)).status).toBe(204);

async function training(server, model) {
  const { id: datasetId } = await server.upload(csv);
  const estimator = { type: 'LinearRegression' };
  return { type: 'train', datasetId, target: 'price', features: HOME_FEATURES, model, estimator };
}
const train = async (server, model) => server.run(await training(server, model));

/** Leaves what a process that was killed after storing a model would, and waits until it is swept. */
async function sweepOnce(server, prefix = '') {
  const key = `models/${v7()}.onnx`;
  await client.putObject(server.settings.S3_BUCKET, prefix + key, 'orphan');
  await sql(server.databaseUrl(), `INSERT INTO stored_objects (key) VALUES ('${key}')`);
  await eventually(() => servers.some((any) => any.logs().some((line) => line.key === key)));
  expect(await keysIn(server.settings.S3_BUCKET, `${prefix}swept/${key}`)).toHaveLength(1);
}

test('two installations in one bucket stay apart, also right after the gateway was killed', async () => {
  const pidOf = () => Number.parseInt(readFileSync(join(TEST_STACK_DIR, 's3.pid'), 'utf8'));
  const killed = pidOf();
  process.kill(killed, 'SIGKILL');
  await eventually(async () => pidOf() !== killed && (await fetch(TEST_S3_ENDPOINT).catch(() => false)));

  const settings = await productionSettings();
  const { S3_BUCKET } = settings;
  const [plain, prefixed] = await Promise.all([
    start(settings),
    start({ ...(await productionSettings()), S3_BUCKET, S3_PREFIX: 'models' }),
  ]);
  await Promise.all([train(plain, 'price'), train(prefixed, 'price')]);
  await Promise.all([sweepOnce(plain), sweepOnce(prefixed, 'models/')]);
  expect(await plain.predict('price', rows)).toEqual(await prefixed.predict('price', rows));
  expect(await keysIn(S3_BUCKET, 'models/models/')).toHaveLength(1);
});

test("a large upload arrives whole, and a killed one is aborted after a day, unlike anyone else's", async () => {
  const settings = await productionSettings();
  const server = await start(settings);
  const lines = Array.from({ length: 9000 }, (_, at) => `${at},${randomBytes(500).toString('hex')}\n`);
  const large = `id,text\n${lines.join('')}`;
  expect((await server.upload(large)).rowCount).toBe(9000);

  const foreign = `uploads/${v7({ msecs: Date.now() - 30 * 86_400_000 })}`;
  await client.initiateNewMultipartUpload(settings.S3_BUCKET, foreign, {});
  const body = new PassThrough();
  const broken = server.request('POST', '/v1/datasets', { body }).catch(() => undefined);
  body.write(large);
  await eventually(async () => (await sql(settings.DATABASE_URL, 'SELECT FROM unfinished_uploads')).length > 0);
  await server.restart('SIGKILL');
  await broken;
  const unfinished = async () =>
    (await client.listIncompleteUploadsQuery(settings.S3_BUCKET, '', '', '', '')).uploads.map(({ key }) => key);
  await sweepOnce(server);
  expect(await unfinished()).toHaveLength(2);
  await sql(settings.DATABASE_URL, `UPDATE unfinished_uploads SET "begunAt" = now() - interval '25 hours'`);
  await eventually(async () => (await unfinished()).length < 2);
  expect(await unfinished()).toEqual([foreign]);
});

test('no kind of copy of the database takes a model from the live one', async () => {
  const settings = await productionSettings();
  const { DATABASE_URL, S3_BUCKET: name } = settings;
  const live = await start({ ...settings, ORPHAN_SECONDS: '3600' });
  await train(live, 'older');
  await live.stop();
  await sql(TEST_DATABASE_URL, `CREATE DATABASE ${name}copy TEMPLATE ${name}`);
  await live.start();
  await train(live, 'newer');
  const models = await keysIn(name, 'models/');
  expect(models).toHaveLength(2);

  const drill = await start({ ...settings, DATABASE_URL: `${DATABASE_URL}copy` });
  await remove(drill, '/v1/models/older');
  await sweepOnce(drill);
  expect(await live.predict('older', rows)).toEqual(await live.predict('newer', rows));

  // A physical copy differs only in its address, or in nothing but the operator's word. The live database stands in for both.
  await Promise.all([live.stop(), drill.stop()]);
  const copies = await Promise.all([
    start({ ...settings, DATABASE_URL: DATABASE_URL.replace('127.0.0.1', 'localhost') }),
    start({ ...settings, RESTORE_DRILL: 'true' }),
  ]);
  await remove(copies[0], '/v1/models/older');
  await remove(copies[1], '/v1/models/newer');
  await sweepOnce(copies[0]);
  expect(await keysIn(name, 'models/')).toEqual(models);
});

test.each([
  ['upgraded in place deletes at once', true],
  ['restored from a dump deletes nothing', false],
])('a database of 0.1.0 that is %s', async (_, isOriginal) => {
  const release = join(ROOT, 'test/fixtures/releases/0.1.0');
  const { DATABASE_URL } = await productionSettings();
  await sql(DATABASE_URL, readFileSync(join(release, 'database.sql'), 'utf8'));
  // In an original, the first migration's transaction wrote no job.
  if (isOriginal) await sql(DATABASE_URL, 'UPDATE jobs SET lane = lane');
  const server = await start({ DATABASE_URL }, (dataDir) =>
    cpSync(join(release, 'objects'), join(dataDir, 'objects'), { recursive: true }),
  );
  const recorded = (await sql(DATABASE_URL, 'SELECT key FROM stored_objects')).map(({ key }) => key);
  for (const folder of ['models', 'datasets'])
    for (const file of readdirSync(join(release, 'objects', folder))) expect(recorded).toContain(`${folder}/${file}`);

  await eventually(async () => (await sql(DATABASE_URL, 'SELECT FROM jobs WHERE "finishedAt" IS NULL')).length === 0);
  const [{ id, objectKey }] = await sql(
    DATABASE_URL,
    'SELECT * FROM datasets WHERE "objectKey" IS NOT NULL ORDER BY id',
  );
  await sql(DATABASE_URL, 'DELETE FROM api_keys');
  await server.restart();
  await remove(server, `/v1/datasets/${id}`);
  expect(existsSync(join(server.folder, 'all/objects', objectKey))).toBe(!isOriginal);
});

test("on disk, the sweep leaves others' files, a read brings a swept one back, and a full disk is not ready", async () => {
  const { DATABASE_URL } = await productionSettings();
  const server = await start({ DATABASE_URL });
  const pathOf = (key) => join(server.folder, 'all/objects', key);
  const { id } = await server.upload(csv);
  const foreign = `datasets/${v7()}.parquet`;
  writeFileSync(pathOf(foreign), 'not ours');
  const [{ objectKey }] = await sql(DATABASE_URL, 'SELECT "objectKey" FROM datasets');
  await sql(DATABASE_URL, 'UPDATE datasets SET "objectKey" = NULL');
  await eventually(() => server.logs().some(({ key }) => key === objectKey));
  expect([objectKey, foreign].map((key) => existsSync(pathOf(key)))).toEqual([false, true]);
  await sql(DATABASE_URL, `UPDATE datasets SET "objectKey" = '${objectKey}'`);
  expect((await server.get(`/v1/datasets/${id}/rows`)).status).toBe(200);
  // A swept object that is needed, and that no one reads, comes back when its time is up.
  rmSync(pathOf(objectKey));
  await sql(
    DATABASE_URL,
    `UPDATE stored_objects SET "sweptAt" = now() - interval '8 days' WHERE "sweptAt" IS NOT NULL`,
  );
  await eventually(() => !existsSync(pathOf(`swept/${objectKey}`)));
  expect(existsSync(pathOf(objectKey))).toBe(true);
  await remove(server, `/v1/datasets/${id}`);
  expect([objectKey, `swept/${objectKey}`].map((key) => existsSync(pathOf(key)))).toEqual([false, false]);

  execFileSync('prlimit', [`--pid=${server.worker.pid}`, '--fsize=1000:']);
  await eventually(async () => (await server.get('/health/ready')).status === 503);
});

describe('with a store that misbehaves', () => {
  const s3 = new S3Mock();
  beforeAll(() => s3.start());
  afterAll(() => s3.stop());

  test('a job outlasts throttling for more attempts than a fault gets', async () => {
    const server = await start({ ...(await productionSettings()), ...s3.settings, ORPHAN_SECONDS: '3600' });
    const spec = await training(server, 'price');
    // Each attempt at the step stores its model under a new key.
    const attempts = new Set();
    s3.interfere = ({ method, key }) =>
      method === 'PUT' && key.startsWith('models/') && attempts.add(key).size <= 3 && 503;
    await server.run(spec);
    expect(attempts.size).toBe(4);
  });

  test('a start that fails says why in one line', async () => {
    const { DATABASE_URL } = await productionSettings();
    const folder = temporaryFolder();
    for (const name of ['objects', 'scratch']) {
      mkdirSync(join(folder, name));
      writeFileSync(join(folder, name, name), 'a file where a folder should be');
    }
    const refusals = { denied: 403, website: [404, '<html>Not found</html>'] };
    s3.interfere = ({ bucket }) => refusals[bucket];
    const cases = [
      [{ ...s3.settings, S3_BUCKET: 'absent' }, 'does not exist, and these credentials may not create it'],
      [{ ...s3.settings, S3_BUCKET: 'denied' }, 'AccessDenied'],
      [{ ...s3.settings, S3_BUCKET: 'website' }, 'does not answer as S3 does'],
      [{ ...s3.settings, S3_BUCKET: 'No Such Name' }, 'Invalid bucket name'],
      [{ ...s3.settings, S3_ENDPOINT: `http://127.0.0.1:${await freePort()}` }, 'ECONNREFUSED'],
      [{ DATA_DIR: join(folder, 'objects') }, 'objects in DATA_DIR'],
      [{ DATA_DIR: join(folder, 'scratch') }, 'a folder in DATA_DIR'],
    ];
    for (const [settings, mention] of cases) {
      const { code, stderr } = await launch(['worker'], { DATABASE_URL, DATA_DIR: folder, ...settings }).exited;
      expect([code, stderr.trim().split('\n')]).toEqual([1, [expect.stringContaining(mention)]]);
    }
    rmSync(folder, { recursive: true });
  });
});
