// Records the upgrade fixture: what this build stores and answers. test/e2e/upgrades.spec.ts checks later builds
// against it.
// Usage: node scripts/record-release.js
// The output, test/fixtures/releases/VERSION, must never be changed afterwards.
import { cpSync, mkdirSync, mkdtempSync, openAsBlob, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { call, startProcess } from '../bench/server.js';
import { packageFile, VERSION } from '../dist/server/platform/host/package-files.js';

const folder = packageFile(`test/fixtures/releases/${VERSION}`);
const settings = {
  DATA_DIR: mkdtempSync(join(tmpdir(), 'fitserve-release-')),
  ADMIN_API_KEY: 'only-for-this-recording',
};

async function makeAndRecord(api) {
  const upload = await api(
    '/v1/datasets?wait=60&name=pumps',
    await openAsBlob(packageFile('examples/synthetic-pumps.csv')),
  );
  const sql = `SELECT *, DATE '2020-01-01' + (hours // 24)::INTEGER AS serviced, 'made by ' || maker || ' and run for ' || hours || ' hours' AS note FROM pumps LIMIT 120`;
  const { id: datasetId } = await api('/v1/datasets/derive?wait=60', { inputs: { pumps: upload.id }, sql });
  const note = {
    columns: ['note'],
    stages: [{ type: 'RegexTokenizer' }, { type: 'CountVectorizer', params: { vocabSize: 8 } }, { type: 'IDF' }],
  };
  const candidates = [{ estimator: { type: 'LogisticRegression' }, grid: { regParam: [0.01, 0.1] } }];
  const search = {
    type: 'tune',
    datasetId,
    target: 'failed',
    model: 'failures',
    features: ['vibration', 'fluid', 'serviced', note],
    candidates,
  };
  const fit = {
    type: 'train',
    datasetId,
    target: 'temperature',
    model: 'heat',
    ignore: ['note'],
    estimator: { type: 'GBTRegressor', params: { maxIter: 3 } },
  };
  const jobs = [];
  for (const spec of [
    search,
    fit,
    { ...fit, seed: 2 },
    { type: 'score', datasetId, model: 'failures', keep: ['hours'] },
  ])
    jobs.push(await api('/v1/jobs?wait=60', spec));
  await api('/v1/models/heat/aliases/production', { version: 1 }, 'PUT');

  const { items: rows } = await api(`/v1/datasets/${datasetId}/rows?limit=5`);
  const datasets = [upload.id, datasetId, jobs[3].result.datasetId].map((id) => `/v1/datasets/${id}`);
  const reads = [
    ...datasets,
    ...datasets.map((path) => `${path}/rows?limit=3`),
    ...jobs.map(({ id }) => `/v1/jobs/${id}`),
    `/v1/runs?jobId=${jobs[0].id}`,
    '/v1/models/failures',
    '/v1/models/heat/versions',
  ];
  const calls = [
    ...reads.map((path) => ({ path })),
    ...['failures', 'heat', 'heat@2'].map((ref) => ({ path: `/v1/models/${ref}/predict`, body: { rows } })),
  ];
  for (const one of calls) one.answer = await api(one.path, one.body);
  return {
    calls,
    specs: [search, fit],
    key: (await api('/v1/keys', { name: 'recorded', scopes: ['read', 'write', 'predict'] })).key,
  };
}

/** Dumps the database as SQL: the migrations, then an INSERT for every row. */
async function dumpDatabase() {
  const read = (path) => readFileSync(join(settings.DATA_DIR, path), 'utf8');
  const database = new pg.Client({
    host: '127.0.0.1',
    port: read('postgres/postmaster.pid').split('\n')[3],
    user: 'fitserve',
    password: read('postgres.password'),
    database: 'postgres',
  });
  await database.connect();
  const migrations = readdirSync(packageFile('prisma/migrations'))
    .filter((name) => /^\d/.test(name))
    .sort();
  const { rows: ledger } = await database.query(
    `SELECT format('%I %s', attname, format_type(atttypid, atttypmod)) AS line FROM pg_attribute WHERE attrelid = '_prisma_migrations'::regclass AND attnum > 0`,
  );
  const statements = [
    ...migrations.map((name) => readFileSync(packageFile(`prisma/migrations/${name}/migration.sql`), 'utf8')),
    `CREATE TABLE _prisma_migrations (${ledger.map(({ line }) => line).join(', ')});`,
    '-- Foreign keys are not checked, so the tables can be filled in any order.\nSET session_replication_role = replica;',
  ];
  for (const { tablename: table } of (
    await database.query(`SELECT tablename FROM pg_tables WHERE schemaname = 'public' ORDER BY 1`)
  ).rows) {
    const { rows } = await database.query(`SELECT quote_literal(t::text) AS literal FROM ${table} t`);
    statements.push(...rows.map(({ literal }) => `INSERT INTO ${table} SELECT (${literal}::${table}).*;`));
  }
  await database.end();
  return `${statements.join('\n')}\n`;
}

async function withApi(args, work) {
  const { origin, stop } = await startProcess(args, settings);
  return work((path, body, method) => call(origin + path, body, { method, key: settings.ADMIN_API_KEY })).finally(stop);
}

mkdirSync(folder);
const recorded = await withApi([], makeAndRecord);
// Only the api role runs here, so the fixture holds a job that is still queued.
await withApi(['api'], async (api) => {
  recorded.queuedJobId = (await api('/v1/jobs', { ...recorded.specs[1], model: 'late' })).id;
  writeFileSync(join(folder, 'database.sql'), await dumpDatabase());
});
writeFileSync(join(folder, 'recorded.json'), `${JSON.stringify(recorded)}\n`);
cpSync(join(settings.DATA_DIR, 'objects'), join(folder, 'objects'), { recursive: true });
cpSync(packageFile('openapi.yaml'), join(folder, 'openapi.yaml'));
rmSync(settings.DATA_DIR, { recursive: true });
