import { gzipSync } from 'node:zlib';
import { eventually, expectProblem } from '../support/client.js';
import { useServer } from '../support/server.js';
import { HOME_FEATURES, homes, SLOW_ESTIMATOR, toCsv } from '../support/tables.js';

const server = useServer({ TABLE_MEMORY_MB: '600' });
const rows = homes(300);
let dataset, path;
const query = (sql) => server.post(`${path}/query`, { sql });
const derive = (sql, inputs = { homes: dataset.id }) =>
  server.post('/v1/datasets/derive?wait=100', { name: 'made', inputs, sql });
const rowsOf = async ({ id }) => (await server.get(`/v1/datasets/${id}/rows?limit=1000`)).body.items;

beforeAll(async () => {
  dataset = await server.upload(gzipSync(toCsv(rows)), `name=${encodeURIComponent('häuser "2024".csv.gz')}`);
  path = `/v1/datasets/${dataset.id}`;
});

test('rows come in file order, page by page', async () => {
  const paged = [];
  for (let cursor = '0'; cursor !== null;) {
    const { body } = await server.get(`${path}/rows?limit=128&cursor=${cursor}`);
    paged.push(...body.items);
    cursor = body.nextCursor;
  }
  expect(paged).toEqual(rows);
  expectProblem(await server.get(`${path}/rows?limit=1001`), 400, 'invalid_query', 'limit');
});

test('cells that were asked for as text come back as written', async () => {
  const texts = await server.upload('a,b,c\n1,"",NA\n007,3,true\n', 'types=*:text&header=true');
  expect(await rowsOf(texts)).toEqual([
    { a: '1', b: '', c: 'NA' },
    { a: '007', b: '3', c: 'true' },
  ]);
});

test('the profile gives statistics overall and by class', async () => {
  const { body } = await server.get(`${path}/profile?by=dear&columns=a*,price`);
  const meanArea = (some) => some.reduce((sum, { area }) => sum + area, 0) / some.length;
  expect(body.correlation.columns).toEqual(['area', 'age', 'price']);
  expect(body.columns[0].mean).toBeCloseTo(meanArea(rows), 10);
  expect(body.groups.map(({ value }) => value).sort()).toEqual(['No', 'Yes']);
  for (const { value, columns } of body.groups) {
    expect(columns[0].mean).toBeCloseTo(meanArea(rows.filter(({ dear }) => dear === value)), 10);
  }
  expectProblem(await server.get(`${path}/profile?by=deer`), 422, 'unknown_column', 'Did you mean "dear"?');
});

test('cleaning makes a new dataset that says what was removed', async () => {
  const { status, body } = await server.post(`${path}/clean?wait=100`, { dropNulls: true, where: 'area >= 100' });
  const complete = rows.filter((row) => !Object.values(row).includes(null));
  const large = complete.filter(({ area }) => area >= 100);
  expect([status, body.status, body.rowCount]).toEqual([202, 'ready', large.length]);
  expect(body.lineage).toMatchObject({
    operation: 'clean',
    parents: [dataset.id],
    steps: [
      { step: 'dropNulls', removed: rows.length - complete.length },
      { step: 'where', removed: complete.length - large.length },
    ],
  });
  expect(await rowsOf(body)).toEqual(large);
  expectProblem(
    await server.post(`${path}/clean`, { dropNull: true }),
    422,
    'invalid_body',
    'Did you mean "dropNulls"?',
  );
  expectProblem(await server.post(`${path}/clean`, { select: ['aera'] }), 422, 'unknown_column', '"area"');
});

