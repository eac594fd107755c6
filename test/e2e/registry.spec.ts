import { join } from 'node:path';
import { Client, eventually, expectProblem } from '../support/client.js';
import { descendantsOf } from '../support/processes.js';
import { launch, originIn, useServer } from '../support/server.js';
import { HOME_FEATURES, homes, toCsv } from '../support/tables.js';

const server = useServer();
const rows = homes(3, 9);
const setAlias = (path, version) =>
  server.request('PUT', `/v1/models/${path.replace('@', '/aliases/')}`, { json: { version } });
const remove = (path) => server.request('DELETE', `/v1/models/${path}`);
const versionAt = async (ref, api = server) =>
  (await api.post(`/v1/models/${ref}/predict`, { rows })).body.model?.version;
let spec;

async function publish(model, versions) {
  for (let maxDepth = 1; maxDepth <= versions; maxDepth++)
    await server.run({ ...spec, model, estimator: { type: 'GBTRegressor', params: { maxDepth } } });
}

beforeAll(async () => {
  spec = {
    type: 'train',
    datasetId: (await server.upload(toCsv(homes(300)))).id,
    target: 'price',
    features: HOME_FEATURES,
    seed: 7,
  };
  await publish('price', 3);
});

test('a bare name means production, or else the newest version', async () => {
  expect(await versionAt('price')).toBe(3);
  expect((await setAlias('price@production', 1)).body).toEqual({
    name: 'price',
    alias: 'production',
    version: 1,
    previousVersion: null,
  });
  expect(await versionAt('price')).toBe(1);
  expect((await setAlias('price@production', 2)).body.previousVersion).toBe(1);
  expect([await versionAt('price'), await versionAt('price@production'), await versionAt('price@3')]).toEqual([
    2, 2, 3,
  ]);
  expect((await server.get('/v1/models/price')).body).toMatchObject({
    version: 2,
    aliases: ['production'],
    seed: 7,
    spec,
    datasetId: spec.datasetId,
  });
  expect((await remove('price/aliases/production')).status).toBe(204);
  expect([await versionAt('price'), await versionAt('price@production')]).toEqual([3, undefined]);
});

test('a version that needs a new column warns when it is made and when an alias moves to it', async () => {
  const train = async (features) => {
    const { warnings } = await server.run({
      ...spec,
      model: 'grown',
      features,
      estimator: { type: 'LinearRegression' },
    });
    return warnings.find(({ code }) => code === 'breaks_callers')?.message;
  };
  expect(await train(['area'])).toBeUndefined();
  expect(await train(HOME_FEATURES)).toMatch(/grown@2 needs the new column.*from now on.*aliases\/production/);
  expect((await setAlias('grown@production?safe=true', 1)).body).not.toHaveProperty('warnings');
  expect(await train(HOME_FEATURES)).toMatch(/Unlike grown@1, grown@3.*keeps callers/);

  expectProblem(await setAlias('grown@production?safe=true', 3), 409, 'breaks_callers', 'needs the new column');
  expect(await versionAt('grown')).toBe(1);
  expect((await setAlias('grown@production', 3)).body.warnings).toMatchObject([{ code: 'breaks_callers' }]);
  expect(await versionAt('grown')).toBe(3);
});

test('versions are listed newest first', async () => {
  const first = (await server.get('/v1/models/price/versions?limit=2')).body;
  const second = (await server.get(`/v1/models/price/versions?cursor=${first.nextCursor}`)).body;
  expect([...first.items, ...second.items].map(({ version }) => version)).toEqual([3, 2, 1]);
});

test('an alias needs a version and a name that is no number', async () => {
  expectProblem(await setAlias('price@next', 9), 404, 'model_not_found', 'price@9');
  expectProblem(await setAlias('other@next', 1), 404, 'model_not_found');
  expectProblem(await setAlias('price@2', 1), 422, 'invalid_alias');
  expectProblem(await remove('price/aliases/next'), 404, 'model_not_found');
});

