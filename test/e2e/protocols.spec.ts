import { parse } from 'csv-parse/sync';
import { expectProblem } from '../support/client.js';
import { useServer } from '../support/server.js';
import { homes, toCsv } from '../support/tables.js';

const server = useServer();
const NAMES = ['area', 'age', 'district', 'garden', 'sold', 'note'];
const NOTES = [
  'bright and quiet flat near the park',
  'needs a new roof and some love',
  'Просторная квартира с видом на реку',
];

const listings = (count, seed) =>
  homes(count, seed).map((home, at) => ({
    id: String(2n ** 60n + BigInt(at)),
    ...home,
    sold: `2021-${String(1 + (at % 12)).padStart(2, '0')}-${13 + (at % 15)}`,
    note: `${NOTES[home.area % 3]} number ${at}`,
  }));
const rows = listings(40, 2);
const near = (values) => values.map((value) => (typeof value === 'number' ? expect.closeTo(value, 9) : value));
const tensors = (given) =>
  NAMES.map((name) => ({ name, datatype: 'BYTES', shape: [given.length], data: given.map((row) => row[name]) }));
const infer = (json, path = 'band') => server.post(`/v2/models/${path}/infer`, json);
const sendCsv = (path, body, headers) =>
  server.request('POST', path, { body, headers: { 'content-type': 'text/csv', ...headers } });

beforeAll(async () => {
  const { id: datasetId } = await server.upload(toCsv(listings(600, 1)));
  const spec = { type: 'train', datasetId, features: NAMES };
  await server.run({ ...spec, target: 'band', model: 'band', estimator: { type: 'GBTClassifier' } });
  await server.run({
    ...spec,
    target: 'price',
    model: 'price',
    estimator: { type: 'LinearRegression', params: { regParam: 0.1 } },
  });
});

describe.each(['band', 'price'])('every way in gives the same answers for %s', (model) => {
  const invoke = async (json) => (await server.post(`/v1/models/${model}/invocations`, json)).body;
  let labels, shares;

  beforeAll(async () => {
    const answers = await server.predict(model, rows);
    labels = near(answers.map(({ prediction }) => prediction));
    shares = answers.map(({ probabilities = {} }) => near(Object.values(probabilities)));
  });

  test('CSV in and out', async () => {
    const { body, headers } = await sendCsv(`/v1/models/${model}/predict`, toCsv(rows), { accept: 'text/csv' });
    expect(headers.get('fitserve-model')).toBe(`${model}@1`);
    expect(parse(body, { from: 2, cast: true })).toEqual(labels.map((label, at) => [label, ...shares[at]]));
  });

  test('other spellings of the same values', async () => {
    const respell = (row) => ({
      ...row,
      area: `${row.area}.0`,
      garden: row.garden ? 'TRUE' : 'false',
      sold: row.sold.split('-').reverse().join('.'),
    });
    expect((await server.predict(model, rows.map(respell))).map(({ prediction }) => prediction)).toEqual(labels);
  });

  test('a body large enough to go to another process', async () => {
    const answers = await server.predict(model, Array(50).fill(rows).flat());
    expect(answers.map(({ prediction }) => prediction)).toEqual(Array(50).fill(labels).flat());
  });

  test('MLflow', async () => {
    const expected = { predictions: labels, model: { name: model, version: 1 } };
    const columns = Object.keys(rows[0]);
    expect(await invoke({ dataframe_records: rows })).toEqual(expected);
    expect(
      await invoke({ dataframe_split: { columns, index: rows.map((_, at) => at), data: rows.map(Object.values) } }),
    ).toEqual(expected);
    expect(await invoke({ instances: rows })).toEqual(expected);
    expect(await invoke({ instances: rows.map((row) => NAMES.map((name) => row[name])) })).toEqual(expected);
    expect(
      await invoke({ inputs: Object.fromEntries(NAMES.map((name) => [name, rows.map((row) => row[name])])) }),
    ).toEqual(expected);
    expect((await sendCsv(`/v1/models/${model}/invocations`, toCsv(rows))).body).toEqual(expected);
  });

  test('Open Inference', async () => {
    const { body } = await infer({ id: 'mine', inputs: tensors(rows).reverse() }, `${model}/versions/1`);
    expect(body).toMatchObject({ model_name: model, model_version: '1', id: 'mine' });
    expect(body.outputs.flatMap(({ data }) => data)).toEqual([...labels, ...shares.flat()]);
  });

  test.each(['', 'types=*:text'])('a score job on an upload with %j', async (options) => {
    const { id: datasetId } = await server.upload(toCsv(rows), options);
    const { result } = await server.run({
      type: 'score',
      model,
      datasetId,
      keep: ['id'],
      probabilities: model === 'band',
    });
    const { items } = (await server.get(`/v1/datasets/${result.datasetId}/rows`)).body;
    expect(items.map(Object.values)).toEqual(rows.map(({ id }, at) => [id, labels[at], ...shares[at]]));
  });
});

