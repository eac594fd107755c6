import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { expectProblem } from '../support/client.js';
import { useServer } from '../support/server.js';
import { HOME_FEATURES, homes, toCsv } from '../support/tables.js';

const server = useServer({
  MAX_UPLOAD_MB: '1',
  MAX_UNPACKED_MB: '2',
  MAX_COLUMNS: '8',
  MAX_CELL_KB: '1',
  MAX_BODY_MB: '1',
  MAX_JSON_DEPTH: '10',
  MAX_PREDICT_ROWS: '5',
  MAX_EXPRESSION_DEPTH: '5',
  MAX_TRIALS: '3',
  MAX_CLASSES: '3',
  MAX_MODEL_MB: '1',
  RUNNER_MEMORY_MB: '500',
});
const submit = (more) => server.post('/v1/jobs?wait=100', { ...spec, ...more });
const expectFailure = ({ body }, code, setting) =>
  expect(body).toMatchObject({ status: 'failed', error: { code, message: expect.stringContaining(setting) } });
let spec;

beforeAll(async () => {
  const { id: datasetId } = await server.upload(toCsv(homes(4000)));
  spec = {
    type: 'train',
    datasetId,
    target: 'band',
    features: HOME_FEATURES,
    model: 'band',
    estimator: { type: 'DecisionTreeClassifier' },
  };
  await server.run(spec);
});

test('the size of an upload, whether it is announced or not', async () => {
  const content = Buffer.from(`a\n${'1\n'.repeat(530_000)}`);
  expectProblem(await server.postFile(content), 413, 'upload_too_large', '1 MB (MAX_UPLOAD_MB)');
  expectProblem(
    await server.request('POST', '/v1/datasets', { body: Readable.from([content]) }),
    413,
    'upload_too_large',
  );
});

test.each([
  ['MAX_UNPACKED_MB', 'file_too_large', gzipSync(`a\n${'1\n'.repeat(2 ** 21)}`)],
  ['MAX_COLUMNS', 'too_many_columns', 'a,b,c,d,e,f,g,h,i\n1,2,3,4,5,6,7,8,9\n'],
  ['MAX_CELL_KB', 'cell_too_long', `a,b\n1,x\n2,${'y'.repeat(1025)}\n`],
])('%s in a file', async (setting, code, content) => {
  expectFailure(await server.postFile(content), code, setting);
});

test('the size, depth, rows and cells of a prediction body', async () => {
  const send = (rows) => server.post('/v1/models/band/predict', { rows });
  expectProblem(await send(['x'.repeat(2 ** 20)]), 413, 'body_too_large', 'MAX_BODY_MB', 'score');
  expectProblem(await send(JSON.parse(`${'['.repeat(10)}${']'.repeat(10)}`)), 400, 'json_too_deep', 'MAX_JSON_DEPTH');
  expectProblem(await send(homes(6)), 413, 'too_many_rows', 'MAX_PREDICT_ROWS', 'score');
  expectProblem(await send([{ ...homes(1)[0], district: 'x'.repeat(1025) }]), 422, 'cell_too_long', 'MAX_CELL_KB');
  expect((await send([{ ...homes(1)[0], district: '\\"[['.repeat(20) }])).status).toBe(200);
});

test('the expressions, trials and classes of a job', async () => {
  expectProblem(
    await submit({ derived: { deep: '((((((area))))))' } }),
    422,
    'invalid_expression',
    'MAX_EXPRESSION_DEPTH',
  );
  const candidates = [{ estimator: spec.estimator, grid: { maxDepth: [1, 2, 3, 4] } }];
  expectProblem(await submit({ type: 'tune', estimator: undefined, candidates }), 422, 'grid_too_large', 'MAX_TRIALS');
  expect((await submit({ target: 'district', features: ['area'] })).body.detail).toContain('MAX_CLASSES');
});

test('the size of a model', async () => {
  const estimator = {
    type: 'RandomForestRegressor',
    params: { numTrees: 40, maxDepth: 25, maxBins: 255, featureSubsetStrategy: 'all' },
  };
  expectFailure(await submit({ target: 'price', estimator }), 'model_too_large', 'MAX_MODEL_MB');
});

test("a runner's memory", async () => {
  const estimator = { type: 'MultilayerPerceptronClassifier', params: { hiddenLayers: [2000, 2000] } };
  expectFailure(await submit({ estimator }), 'memory_limit', 'RUNNER_MEMORY_MB');
  await server.run(spec);
});

// On a server of its own, so that no other test's job can run out of time on a busy machine.
describe('with little room for jobs', () => {
  const strict = useServer({ MAX_QUEUED_JOBS: '2' });

  test('the number of open jobs, and the time of each', async () => {
    const { id: datasetId } = await strict.upload(toCsv(homes(4000)));
    const candidates = [
      { estimator: { type: 'MultilayerPerceptronClassifier', params: { solver: 'adam', maxIter: 10_000, tol: 0 } } },
    ];
    const slow = { ...spec, datasetId, type: 'tune', estimator: undefined, candidates, validation: { folds: 100 } };
    const [first, second] = [await strict.post('/v1/jobs', slow), await strict.post('/v1/jobs', slow)];
    expectProblem(await strict.post('/v1/jobs', slow), 429, 'too_many_jobs', 'MAX_QUEUED_JOBS');
    for (const { body } of [first, second]) await strict.post(`/v1/jobs/${body.id}/cancel`);

    // The time limit is set only now, so that neither the upload nor the jobs above can run into it.
    strict.settings.MAX_JOB_SECONDS = '1';
    await strict.restart();
    expectFailure(await strict.post('/v1/jobs?wait=100', slow), 'time_limit', 'MAX_JOB_SECONDS');
  });
});
