import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { breakingChanges } from '../support/compatibility.js';
import { readOpenApi } from '../support/openapi.js';
import { EmbeddedServer, ROOT, useServer } from '../support/server.js';

const RELEASES = 'test/fixtures/releases';
/** Only its PostgreSQL is used. */
const host = useServer();

async function runSql(url, sql) {
  const database = new pg.Client(url);
  await database.connect();
  await database.query(sql).finally(() => database.end());
}

/** A later runtime may round differently. */
const roughly = (answer) =>
  JSON.parse(JSON.stringify(answer), (_, value) => (typeof value === 'number' ? expect.closeTo(value, 9) : value));

describe.each(readdirSync(join(ROOT, RELEASES)))('since %s', (release) => {
  const pathOf = (name) => join(ROOT, RELEASES, release, name);

  test('the API has changed only compatibly', () => {
    expect(breakingChanges(readOpenApi(`${RELEASES}/${release}/openapi.yaml`), readOpenApi())).toEqual([]);
  });

  test('what was stored opens whole, and answers as it did', async () => {
    const name = `release_${release.replace(/\W/g, '_')}`;
    const url = new URL(name, host.databaseUrl()).href;
    await runSql(host.databaseUrl(), `CREATE DATABASE ${name}`);
    await runSql(url, readFileSync(pathOf('database.sql'), 'utf8'));
    const server = new EmbeddedServer({ DATABASE_URL: url, ADMIN_API_KEY: 'another-key-than-before' });
    cpSync(pathOf('objects'), join(server.folder, 'all/objects'), { recursive: true });
    const { calls, specs, key, queuedJobId } = JSON.parse(readFileSync(pathOf('recorded.json'), 'utf8'));
    await server.start();
    try {
      const client = server.as(key);
      for (const { path, body, answer } of calls)
        expect((await (body ? client.post(path, body) : client.get(path))).body).toMatchObject(roughly(answer));
      expect((await client.get(`/v1/jobs/${queuedJobId}?wait=100`)).body.status).toBe('succeeded');
      for (const spec of specs) expect((await client.run(spec)).result.model.version).toBeGreaterThan(1);
    } finally {
      await server.remove();
    }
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
