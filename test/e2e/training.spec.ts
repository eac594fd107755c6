import { expectProblem } from '../support/client.js';
import { useServer } from '../support/server.js';
import { HOME_FEATURES, homes, toCsv } from '../support/tables.js';

const server = useServer();
let base;
const train = (type, spec, params) => server.run({ ...base, type: 'train', estimator: { type, params }, ...spec });
const submit = (spec) =>
  server.post('/v1/jobs?wait=100', {
    ...base,
    type: 'train',
    target: 'dear',
    estimator: { type: 'GBTClassifier' },
    ...spec,
  });

beforeAll(async () => {
  base = { datasetId: (await server.upload(toCsv(homes(1000)))).id, features: HOME_FEATURES };
});

describe('every estimator learns from mixed columns with gaps', () => {
  const fresh = homes(200, 2);
  const share = (predictions, isRight) =>
    predictions.filter(({ prediction }, at) => isRight(prediction, fresh[at])).length / fresh.length;

  describe.each(['LogisticRegression', 'DecisionTreeClassifier', 'RandomForestClassifier', 'GBTClassifier'])(
    '%s',
    (type) => {
      test.each(['dear', 'band'])('predicts %s', async (target) => {
        const { result } = await train(type, { target });
        const chances = (await server.predict(result.model.name, fresh)).flatMap(({ probabilities }) =>
          Object.values(probabilities),
        );
        expect(chances.filter((chance) => !(chance >= 0 && chance <= 1))).toEqual([]);
        expect(
          share(await server.predict(result.model.name, fresh), (label, home) => label === home[target]),
        ).toBeGreaterThan(0.75);
      });
    },
  );

  test.each(['LinearRegression', 'DecisionTreeRegressor', 'RandomForestRegressor', 'GBTRegressor'])(
    '%s predicts price',
    async (type) => {
      const { result } = await train(type, { target: 'price' });
      expect(result.metrics.r2).toBeGreaterThan(0.8);
      expect(
        share(await server.predict(result.model.name, fresh), (price, home) => Math.abs(price - home.price) < 60),
      ).toBeGreaterThan(0.8);
    },
  );
});

test("a linear model's coefficients are in the columns' own units", async () => {
  const { result } = await train('LinearRegression', { target: 'price' });
  const { weights } = (await server.get(`/v1/models/${result.model.name}`)).body.coefficients;
  expect(weights.area).toBeCloseTo(3, 1);
  expect(weights['district=centre'] - weights['district=hills']).toBeCloseTo(100, -1);
});

test.each([
  ['integers', (dear) => Number(dear), 1],
  ['64-bit integers', (dear) => `123456789012345770${Number(dear)}`, '1234567890123457701'],
  ['booleans', (dear) => dear, true],
  ['fractions', (dear) => (dear ? 1.5 : -0.5), 1.5],
])('labels that are %s keep their type', async (_, spell, expected) => {
  const { id } = await server.upload(
    toCsv(homes(200).map(({ area, dear }) => ({ area, label: spell(dear === 'Yes') }))),
  );
  const { result } = await train('LogisticRegression', { datasetId: id, target: 'label', features: undefined });
  expect((await server.predict(result.model.name, [{ area: 149 }]))[0].prediction).toBe(expected);
});

test('each job adds a version, and the seed decides the file', async () => {
  const checksums = [];
  for (const [at, seed] of [7, 7, 8].entries()) {
    await train('RandomForestRegressor', { target: 'price', model: 'price', seed });
    const { body } = await server.post('/v1/models/price/predict', { rows: [] });
    expect(body).toEqual({ model: { name: 'price', version: at + 1 }, predictions: [] });
    checksums.push((await server.get(`/v1/models/price@${at + 1}`)).body.checksum);
  }
  expect(checksums[1]).toBe(checksums[0]);
  expect(checksums[2]).not.toBe(checksums[0]);
  expectProblem(await server.get('/v1/models/price@4'), 404, 'model_not_found', 'price@4');
});

test('positiveClass decides what recall means', async () => {
  const [yes, no] = await Promise.all(
    ['Yes', 'No'].map((positiveClass) => train('LogisticRegression', { target: 'dear', positiveClass })),
  );
  expect([yes.result.baseline.recall, no.result.baseline.recall]).toEqual([0, 1]);
});

test('without test rows the result says what was measured', async () => {
  const split = { test: 0 };
  const tuned = await server.run({
    ...base,
    type: 'tune',
    target: 'price',
    split,
    validation: { trainRatio: 0.7 },
    candidates: [{ estimator: { type: 'LinearRegression' } }],
  });
  expect(tuned.result.metricsOn).toBe('validation');
  expect((await train('LinearRegression', { target: 'price', split })).result.metricsOn).toBe('train');
});

