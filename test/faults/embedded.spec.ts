import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { eventually, expectProblem } from '../support/client.js';
import { EmbeddedServer } from '../support/server.js';
import { HOME_FEATURES, homes, toCsv } from '../support/tables.js';

const server = new EmbeddedServer({ ORPHAN_SECONDS: '2' });
const pathOf = (path) => join(server.folder, 'all', path);
const filesIn = (folder) =>
  readdirSync(pathOf(folder), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => join(parentPath, name));
const databasePid = () => Number.parseInt(readFileSync(pathOf('postgres/postmaster.pid'), 'utf8'));
const rows = homes(2, 3);
let spec, expected;

beforeAll(async () => {
  await server.start();
  const { id: datasetId } = await server.upload(toCsv(homes(300)));
  spec = {
    type: 'train',
    datasetId,
    target: 'price',
    features: HOME_FEATURES,
    model: 'price',
    estimator: { type: 'GBTRegressor' },
  };
  await server.run(spec);
  expected = await server.predict('price', rows);
});
afterAll(() => server.remove());

test('a stored file that has changed or is gone is named, and not used', async () => {
  await server.restart();
  const files = [...filesIn('objects/models'), ...filesIn('objects/datasets')].map((path) => [
    path,
    readFileSync(path),
  ]);
  for (const [path, content] of files) writeFileSync(path, content.with(100, content[100] ^ 1));
  expectProblem(await server.post('/v1/models/price/predict', { rows }), 500, 'stored_file_damaged', 'checksum');
  expectProblem(await server.get('/v1/models/price/onnx'), 500, 'stored_file_damaged');
  expect((await server.post('/v1/jobs?wait=60', spec)).body.error.code).toBe('stored_file_damaged');
  rmSync(files[1][0]);
  expectProblem(await server.get(`/v1/datasets/${spec.datasetId}/rows`), 500, 'stored_file_damaged', 'missing');
  for (const [path, content] of files) writeFileSync(path, content);
  expect(await server.predict('price', rows)).toEqual(expected);
});

test('an upload that breaks off, or fills the disk, leaves nothing', async () => {
  const before = filesIn('objects');
  const body = new PassThrough();
  const broken = server.request('POST', '/v1/datasets', { body });
  body.write('a,b\n1,2\n');
  await eventually(() => filesIn('scratch').length > 0);
  body.destroy(new Error('The line dropped.'));
  await expect(broken).rejects.toThrow();

  const limitFiles = (bytes) => execFileSync('prlimit', [`--pid=${server.worker.pid}`, `--fsize=${bytes}:`]);
  limitFiles(1000);
  expectProblem(await server.postFile(toCsv(homes(300))), 507, 'disk_full');
  limitFiles('unlimited');
  await eventually(() => filesIn('scratch').length === 0);
  expect([filesIn('objects'), (await server.get('/v1/datasets')).body.items.length]).toEqual([before, 1]);
});

test('a killed PostgreSQL is started again', async () => {
  process.kill(databasePid(), 'SIGKILL');
  expect(await server.predict('price', rows)).toEqual(expected);
  await eventually(() => server.logs().some(({ msg }) => msg === 'lost the database connection'));
  await eventually(async () => (await server.get('/health/ready')).status === 200);
  await server.run(spec);
});

test.each(['still runs', 'was killed too'])(
  'after kill -9 the server starts again when its PostgreSQL %s',
  async (fate) => {
    const pid = databasePid();
    await server.stop('SIGKILL');
    if (fate !== 'still runs') process.kill(pid, 'SIGKILL');
    await server.start();
    expect(await server.predict('price@1', rows)).toEqual(expected);
  },
);

test('a copy of a stopped DATA_DIR is a backup', async () => {
  await server.stop();
  const restored = new EmbeddedServer();
  cpSync(pathOf(''), join(restored.folder, 'all'), { recursive: true });
  await restored.start();
  try {
    expect(await restored.predict('price@1', rows)).toEqual(expected);
    await restored.run(spec);
  } finally {
    await restored.remove();
  }
});
