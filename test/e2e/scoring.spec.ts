import { expectProblem } from '../support/client.js';
import { useServer } from '../support/server.js';
import { HOME_FEATURES, homes, toCsv } from '../support/tables.js';

const server = useServer();
const training = homes(500);
const download = async ({ result }) => String((await server.get(`/v1/datasets/${result.datasetId}/download`)).body);
const score = async (csv, spec) =>
  server.post('/v1/jobs?wait=100', { type: 'score', model: 'dear', datasetId: (await server.upload(csv)).id, ...spec });
const trained = {};
let datasetId;

beforeAll(async () => {
  const rows = training.map((home) => ({
    ...home,
    rooms: 1 + Math.floor(home.area / 50),
    large: home.area > 90,
    odd: home.area > 90 ? "=it's" : 'a,b',
  }));
  ({ id: datasetId } = await server.upload(toCsv(rows)));
  for (const target of ['dear', 'price', 'rooms', 'large', 'odd']) {
    const estimator = { type: target === 'price' ? 'GBTRegressor' : 'GBTClassifier' };
    trained[target] = await server.run({
      type: 'train',
      datasetId,
      target,
      model: target,
      features: HOME_FEATURES,
      estimator,
      split: { test: 0 },
    });
  }
});

test.each(['dear', 'price', 'rooms', 'large', 'odd'])(
  'the labels of %s are spelled as in the data, and its metrics are those of the fit',
  async (model) => {
    const { result, spec } = await server.run({ type: 'score', model, datasetId });
    expect(spec.model).toBe(`${model}@1`);
    for (const [name, value] of Object.entries(trained[model].result.metrics))
      expect(result.metrics[name]).toBeCloseTo(value, 4);
    const { items } = (await server.get(`/v1/datasets/${result.datasetId}/rows?limit=20`)).body;
    expect(items).toEqual(
      (await server.predict(model, training.slice(0, 20))).map(({ prediction }) => ({
        prediction: model === 'price' ? expect.closeTo(prediction, 9) : prediction,
      })),
    );
  },
);

describe('a threshold', () => {
  const rows = training.slice(0, 50);
  const post = (path, body = { rows }) => server.post(`/v1/models/${path}`, body);

  test('answers the positive class from that probability on, on the endpoints and in a score job', async () => {
    const { classes } = (await server.get('/v1/models/dear')).body;
    const chances = (await server.predict('dear', rows)).map(({ probabilities }) => probabilities[classes[1]]);
    const threshold = chances.toSorted((a, b) => a - b)[5];
    const labels = chances.map((chance) => classes[Number(chance >= threshold)]);
    const { predictions } = (await post(`dear/predict?threshold=${threshold}`)).body;
    expect(predictions.map(({ prediction }) => prediction)).toEqual(labels);
    expect((await post(`dear/invocations?threshold=${threshold}`, { instances: rows })).body.predictions).toEqual(
      labels,
    );
    const { result } = await server.run({ type: 'score', model: 'dear', datasetId, threshold: 0 });
    expect(result.metrics).toMatchObject({ recall: 1, areaUnderROC: trained.dear.result.metrics.areaUnderROC });
    expect(result.metrics.precision).toBeLessThan(0.9);
  });

  test('is refused if it is no probability, or the model has not two classes', async () => {
    for (const text of ['30', 'high', ''])
      expectProblem(await post(`dear/predict?threshold=${text}`), 400, 'invalid_query', 'threshold');
    expectProblem(await post('rooms/predict?threshold=0.3'), 422, 'invalid_parameter', 'for two classes');
    expectProblem(
      await score(toCsv(rows), { model: 'price', threshold: 0.3 }),
      422,
      'invalid_parameter',
      'is a regression',
    );
  });
});

