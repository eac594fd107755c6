import { cpSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { checksumOf } from '../../src/compute/ml/onnx/checksum.js';
import { breakingChanges } from '../support/compatibility.js';
import { readOpenApi } from '../support/openapi.js';
import { EmbeddedServer, ROOT, useServer } from '../support/server.js';
import { roughly, STORED_TREES, STORED_TREES_FOLDER } from '../support/stored-trees.js';
import { runInWebAssembly } from '../support/web-runtime.js';

const RELEASES = 'test/fixtures/releases';
/** Only its PostgreSQL is used. */
const host = useServer();

async function runSql(url, sql) {
  const database = new pg.Client(url);
  await database.connect();
  await database.query(sql).finally(() => database.end());
}

/** Starts a server on the database dump and the objects in `folder`. */
async function startRestored(folder, name) {
  const url = new URL(name, host.databaseUrl()).href;
  await runSql(host.databaseUrl(), `CREATE DATABASE ${name}`);
  await runSql(url, readFileSync(join(folder, 'database.sql'), 'utf8'));
  const server = new EmbeddedServer({ DATABASE_URL: url, ADMIN_API_KEY: 'another-key-than-before' });
  cpSync(join(folder, 'objects'), join(server.folder, 'all/objects'), { recursive: true });
  await server.start();
  return server;
}

describe.each(readdirSync(join(ROOT, RELEASES)))('since %s', (release) => {
  const pathOf = (name) => join(ROOT, RELEASES, release, name);

  test('the API has changed only compatibly', () => {
    expect(breakingChanges(readOpenApi(`${RELEASES}/${release}/openapi.yaml`), readOpenApi())).toEqual([]);
  });

  test('what was stored opens whole, and answers as it did', async () => {
    const { calls, specs, key, queuedJobId } = JSON.parse(readFileSync(pathOf('recorded.json'), 'utf8'));
    const server = await startRestored(pathOf('.'), `release_${release.replace(/\W/g, '_')}`);
    try {
      const client = server.as(key);
      for (const { path, body, answer } of calls)
        expect((await (body ? client.post(path, body) : client.get(path))).body).toMatchObject(roughly(answer));
      for (const { path, body, answer } of calls.filter((call) => call.path.endsWith('/predict'))) {
        const rows = body.rows.map((row) => ({
          ...row,
          fluid: row.fluid?.toUpperCase() ?? null,
          maker: row.maker.toLowerCase(),
        }));
        expect((await client.post(`${path}?strict=true`, { rows })).body).toEqual(roughly(answer));
      }
      expect((await client.get('/v1/models/failures')).body.inputs).toContainEqual(
        expect.objectContaining({ name: 'fluid', values: expect.arrayContaining(['oil', 'water']) }),
      );
      expect((await client.get(`/v1/jobs/${queuedJobId}?wait=100`)).body.status).toBe('succeeded');
      for (const spec of specs) expect((await client.run(spec)).result.model.version).toBeGreaterThan(1);
    } finally {
      await server.remove();
    }
  });
});

describe('trees that 0.1.0 stored', () => {
  let server;
  beforeAll(async () => (server = await startRestored(STORED_TREES_FOLDER, 'stored_trees')));
  afterAll(() => server?.remove());

  test('are listed while their files cannot be read', async () => {
    const folder = join(server.folder, 'all/objects/models');
    renameSync(folder, `${folder}.away`);
    const { body } = await server.get('/v1/models').finally(() => renameSync(`${folder}.away`, folder));
    expect(body.items).toHaveLength(STORED_TREES.length);
  });

  test.each(STORED_TREES)('$name downloads as its checksum says, and is right in WebAssembly', async (stored) => {
    const { name } = stored;
    const { body: file } = await server.get(`/v1/models/${name}/onnx`);
    expect(await runInWebAssembly(file, stored.rows)).toMatchObject(roughly(stored.answers));
    expect(file.equals(stored.file)).toBe(name === 'few');

    const described = expect.objectContaining({ name, checksum: checksumOf(file), sizeBytes: file.length });
    expect((await server.get(`/v1/models/${name}`)).body).toEqual(described);
    expect((await server.get(`/v1/models/${name}/versions`)).body.items).toEqual([described]);
    expect((await server.get('/v1/models')).body.items).toContainEqual(described);
  });

  test.each(STORED_TREES)('$name predicts and scores as it did', async ({ name, questions, predictions, answers }) => {
    expect(await server.predict(name, questions)).toEqual(roughly(predictions));
    const lines = questions.map(({ shop, staff }, id) => [id, shop?.toUpperCase(), staff].join());
    const { id: datasetId } = await server.upload(['id,shop,staff', ...lines].join('\n'));
    const { result } = await server.run({ type: 'score', model: name, datasetId });
    const { items } = (await server.get(`/v1/datasets/${result.datasetId}/rows`)).body;
    expect(items.map(({ prediction }) => prediction)).toEqual(roughly(answers.predictions));
  });
});

test.each([
  ['a removed route', ({ paths }) => delete paths['/v1/runs'], '/v1/runs'],
  ['a stricter scope', ({ paths }) => (paths['/v1/runs'].get['x-scope'] = 'admin'), 'scope'],
  ['a removed query parameter', ({ paths }) => paths['/v1/runs'].get.parameters.pop(), '/v1/runs'],
  ['a new required field', ({ components }) => components.schemas.ScoreRequest.required.push('keep'), 'keep'],
  ['a removed estimator', ({ components }) => components.schemas.Estimator.oneOf.pop(), 'estimator'],
  ['a tighter bound', ({ components }) => (components.schemas.AliasRequest.properties.version.maximum = 9), 'maximum'],
  ['another default', ({ components }) => (components.schemas.TrainRequest.properties.seed.default = 1), 'default'],
  ['a field that answers lose', ({ components }) => delete components.schemas.Job.properties.warnings, 'warnings'],
  ['a field that may become null', ({ components }) => (components.schemas.Job.properties.id.nullable = true), 'null'],
])('the check notices %s', (_, change, mention) => {
  const changed = readOpenApi();
  change(changed);
  expect(breakingChanges(readOpenApi(), changed).join()).toContain(mention);
});