test('rows without a target are left out with a warning', async () => {
  const { id } = await server.upload(
    toCsv(homes(100).map((home, at) => ({ ...home, price: at < 10 ? null : home.price }))),
  );
  const { warnings, result } = await train('LinearRegression', { datasetId: id, target: 'price' });
  expect(warnings).toContainEqual({ code: 'missing_targets', message: expect.stringContaining('10 rows') });
  expect((await server.get(`/v1/runs/${result.runId}`)).body.evaluation.rowCounts).toMatchObject({
    train: 72,
    test: 18,
  });
});

test('a job answers 202 at once, and a repeated Idempotency-Key gives the same job', async () => {
  const spec = { ...base, type: 'train', target: 'price', estimator: { type: 'LinearRegression' } };
  const answers = await Promise.all([1, 2, 3].map(() => server.post('/v1/jobs', spec, { 'idempotency-key': 'once' })));
  const { id } = answers[0].body;
  expect(answers.map(({ status, headers }) => [status, headers.get('location')])).toEqual(
    Array(3).fill([202, `/v1/jobs/${id}`]),
  );
  expect((await server.get(`/v1/jobs/${id}?wait=100`)).body.status).toBe('succeeded');
});

test.each(['jobs', 'runs', 'models', 'datasets'])('paging through %s gives every item once', async (collection) => {
  const paged = [];
  for (let cursor = ''; cursor !== null;) {
    const { body } = await server.get(`/v1/${collection}?limit=3${cursor && `&cursor=${cursor}`}`);
    paged.push(...body.items);
    cursor = body.nextCursor;
  }
  expect(paged.length).toBeGreaterThan(3);
  expect(paged).toEqual((await server.get(`/v1/${collection}`)).body.items);
});

describe('a mistake is refused with its cause', () => {
  const forest = { type: 'RandomForestClassifier' };
  const tune = (grid) => ({ type: 'tune', estimator: undefined, candidates: [{ estimator: forest, grid }] });
  const many = Array.from({ length: 30 }, (_, at) => at + 2);

  test.each([
    ['an unknown target', { target: 'deer' }, 'unknown_column', ['"deer"', 'Did you mean "dear"?']],
    ['an unknown feature', { features: ['are'] }, 'unknown_column', ['features', '"area"']],
    [
      'a misspelled parameter',
      { estimator: { ...forest, params: { numTree: 5 } } },
      'invalid_body',
      ['estimator.params', 'Did you mean "numTrees"?'],
    ],
    ['a misspelled grid parameter', tune({ maxdepth: [3] }), 'unknown_parameter', ['candidates[0].grid', '"maxDepth"']],
    ['a grid value out of range', tune({ maxDepth: [3, -2] }), 'invalid_parameter', ['maxDepth', '-2']],
    ['a huge grid', tune({ numTrees: many, maxBins: many, minInstancesPerNode: many }), 'grid_too_large', ['27000']],
    ['a misspelled field', { target: undefined, traget: 'dear' }, 'invalid_body', ['Did you mean "target"?']],
    [
      'a misspelled estimator',
      { estimator: { type: 'GBTClasifier' } },
      'invalid_body',
      ['Did you mean "GBTClassifier"?'],
    ],
    ['no estimator', { estimator: undefined }, 'invalid_body', ['estimator', 'required']],
    ['a regressor on labels', { estimator: { type: 'GBTRegressor' } }, 'unusable_target', ['"dear"', 'classifier']],
    ['a metric of the other task', { metric: 'rmse' }, 'task_conflict', ['GBTClassifier', 'rmse']],
    ['a two-class metric on three', { target: 'band', metric: 'f1' }, 'needs_two_classes', ['macroF1']],
    ['the target as a feature', { features: ['area', 'dear'] }, 'target_in_features', ['"dear"']],
    ['a model name with a slash', { model: '../x' }, 'invalid_body', ['model']],
  ])('%s', async (_, spec, code, mentions) => {
    expectProblem(await submit(spec), 422, code, ...mentions);
  });

  test('an unknown dataset', async () => {
    expectProblem(await submit({ datasetId: '01900000-0000-7000-8000-000000000000' }), 404, 'dataset_not_found');
  });

  test('malformed JSON', async () => {
    expectProblem(await server.request('POST', '/v1/jobs', { body: '{"type":' }), 400, 'invalid_json');
  });

  test.each([{}, tune({ maxDepth: [2, 3] })])('one that only the rows reveal fails the job', async (spec) => {
    const { body } = await submit({ ...spec, positiveClass: 'Maybe' });
    expect(body).toMatchObject({ status: 'failed', result: null, error: { code: 'unknown_class' } });
    expect(body.error.message).toContain('"No", "Yes"');
  });
});