test('a model trained on a join reads rows as the uploaded files spelled them', async () => {
  const taxes = await server.upload('district;tax\nharbour;1,5\ncentre;2,25\nhills;0,5\nold town;1,75\n');
  const inputs = { homes: dataset.id, taxes: taxes.id };
  const sql = 'SELECT area, tax, price FROM homes JOIN taxes USING (district) ORDER BY ALL';
  const { body } = await derive(sql, inputs);
  expect(body).toMatchObject({ name: 'made', rowCount: rows.filter(({ district }) => district).length, dialect: null });
  expect(body.lineage).toEqual({ operation: 'derive', parents: [dataset.id, taxes.id], inputs, sql });

  await server.run({
    type: 'train',
    datasetId: body.id,
    target: 'price',
    model: 'taxed',
    estimator: { type: 'LinearRegression' },
  });
  for (const { id } of [body, taxes]) expect((await server.request('DELETE', `/v1/datasets/${id}`)).status).toBe(204);
  expectProblem(await server.get(`/v1/datasets/${body.id}/rows`), 404, 'dataset_not_found');
  const [spelled, plain] = await server.predict(
    'taxed',
    ['2,250', 2.25].map((tax) => ({ area: 90, tax })),
  );
  expect(spelled).toEqual(plain);
});

test('SQL that is wrong fails the derived dataset with the cause', async () => {
  const { body } = await derive('SELECT aera FROM homes');
  expect(body).toMatchObject({
    status: 'failed',
    error: { code: 'invalid_sql', message: expect.stringContaining('"area"') },
  });
  expectProblem(await server.get(`/v1/datasets/${body.id}/profile`), 409, 'dataset_failed', 'aera');
  expectProblem(await derive('SELECT 1', { 'my table': dataset.id }), 422, 'invalid_body', '"my table"');
});

test('a query answers rows', async () => {
  const { body } = await query('SELECT dear, count(*) AS homes FROM data GROUP BY 1 ORDER BY 1');
  const count = (dear) => ({ dear, homes: rows.filter((row) => row.dear === dear).length });
  expect(body).toEqual({ columns: ['dear', 'homes'], items: [count('No'), count('Yes')] });
});

test('a statement that is no SELECT is refused', async () => {
  expectProblem(await query('DELETE FROM data'), 422, 'sql_not_allowed', 'one SELECT');
  expect((await query('SELECT count(*) AS n FROM data')).body.items).toEqual([{ n: 300 }]);
});

test('SQL that builds huge strings is stopped at the memory limit', async () => {
  const { body } = await derive("SELECT sum(length(repeat('x', 100000000 + area))) FROM (FROM homes LIMIT 20)");
  expect(body.error).toMatchObject({ code: 'memory_limit' });
});

test.each(['csv', 'parquet'])('a %s download uploads as the same rows', async (format) => {
  const { headers, body } = await server.get(`${path}/download?format=${format}`);
  expect(headers.get('content-disposition')).toContain(`\\"2024\\".${format}"`);
  expect(await rowsOf(await server.upload(body))).toEqual(rows);
});

test('a dataset cannot be deleted under a job', async () => {
  const { id: datasetId } = await server.upload(toCsv(homes(4000)));
  const remove = () => server.request('DELETE', `/v1/datasets/${datasetId}`);
  const { body: job } = await server.post('/v1/jobs', {
    type: 'train',
    datasetId,
    target: 'band',
    features: HOME_FEATURES,
    estimator: SLOW_ESTIMATOR,
  });
  expectProblem(await remove(), 409, 'dataset_in_use', job.id);
  await server.post(`/v1/jobs/${job.id}/cancel`);
  expect((await remove()).status).toBe(204);
});

test('deleting a dataset that is being made cancels its job', async () => {
  const sql = 'SELECT sum(hash(range)) FROM range(1000000000000)';
  const { body } = await server.post('/v1/datasets/derive', { inputs: { homes: dataset.id }, sql });
  await eventually(async () => (await server.get(`/v1/jobs/${body.jobId}`)).body.status === 'running');
  expect((await server.request('DELETE', `/v1/datasets/${body.id}`)).status).toBe(204);
  expect((await server.get(`/v1/jobs/${body.jobId}`)).body.status).toBe('cancelled');
});
