import Ajv from 'ajv';
import addFormats from 'ajv-formats';
import { createClient, rawBody, unwrap } from '../../src/clients/node/client.js';
import { operationsOf, readOpenApi } from '../support/openapi.js';
import { useServer } from '../support/server.js';
import { HOME_FEATURES, homes, SLOW_ESTIMATOR, toCsv } from '../support/tables.js';

const server = useServer({ ADMIN_API_KEY: 'the-admin-key-of-this-test' });
const document = readOpenApi();

/** OpenAPI 3.0 allows `nullable` without a type, and gives exclusive bounds as flags. */
function asJsonSchema(_, schema) {
  if (typeof schema?.exclusiveMinimum === 'boolean') schema = { ...schema, exclusiveMinimum: schema.minimum };
  if (typeof schema?.exclusiveMaximum === 'boolean') schema = { ...schema, exclusiveMaximum: schema.maximum };
  return schema?.nullable === true ? { anyOf: [{ type: 'null' }, { ...schema, nullable: undefined }] } : schema;
}

const ajv = addFormats(new Ajv({ strict: false }));
const { components, paths } = JSON.parse(JSON.stringify(document, asJsonSchema));
const called = new Set();

async function checkResponse({ schemaPath, request, response }) {
  const { responses, operationId } = paths[schemaPath][request.method.toLowerCase()];
  const { content } = responses[response.ok ? response.status : 'default'];
  const type = response.headers.get('content-type')?.split(';')[0];
  if (response.ok) called.add(operationId);
  expect(Object.keys(content ?? { undefined })).toContain(String(type));
  if (!type?.includes('json')) return;
  ajv.validate({ ...content[type].schema, components }, await response.clone().json());
  expect([operationId, ajv.errors]).toEqual([operationId, null]);
}

test('the generated client calls every route, and each answer is as openapi.yaml describes it', async () => {
  const client = createClient({ url: server.origin, key: server.key });
  client.use({ onResponse: checkResponse });
  const [get, post, put, remove] = ['GET', 'POST', 'PUT', 'DELETE'].map(
    (method) =>
      (route, path, { query, ...options } = {}) =>
        unwrap(client[method](route, { params: { path, query }, ...options })),
  );
  const [wait, asText] = [{ query: { wait: 100 } }, { parseAs: 'text' }];
  const file = { ...rawBody(new Blob([toCsv(homes(200))])), ...wait };
  const rows = homes(2, 5);

  const { id } = await post('/v1/datasets', {}, file);
  await put('/v1/datasets', {}, file);
  const spare = await put('/v1/datasets/{fileName}', { fileName: 'homes.csv' }, file);
  await remove('/v1/datasets/{id}', spare);
  for (const route of ['', '/rows']) await get(`/v1/datasets/{id}${route}`, { id });
  await get('/v1/datasets/{id}/profile', { id }, { query: { by: 'dear' } });
  await post('/v1/datasets/{id}/query', { id }, { body: { sql: 'SELECT avg(age) FROM data' } });
  await post('/v1/datasets/{id}/clean', { id }, { body: { dropNulls: true }, ...wait });
  await post('/v1/datasets/derive', {}, { body: { inputs: { homes: id }, sql: 'FROM homes' }, ...wait });

  const spec = { datasetId: id, features: HOME_FEATURES };
  const candidates = [{ estimator: { type: 'LogisticRegression' }, grid: { regParam: [0.01, 0.1] } }];
  const job = await post(
    '/v1/jobs',
    {},
    { body: { type: 'tune', ...spec, target: 'dear', model: 'dear', candidates }, ...wait },
  );
  await post(
    '/v1/jobs',
    {},
    { body: { type: 'train', ...spec, target: 'price', model: 'price', estimator: { type: 'GBTRegressor' } }, ...wait },
  );
  const endless = { candidates: [{ estimator: SLOW_ESTIMATOR }], validation: { folds: 20 } };
  await post(
    '/v1/jobs/{id}/cancel',
    await post('/v1/jobs', {}, { body: { type: 'tune', ...spec, target: 'band', ...endless } }),
  );
  for (const route of ['', '/leaderboard']) await get(`/v1/jobs/{id}${route}`, job);
  for (const route of ['events', 'report']) await get(`/v1/jobs/{id}/${route}`, job, asText);
  await get('/v1/datasets/{id}/report', { id }, asText);
  await get('/v1/runs/{id}', { id: job.result.runId });

  const model = { ref: 'dear', name: 'dear', version: 1, alias: 'production' };
  await put('/v1/models/{name}/aliases/{alias}', model, { body: { version: 1 } });
  for (const route of ['{ref}', '{name}/versions']) await get(`/v1/models/${route}`, model);
  await get('/v1/models/{ref}/onnx', model, asText);
  const { predictions } = await post('/v1/models/{ref}/predict', model, { body: { rows } });
  expect(predictions.map(({ prediction }) => prediction)).toEqual(rows.map(({ dear }) => dear));
  await post('/v1/models/{ref}/predict', model, {
    ...rawBody(new Blob([toCsv(rows)]), 'text/csv'),
    query: { format: 'csv' },
    ...asText,
  });
  await post('/v1/models/{ref}/invocations', model, { body: { instances: rows } });
  const inputs = HOME_FEATURES.map((name) => ({
    name,
    datatype: 'BYTES',
    shape: [2],
    data: rows.map((row) => row[name]),
  }));
  for (const route of ['/v2/models/{name}', '/v2/models/{name}/versions/{version}']) {
    await Promise.all([
      get(route, model),
      get(`${route}/ready`, model),
      post(`${route}/infer`, model, { body: { inputs } }),
    ]);
  }
  const { result } = await post('/v1/jobs', {}, { body: { type: 'score', model: 'dear', datasetId: id }, ...wait });
  expect(await get('/v1/datasets/{id}/download', { id: result.datasetId }, asText)).toMatch(/^prediction\n(Yes|No)\n/);
  await remove('/v1/keys/{id}', await post('/v1/keys', {}, { body: { name: 'test', scopes: ['read'] } }));

  for (const list of ['datasets', 'jobs', 'runs', 'models', 'keys', 'catalog']) await get(`/v1/${list}`);
  for (const route of ['/health/live', '/health/ready', '/v2', '/v2/health/live', '/v2/health/ready']) await get(route);
  await get('/metrics', {}, asText);
  await remove('/v1/models/{name}/aliases/{alias}', model);
  await remove('/v1/models/{ref}', model);
  await expect(get('/v1/models/{ref}', model)).rejects.toMatchObject({ status: 404, code: 'model_not_found' });
  await expect(get('/v2/models/{name}', model)).rejects.toThrow('no model');
  expect(
    operationsOf(document)
      .map(({ operationId }) => operationId)
      .filter((name) => !called.has(name)),
  ).toEqual([]);
});
