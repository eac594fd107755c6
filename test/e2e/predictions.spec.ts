import { gzipSync } from 'node:zlib';
import { expectProblem } from '../support/client.js';
import { useServer } from '../support/server.js';
import { parquet, xlsx, zip } from '../support/table-formats.js';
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

test('a CSV row whose values are all NA gets its answer', async () => {
  const empty = { area: null, age: null, district: null, garden: null };
  expect((await sendText(toCsv([home, { ...empty, area: 'NA' }, home]))).body.predictions).toEqual(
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

describe('values that are unlike the training rows', () => {
  const odd = { area: 80_000, age: 12.5, district: 'moon', garden: null };
  const CODES = 'out_of_range, unexpected_missing, unseen_category';
  const tensorsOf = (row) => ({
    inputs: Object.entries(row).map(([name, value]) => ({ name, datatype: 'BYTES', shape: [1], data: [value] })),
  });
  const ROUTES = [
    ['/v1/models/price/predict?', (row) => ({ rows: [row] })],
    ['/v1/models/price/predict?format=csv&', (row) => ({ rows: [row] })],
    // A sidecar answers a body of this size, in chunks.
    ['/v1/models/price/predict?', (row) => ({ rows: [...Array(3000).fill(home), row] })],
    ['/v1/models/price/invocations?', (row) => ({ dataframe_records: [row] })],
    ['/v2/models/price/infer?', (row) => ({ id: '1', ...tensorsOf(row) })],
  ];

  test.each(ROUTES)('%s matches spellings, flags the rest, and refuses it if strict', async (path, bodyOf) => {
    const respelled = await server.post(`${path}strict=true`, bodyOf({ ...home, district: 'Old\u00a0Town' }));
    expect(respelled.body).toEqual((await server.post(path, bodyOf(home))).body);
    expect([respelled.status, respelled.headers.get('fitserve-warnings'), respelled.body.warnings]).toEqual([
      200,
      null,
      undefined,
    ]);
    const flagged = await server.post(path, bodyOf(odd));
    expect([flagged.status, flagged.headers.get('fitserve-warnings')]).toEqual([200, CODES]);
    const { status, body } = await server.post(`${path}strict=true`, bodyOf(odd));
    expect([status, body.detail ?? body.error]).toEqual([422, expect.stringMatching(/"area".*80000.*"district"/)]);
  });

  test('callers who share a run each get their own warnings', async () => {
    const bodies = Array.from({ length: 12 }, (_, at) => [
      ...Array(at).fill(home),
      { ...home, district: at % 2 ? `d${at}` : 'hills' },
    ]);
    const answers = await Promise.all(bodies.map((rows, at) => (at % 3 ? send({ rows }) : sendText(toCsv(rows)))));
    const warningAt = (at) => ({
      code: 'unseen_category',
      column: 'district',
      rows: [at + 1],
      message: expect.stringContaining(`"d${at}"`),
    });
    expect(answers.map(({ body }) => body.warnings)).toEqual(
      bodies.map((_, at) => (at % 2 ? [warningAt(at)] : undefined)),
    );
  });

  test('they are counted in /metrics, also when refused', async () => {
    await server.post('/v1/models/other/predict', { rows: [odd, odd] });
    expectProblem(await server.post('/v1/models/other/predict?strict=true', { rows: [odd] }), 422, 'out_of_range');
    expect(String((await server.get('/metrics')).body)).toContain(
      'fitserve_prediction_warnings_total{model="other",code="unseen_category"} 3',
    );
  });

  test('a misspelled strict is refused', async () => {
    expectProblem(await server.post('/v1/models/price/predict?strict=ture', { rows: [home] }), 400, 'invalid_query');
  });

  test('a version lists what it knows, and lists of versions do not', async () => {
    const { inputs } = (await server.get('/v1/models/price')).body;
    expect(inputs).toContainEqual({
      name: 'district',
      type: 'category',
      values: ['centre', 'harbour', 'hills', 'old town'],
      valueCount: 4,
      hasMissing: true,
    });
    const { min, max } = inputs.find(({ name }) => name === 'area');
    expect([min >= 30, min < 35, max > 145, max < 150]).not.toContain(false);
    expect((await server.get('/v1/models')).body.items[0]).not.toHaveProperty('inputs');
  });
});

describe('a file predicts as it uploads', () => {
  const [header, row] = ['area,age,district,garden\n', '80,12.5,old town,true\n'];
  const post = (body, query = '', headers = {}) =>
    server.request('POST', `/v1/models/price/predict?${query}`, { body, headers });

  test.each([
    ['a workbook', () => xlsx([Object.keys(home), Object.values(home)])],
    ['Parquet', () => parquet("SELECT 80 area, 12.5 age, 'old town' district, true garden")],
    ['gzip', () => gzipSync(header + row)],
    ['a zip of parts', () => zip({ _SUCCESS: '', 'area=80/part-00000': 'age,district,garden\n12.5,old town,true\n' })],
    ['a JSON array', () => JSON.stringify([home])],
    ['JSON of columns and rows', () => JSON.stringify({ columns: Object.keys(home), rows: [Object.values(home)] })],
    ['wrapped JSON', () => JSON.stringify({ data: [home] })],
    ['JSON Lines', () => `${JSON.stringify(home)}\n`],
  ])('%s, raw or in a form', async (_, make) => {
    const [content, form] = [await make(), new FormData()];
    form.append('file', new Blob([content]), 'rows');
    const raw = await post(content, '', { 'content-type': 'application/x-www-form-urlencoded' });
    for (const { body } of [raw, await post(form)]) expect(body.predictions).toEqual(expected);
  });

  test('options apply, a bad one is refused, and other parameters are ignored', async () => {
    const query = 'header=false&columns=area,age,district,garden&delimiter=|&decimal=,&trace=1';
    expect((await post('80|12,500|old town|true\n', query)).body.predictions).toEqual(expected);
    expectProblem(await post(header + row, 'skipRows=many'), 400, 'invalid_query', 'skipRows');
  });

  test('a skipped row is reported, and refused by strict', async () => {
    const text = `${header + row},,,\n${row}`;
    const { body, headers } = await post(text);
    expect(body).toMatchObject({ predictions: [...expected, ...expected], warnings: [{ code: 'blank_rows_skipped' }] });
    expect(headers.get('fitserve-warnings')).toBe('blank_rows_skipped');
    expectProblem(await post(text, 'strict=true'), 422, 'rows_skipped', 'line 3');
  });

  test('a damaged or long file is refused', async () => {
    expectProblem(await post(gzipSync(header + row).subarray(0, -9)), 422, 'corrupt_file');
    expectProblem(await post(gzipSync(header + row.repeat(10_001))), 413, 'too_many_rows', '10001');
    expectProblem(await post('{"rows": [\n{"area": 1'), 400, 'invalid_json');
  });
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

  test.each([[{ size: 1 }], [[[80, 12]]], [{ rows: home }], [{ rows: [[80, 12]] }], [{ rows: [null] }]])(
    'the body %j',
    async (body) => {
      expectProblem(await send(body), 422, 'invalid_body', '"column": value');
    },
  );

  test('a value so large that the answer overflows', async () => {
    expectProblem(await send({ rows: [home, { ...home, area: 1e308 }] }), 422, 'value_out_of_range', 'Row 2');
  });

  test('too many rows or bytes', async () => {
    expectProblem(await send({ rows: Array(10_001).fill(home) }), 413, 'too_many_rows', '10000');
    expectProblem(await sendText('x'.repeat(48 * 2 ** 20)), 413, 'body_too_large', '16 MB');
  });

  test.each(['nothing', 'price@0', '%00'])('the model %s', async (ref) => {
    expectProblem(await server.post(`/v1/models/${ref}/predict`, { rows: [home] }), 404, 'model_not_found');
  });
});