test('an interval is the same in JSON, in CSV and in a score job, and is refused for classes', async () => {
  const post = (path) => server.post(`/v1/models/${path}`, { rows: training.slice(0, 1) });
  const [{ prediction, interval }] = (await post('price/predict?interval=0.8')).body.predictions;
  const { lower, upper } = interval;
  expect([interval.level, lower < prediction, prediction < upper]).toEqual([0.8, true, true]);
  expect(String((await post('price/predict?interval=0.8&format=csv')).body)).toBe(
    `prediction,lower,upper\n${[prediction, lower, upper]}\n`,
  );
  const { result } = await server.run({ type: 'score', model: 'price', datasetId, interval: 0.8 });
  const [first] = (await server.get(`/v1/datasets/${result.datasetId}/rows?limit=1`)).body.items;
  expect(Object.values(first)).toEqual([prediction, lower, upper].map((value) => expect.closeTo(value, 6)));
  expectProblem(await post('price/predict?interval=90'), 400, 'invalid_query', 'interval');
  expectProblem(await post('price/invocations?interval=0.9'), 400, 'invalid_query', 'no place');
  expectProblem(await post('dear/predict?interval=0.9'), 422, 'invalid_parameter', 'for regression');
});

test("metrics are weighted by the version's weightCol, where the dataset has it", async () => {
  const rows = training.map((home) => ({ ...home, w: home.area > 90 ? 20 : 1 }));
  const { id } = await server.upload(toCsv(rows));
  const spec = {
    type: 'train',
    datasetId: id,
    target: 'price',
    model: 'weighted',
    features: HOME_FEATURES,
    weightCol: 'w',
  };
  const { result } = await server.run({ ...spec, estimator: { type: 'GBTRegressor' }, split: { test: 0 } });
  const spoiled = [...rows, ...[-1, 0, 'heavy'].map((w) => ({ ...rows[0], price: 1, w }))];
  const { body: weighted } = await score(toCsv(spoiled), { model: 'weighted' });
  const plain = await server.run({ type: 'score', model: 'weighted', datasetId });

  expect(weighted.result.metrics.mae).toBeCloseTo(result.metrics.mae, 4);
  expect(weighted.warnings).toContainEqual({ code: 'unusable_weights', message: expect.stringContaining('2 rows') });
  expect(plain.result.metrics.mae).not.toBeCloseTo(result.metrics.mae, 2);
  expect(plain.warnings.map(({ code }) => code)).toContain('metrics_unweighted');
});

test('training rows draw a warning, in their own dataset or among others, and fresh rows draw none', async () => {
  const seenIn = ({ warnings }) =>
    warnings.filter(({ code }) => code === 'test_rows_seen').map(({ message }) => message);
  const fresh = homes(300, 9);
  expect(seenIn((await score(toCsv(fresh))).body)).toEqual([]);
  const mixed = await score(toCsv([...fresh, ...training.slice(0, 100)]));
  expect(seenIn(mixed.body)).toEqual([expect.stringMatching(/^About 2\d% of the rows/)]);
  expect(seenIn(await server.run({ type: 'score', model: 'dear', datasetId }))).toHaveLength(1);
});

test('a dataset of several parts keeps its order, and downloads as a submission', async () => {
  const distinct = homes(997, 3).map((home, at) => (at === 0 ? { ...home, garden: null } : home));
  const answers = await server.predict('price', distinct);
  const rows = Array.from({ length: 250_000 }, (_, at) => ({
    Id: 250_000 - at,
    ...distinct[at % 997],
    price: undefined,
  }));
  const { body: job } = await score(toCsv(rows), { model: 'price', keep: ['Id'], predictionColumn: 'price' });
  expect(job.result).toEqual({ datasetId: expect.any(String) });
  const gaps = rows.filter(({ garden }) => garden === null).length;
  expect(job.warnings).toEqual([
    { code: 'unexpected_missing', message: expect.stringContaining(`${gaps} rows (rows 1, 998,`) },
  ]);
  const [header, ...lines] = (await download(job)).trimEnd().split('\n');
  expect([header, lines.length]).toEqual(['Id,price', rows.length]);
  const isRight = (line, at) =>
    line.startsWith(`${rows[at].Id},`) && Math.abs(line.split(',')[1] - answers[at % 997].prediction) < 1e-9;
  expect(lines.findIndex((line, at) => !isRight(line, at))).toBe(-1);
  expect((await server.get(`/v1/datasets/${job.result.datasetId}`)).body.lineage).toMatchObject({
    operation: 'score',
    model: 'price@1',
  });
});

test('a label that looks like a formula stays text in CSV', async () => {
  const rows = [{ ...training[0], area: 140 }];
  expect(await download((await score(toCsv(rows), { model: 'odd' })).body)).toBe("prediction\n'=it's\n");
  const { body } = await server.post('/v1/models/odd/predict?format=csv', { rows });
  expect(String(body)).toMatch(/^prediction,.*\n'=it's,/);
  expect(String((await server.post('/v1/models/odd/predict?format=csv&raw=true', { rows })).body)).toContain(
    "\n=it's,",
  );
});

