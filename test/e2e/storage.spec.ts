import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { v4, v7 } from 'uuid';
import { eventually } from '../support/client.js';
import { S3Mock } from '../support/s3-mock.js';
import { EmbeddedServer, launch } from '../support/server.js';
import { HOME_FEATURES, homes, toCsv } from '../support/tables.js';

// The drill starts four servers one after another.
jest.setTimeout(300_000);

const s3 = new S3Mock();
const live = new EmbeddedServer({ ORPHAN_SECONDS: '1' });
const drill = new EmbeddedServer({ ORPHAN_SECONDS: '1' });
const longAgo = () => v7({ msecs: Date.now() - 30 * 86_400_000 });
const FOREIGN = [
  'models/churn/v7/model.pkl',
  `models/${v4()}.onnx`,
  `models/${longAgo()}.onnx`,
  `datasets/${longAgo()}.parquet`,
  `uploads/${longAgo()}`,
  `parts/${longAgo()}.1`,
  `swept/models/${longAgo()}.onnx`,
];
const csv = toCsv(homes(100));
const rows = homes(2, 3);
let spec, expected, priceKey;

const ours = (folder) => s3.keys(folder).filter((key) => !FOREIGN.includes(key));
const logged = (server, words) => server.logs().filter(({ msg }) => msg.includes(words));
const deleteAt = async (server, path) => expect((await server.request('DELETE', path)).status).toBe(204);

/** Returns the key of the model's file. */
async function train(server, model) {
  const since = s3.requests.length;
  await server.run({ ...spec, model });
  // On a slow machine the sweep may come between storing and publishing, and this read undoes that.
  await server.get(`/v1/models/${model}/onnx`);
  return s3.requests.slice(since).find(({ method, key }) => method === 'PUT' && key.startsWith('models/')).key;
}

/** Makes an orphan and waits until it is swept, which also shows that a whole sweep has run. */
async function sweepOnce(server) {
  const key = await train(server, 'doomed');
  s3.interfere = ({ action }) => action === 'DeleteObject' && 403;
  await deleteAt(server, '/v1/models/doomed');
  s3.interfere = () => undefined;
  await eventually(() => logged(server, 'swept an orphaned').some((line) => line.key === key));
  return key;
}

beforeAll(async () => {
  await s3.start();
  for (const key of FOREIGN) s3.objects.set(key, Buffer.from('not ours'));
  for (const server of [live, drill]) Object.assign(server.settings, s3.settings);
  await live.start();
  const { id: datasetId } = await live.upload(csv);
  spec = {
    type: 'train',
    datasetId,
    target: 'price',
    features: HOME_FEATURES,
    estimator: { type: 'LinearRegression' },
  };
  priceKey = await train(live, 'price');
  expected = await live.predict('price', rows);
});
afterAll(async () => {
  await Promise.all([live.remove(), drill.remove()]);
  s3.stop();
});

test('the sweep sets aside and names its own orphans, and touches nothing else', async () => {
  const key = await sweepOnce(live);
  expect([ours(key), ours(`swept/${key}`)]).toEqual([[], [`swept/${key}`]]);
  expect(s3.requests.filter((request) => FOREIGN.includes(request.key) || !request.key)).toEqual([]);
});

test('a swept object comes back when it is read', async () => {
  const key = await train(live, 'wanted');
  s3.objects.set(`swept/${key}`, s3.objects.get(key)).delete(key);
  expect(await live.predict('wanted', rows)).toEqual(expected);
  expect(ours(key)).toEqual([key]);
  await eventually(() => logged(live, 'brought back').some((line) => line.key === key));
});

test('a copy beside the live store removes only what it made, until it adopts the store', async () => {
  const { id: spareId } = await live.upload(csv);
  await train(live, 'spare');
  await eventually(() => ours('uploads/').length === 0);
  // The live server cannot read this upload, so its job is open in the copy.
  s3.interfere = ({ action, key }) => action === 'GetObject' && key.startsWith('uploads/') && 503;
  const { body: open } = await live.request('POST', '/v1/datasets?wait=0', { body: csv });
  await live.stop();
  s3.interfere = () => undefined;
  cpSync(join(live.folder, 'all'), join(drill.folder, 'all'), { recursive: true });
  const inherited = s3.keys();

  await drill.start();
  await eventually(() => logged(drill, 'adopt-store').length > 0);
  expect((await drill.get(`/v1/datasets/${open.id}?wait=100`)).body.status).toBe('ready');
  expect(await drill.predict('price', rows)).toEqual(expected);
  await deleteAt(drill, '/v1/models/price');
  await deleteAt(drill, `/v1/datasets/${spareId}`);
  const upload = `uploads/${open.id}`;
  await eventually(() => logged(drill, 'kept an object').some(({ key }) => key === upload));
  expect(s3.keys()).toEqual(expect.arrayContaining(inherited));
  await live.start();
  const newer = await train(live, 'newer');
  await sweepOnce(drill);
  expect(s3.keys()).toEqual(expect.arrayContaining([newer, ...inherited.filter((key) => key !== upload)]));
  expect((await live.get(`/v1/datasets/${open.id}?wait=100`)).body.status).toBe('ready');
  expect(await live.predict('price', rows)).toEqual(expected);
  expect((await live.get(`/v1/datasets/${spareId}/rows`)).status).toBe(200);

  // The live installation still deletes at once after its restart, also what the copy points to.
  const count = ours('models/').length;
  await deleteAt(live, '/v1/models/spare');
  expect(ours('models/')).toHaveLength(count - 1);

  await Promise.all([live.stop(), drill.stop()]);
  expect(
    await launch(['adopt-store'], { ...drill.settings, DATA_DIR: join(drill.folder, 'all') }).exited,
  ).toMatchObject({
    code: 0,
    stderr: '',
  });
  drill.settings.KEEP_SWEPT_SECONDS = '1';
  await drill.start();
  await eventually(() => logged(drill, 'swept an orphaned').some(({ key }) => key === priceKey));
  await eventually(() => !s3.objects.has(priceKey) && !s3.objects.has(`swept/${priceKey}`));
  expect(s3.keys()).toEqual(expect.arrayContaining([newer, ...FOREIGN]));
});
