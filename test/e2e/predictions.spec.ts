import { expectProblem } from '../support/client.js';
import { useServer } from '../support/server.js';
import { HOME_FEATURES, homes, toCsv } from '../support/tables.js';

const server = useServer({ MODEL_CACHE_MB: '1' });
const home = { area: 80, age: 12.5, district: 'old town', garden: true };
const send = (json) => server.post('/v1/models/price/predict', json);
const sendText = (body, type = 'text/csv') =>
  server.request('POST', '/v1/models/price/predict', { body, headers: { 'content-type': type } });
let expected;

beforeAll(async () => {
  const { id } = await server.upload(toCsv(homes(300)));
  const spec = { type: 'train', datasetId: id, target: 'price', features: HOME_FEATURES };
  await server.run({ ...spec, model: 'price', estimator: { type: 'LinearRegression' } });
  await server.run({ ...spec, model: 'other', estimator: { type: 'GBTRegressor' } });
  expected = await server.predict('price', [home]);
});

test.each([
  ['as strings', { area: '80', age: ' 12.5', district: 'old town ', garden: 'TRUE' }],
  [
    'with extra keys, in another order',
    { note: { any: 'thing' }, garden: true, district: 'old town', age: 12.5, area: 80 },
  ],
  ['with spaces around the names', { 'area ': 80, ' age': 12.5, district: 'old town', garden: true }],
])('a row %s gives the same answer', async (_, row) => {
  expect(await server.predict('price', [row])).toEqual(expected);
});

test('null, an empty string and NA are all missing', async () => {
  const [first, ...others] = await server.predict(
    'price',
    [null, '', 'NA'].map((age) => ({ ...home, age })),
  );
  expect(others).toEqual([first, first]);
  expect([first]).not.toEqual(expected);
});

test.each([
  ['plain', toCsv([home]), 'text/csv'],
  ["under curl's default content type", toCsv([home]), 'application/x-www-form-urlencoded'],
  ['from a European spreadsheet', '\ufeffgarden;area;age;district\r\nTRUE;80;12,5;old town\r\n', 'text/csv'],
])('CSV that is %s gives the same answer', async (_, body, type) => {
  expect((await sendText(body, type)).body.predictions).toEqual(expected);
});

test('a CSV row with every value missing still gets its answer', async () => {
  const empty = { area: null, age: null, district: null, garden: null };
  expect((await sendText(toCsv([home, empty, home]))).body.predictions).toEqual(
    await server.predict('price', [home, empty, home]),
  );
});

test('models that push each other out of the cache keep answering', async () => {
  const other = await server.predict('other', [home]);
  const refs = Array.from({ length: 40 }, (_, at) => (at % 2 ? 'other' : 'price'));
  const answers = await Promise.all(refs.map((ref) => server.predict(ref, [home])));
  expect(answers).toEqual(refs.map((ref) => (ref === 'other' ? other : expected)));
});

test('names that are special in JavaScript are ordinary columns and classes', async () => {
  const lines = Array.from({ length: 40 }, (_, at) => `${at},${at % 3},${at < 20 ? '__proto__' : 'toString'}`);
  const { id } = await server.upload(['__proto__,constructor,label', ...lines].join('\n'));
  await server.run({
    type: 'train',
    datasetId: id,
    target: 'label',
    model: 'odd',
    estimator: { type: 'DecisionTreeClassifier' },
  });
  const [answer] = await server.predict('odd', [JSON.parse('{"__proto__": 3, "constructor": 1}')]);
  expect(JSON.stringify(answer)).toBe('{"prediction":"__proto__","probabilities":{"__proto__":1,"toString":0}}');
  expectProblem(
    await server.post('/v1/models/odd/predict', { rows: [{}] }),
    422,
    'missing_column',
    '"__proto__", "constructor"',
  );
});

describe('a bad request names its cause', () => {
  test('a row without a needed column', async () => {
    expectProblem(
      await send({ rows: [home, { ...home, age: undefined, Age: 3 }] }),
      422,
      'missing_column',
      'Row 2',
      '"age"',
      '"Age"',
    );
    expectProblem(await sendText('area,district,garden\n80,hills,true\n'), 422, 'missing_column', 'header', '"age"');
  });

  test.each([['big'], [{ m2: 80 }], [true]])('the unreadable value %j', async (area) => {
    expectProblem(await send({ rows: [{ ...home, area }] }), 422, 'invalid_value', 'Row 1', '"area"');
  });

  test.each([[home], [[home]], [{ rows: [[80, 12]] }], [{ rows: [null] }]])('the body %j', async (body) => {
    expectProblem(await send(body), 422, 'invalid_body', '"column": value');
  });

  test('a value so large that the answer overflows', async () => {
    expectProblem(await send({ rows: [home, { ...home, area: 1e308 }] }), 422, 'value_out_of_range', 'Row 2');
  });

  test('too many rows or bytes', async () => {
    expectProblem(await send({ rows: Array(10_001).fill(home) }), 413, 'too_many_rows', '10000');
    expectProblem(await sendText('x'.repeat(17 * 2 ** 20)), 413, 'body_too_large', '16 MB');
  });

  test.each(['nothing', 'price@0', '%00'])('the model %s', async (ref) => {
    expectProblem(await server.post(`/v1/models/${ref}/predict`, { rows: [home] }), 404, 'model_not_found');
  });
});