test('targets that are missing or unknown are left out of the metrics', async () => {
  const sure = { ...training[0], area: 149, age: 1 };
  const { body } = await score(toCsv(['YES', 'No', null, 'Maybe'].map((dear) => ({ ...sure, dear }))));
  expect(body).toMatchObject({ result: { metrics: { accuracy: 0.5 } }, warnings: [{ code: 'unknown_targets' }] });
});

test.each([
  ['a category that became a number', 'x;y\n+44;1\nA1;2\n+44;1\nA1;2\n', 'id,x\n1,+44\n'],
  ['a comma that was read the other way', 'x;y\n1,5;1\n2,25;2\n3,5;3\n', 'id,x\n1,"1,234"\n'],
])('%s gets a warning, and its advice gives the answer of the endpoint', async (_, trainingCsv, csv) => {
  const spec = {
    type: 'train',
    datasetId: (await server.upload(trainingCsv)).id,
    target: 'y',
    split: { test: 0 },
    estimator: { type: 'LinearRegression' },
  };
  const { name: model } = (await server.run(spec)).result.model;
  expect((await score(csv, { model })).body.warnings[0].code).toBe('read_differently');
  const job = await server.run({ type: 'score', model, datasetId: (await server.upload(csv, 'types=*:text')).id });
  const [{ prediction }] = await server.predict(model, [{ x: csv.split('\n')[1].slice(2).replaceAll('"', '') }]);
  expect([job.warnings, Number((await download(job)).split('\n')[1])]).toEqual([[], expect.closeTo(prediction, 9)]);
});

test('categories are matched in a dataset that read them as numbers and booleans, and strict fails the job', async () => {
  const lines = ['02134,True,300', '02134,False,200', '3.0,True,100', '3.0,False,0', 'none,unsure,50'];
  const { id } = await server.upload(['zip,member,y', ...Array(10).fill(lines).flat()].join('\n'));
  await server.run({
    type: 'train',
    datasetId: id,
    target: 'y',
    model: 'zips',
    split: { test: 0 },
    estimator: { type: 'DecisionTreeRegressor' },
  });
  const { body: job } = await score('zip,member\n2134,true\n3,FALSE\n', { model: 'zips', strict: true });
  expect(await download(job)).toMatch(/^prediction\n300(\.0)?\n0(\.0)?\n$/);
  expect((await score('zip,member\n2134,true\n4,false\n', { model: 'zips', strict: true })).body).toMatchObject({
    status: 'failed',
    error: { code: 'unseen_category', message: expect.stringMatching(/"zip".*row 2/) },
  });
});

test('an empty dataset gives an empty result', async () => {
  const { body: empty } = await server.post(`/v1/datasets/${datasetId}/clean?wait=60`, { where: 'area < 0' });
  expect(await download(await server.run({ type: 'score', model: 'dear', datasetId: empty.id, keep: ['area'] }))).toBe(
    'area,prediction\n',
  );
});

test('a value that the model cannot read fails the job with its row', async () => {
  const { body } = await score(toCsv(training.slice(0, 3).with(1, { ...training[1], area: 'big' })));
  expect(body).toMatchObject({
    status: 'failed',
    error: { code: 'invalid_value', message: expect.stringContaining('Row 2, column "area"') },
  });
});

test.each([
  [{ keep: ['aera'] }, 422, 'unknown_column', '"area"'],
  [{ keep: ['dear'], predictionColumn: 'dear' }, 422, 'duplicate_column', '"dear"'],
  [{ model: 'price', probabilities: true }, 422, 'invalid_parameter', 'regression'],
  [{ model: 'dear@2' }, 404, 'model_not_found', 'dear@2'],
])('%j is refused at once', async (spec, ...problem) => {
  expectProblem(await server.post('/v1/jobs', { type: 'score', model: 'dear', datasetId, ...spec }), ...problem);
});

test('so is a dataset without a column of the model', async () => {
  expectProblem(await score('area,age\n1,2\n'), 422, 'missing_column', '"district", "garden"');
});