describe('Open Inference', () => {
  test('describes the server and a model', async () => {
    expect((await server.get('/v2')).body).toMatchObject({ name: 'fitserve' });
    expect((await server.get('/v2/health/live')).body).toEqual({ live: true });
    expect((await server.get('/v2/health/ready')).body).toEqual({ ready: true });
    expect((await server.get('/v2/models/band/versions/1/ready')).body).toEqual({ name: 'band', ready: true });
    const { inputs, outputs, versions, parameters } = (await server.get('/v2/models/band')).body;
    expect(inputs.map(({ name, datatype }) => `${name} ${datatype}`)).toEqual([
      'area INT64',
      'age FP64',
      'district BYTES',
      'garden BOOL',
      'sold BYTES',
      'note BYTES',
    ]);
    expect(outputs).toEqual([
      { name: 'prediction', datatype: 'BYTES', shape: [-1] },
      { name: 'probabilities', datatype: 'FP64', shape: [-1, 3] },
    ]);
    expect([versions, JSON.parse(parameters.classes)]).toEqual([['1'], ['high', 'low', 'middle']]);
  });

  test('takes binary tensors and nested data, and gives the outputs asked for', async () => {
    const text = (value) =>
      Buffer.concat([Buffer.from(Uint32Array.of(Buffer.byteLength(value)).buffer), Buffer.from(value)]);
    const column = (name) => rows.map((row) => row[name]);
    const binary = {
      area: ['INT64', Buffer.from(BigInt64Array.from(column('area'), BigInt).buffer)],
      age: ['FP64', Buffer.from(Float64Array.from(column('age'), (age) => age ?? NaN).buffer)],
      garden: ['BOOL', Buffer.from(column('garden').map(Number))],
      note: ['BYTES', Buffer.concat(column('note').map(text))],
    };
    const inputs = tensors(rows).map(({ name, data, datatype }) => ({
      name,
      shape: [rows.length, 1],
      ...(binary[name]
        ? { datatype: binary[name][0], parameters: { binary_data_size: binary[name][1].length } }
        : { datatype, data: data.map((value) => [value]) }),
    }));
    const json = Buffer.from(JSON.stringify({ inputs, outputs: [{ name: 'probabilities' }] }));
    const body = Buffer.concat([json, ...Object.values(binary).map(([, data]) => data)]);
    const answer = await server.request('POST', '/v2/models/band/infer', {
      body,
      headers: { 'inference-header-content-length': json.length },
    });
    expect(answer.body.outputs).toEqual((await infer({ inputs: tensors(rows) })).body.outputs.slice(1));
  });

  test.each([
    [{ inputs: tensors(rows).slice(1) }, 'lacks the column "area"'],
    [{ inputs: tensors(rows).with(1, tensors(rows.slice(1))[1]) }, '"age" has 39 values'],
    [{ inputs: tensors(rows).map((input) => ({ ...input, shape: [20, 2] })) }, 'shape [20,2]'],
    [{ inputs: tensors([{ ...rows[0], area: 'big' }]) }, 'Row 1, column "area"'],
    [{ inputs: tensors(rows), outputs: [{ name: 'predict' }] }, 'Did you mean "prediction"'],
    [{ rows }, 'inputs'],
  ])('answers a mistake in its own shape (%#)', async (json, mention) => {
    const { status, body } = await infer(json);
    expect([status, body]).toEqual([400, { error: expect.stringContaining(mention) }]);
  });

  test('knows no other model', async () => {
    expect(await server.get('/v2/models/band/versions/2/ready')).toMatchObject({
      status: 404,
      body: { error: expect.stringContaining('band@2') },
    });
  });
});

test("Python's bare NaN is a missing value, and the same letters in a string are not touched", async () => {
  const row = { ...rows[0], age: null, note: 'a "NaN" note' };
  const body = JSON.stringify({ instances: [row] }).replace('"age":null', '"age":NaN');
  const [{ prediction }] = await server.predict('price', [row]);
  expect((await server.request('POST', '/v1/models/price/invocations', { body })).body.predictions).toEqual([
    prediction,
  ]);
});

test('MLflow names a mistake', async () => {
  const invoke = (json) => server.post('/v1/models/band/invocations', json);
  expectProblem(await invoke({ rows }), 422, 'invalid_body', 'dataframe_records');
  expectProblem(
    await invoke({ dataframe_split: { columns: NAMES, data: [[1, 2]] } }),
    422,
    'invalid_body',
    'Row 1',
    '6 values',
  );
});

test('a bad request fails none of those that come with it', async () => {
  const send = (row) => server.post('/v1/models/price/predict', { rows: [row] });
  const answers = await Promise.all(rows.map((row, at) => send(at % 2 ? { ...row, area: 1e308 } : row)));
  expect(answers.map(({ status }) => status)).toEqual(rows.map((_, at) => (at % 2 ? 422 : 200)));
});