test('a version is deleted only once no alias holds it, and its number is not used again', async () => {
  await publish('brief', 2);
  await setAlias('brief@stable', 2);
  expect(await versionAt('brief@2')).toBe(2);
  expectProblem(await remove('brief@2'), 409, 'version_in_use', 'stable');
  expectProblem(await remove('brief@1?allVersions=true'), 409, 'version_in_use', 'stable');
  await remove('brief/aliases/stable');
  expect((await remove('brief@2')).status).toBe(204);
  expect([await versionAt('brief@2'), await versionAt('brief')]).toEqual([undefined, 1]);
  await publish('brief', 1);
  expect(await versionAt('brief')).toBe(3);
  await remove('brief?allVersions=true');
  expectProblem(await server.get('/v1/models/brief'), 404, 'model_not_found');
});

test('under steady load on two API processes, 50 alias changes drop no request and every answer is of the version that it names', async () => {
  const settings = { ...server.settings, DATABASE_URL: server.databaseUrl(), DATA_DIR: join(server.folder, 'all') };
  const second = launch(['api'], settings);
  try {
    const other = Object.assign(new Client(), { origin: originIn(await second.ready) });
    const expected = await Promise.all([1, 2, 3].map((version) => server.predict(`price@${version}`, rows)));
    await setAlias('price@live', 1);
    const answers = [];
    let isChanging = true;
    const load = [server, other, server, other].map(async (api) => {
      while (isChanging) answers.push(await api.post('/v1/models/price@live/predict', { rows }));
    });
    for (let change = 1; change <= 50; change++) {
      const version = 1 + (change % 3);
      await setAlias('price@live', version);
      expect(await versionAt('price@live')).toBe(version);
      await eventually(async () => (await versionAt('price@live', other)) === version);
      await eventually(() => answers.some(({ body }) => body.model?.version === version));
    }
    isChanging = false;
    await Promise.all(load);
    expect(new Set(answers.map(({ status, body }) => `${status} ${body.model?.version}`))).toEqual(
      new Set(['200 1', '200 2', '200 3']),
    );
    for (const { body } of answers) expect(body.predictions).toEqual(expected[body.model.version - 1]);
  } finally {
    await second.stop();
  }
});

test('a heavy model answers from a process of its own, which comes back if it is killed', async () => {
  const { id: datasetId } = await server.upload(toCsv(homes(4000)));
  await server.run({
    ...spec,
    datasetId,
    model: 'heavy',
    estimator: {
      type: 'RandomForestRegressor',
      params: { numTrees: 200, maxDepth: 25, maxBins: 255, featureSubsetStrategy: 'all' },
    },
  });
  const expected = await server.predict('heavy', rows);
  const sidecars = descendantsOf(server.processes[0].child.pid).filter(({ command }) =>
    command.includes('sidecar.main'),
  );
  expect(sidecars).toHaveLength(1);
  process.kill(sidecars[0].pid, 'SIGKILL');
  await eventually(() => versionAt('heavy'));
  expect(await server.predict('heavy', rows)).toEqual(expected);
});

test("a blend's sampleRows gives the same file each time, and leaves the next job all rows", async () => {
  const { id: datasetId } = await server.upload(toCsv(homes(1000)));
  const fit = async (sampleRows) => {
    const estimator = { type: 'Blend', params: { members: [{ estimator: { type: 'LinearRegression' } }], sampleRows } };
    return server.run({ ...spec, datasetId, model: 'sampled', split: { test: 0 }, estimator });
  };
  const [sampled, whole, again] = [await fit(200), await fit(undefined), await fit(200)];
  const sampleWarning = ({ warnings }) => warnings.find(({ code }) => code === 'fitted_on_sample')?.message;
  expect(sampleWarning(sampled)).toContain('200 of the 1000');
  expect(sampleWarning(whole)).toBeUndefined();
  expect(again.result.metrics).toEqual(sampled.result.metrics);
});

test('a model outlives its dataset', async () => {
  await publish('orphan', 1);
  expect((await server.request('DELETE', `/v1/datasets/${spec.datasetId}`)).status).toBe(204);
  expect(await server.predict('orphan', rows)).toEqual(await server.predict('price@1', rows));
});
