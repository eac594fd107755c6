import { Random } from '../../src/compute/ml/data/random.js';
import { expectProblem } from '../support/client.js';
import { useServer } from '../support/server.js';
import { HOME_FEATURES, homes, toCsv } from '../support/tables.js';

const server = useServer();
const submit = (spec) => server.post('/v1/jobs?wait=100', spec);
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

/** Trips due north, which take 120 s a km, and 300 s more in the evening or with a note about snow. */
function trips(count) {
  const random = new Random(1);
  return Array.from({ length: count }, (_, at) => {
    const start = new Date(Date.UTC(2024, 0, 1) + random.integer(3e7) * 1000);
    const degrees = random.integer(200) / 1000;
    const note = `${['Snow', 'снег', 'clear sky', 'all clear'][at % 4]} on route ${random.integer(99)}!`;
    const seconds = 120 * 111.195 * degrees + 300 * (start.getUTCHours() >= 17) + 300 * (at % 4 < 2) + 60;
    return {
      start: start.toISOString(),
      lat1: 40,
      lon1: -74 + (at % 2),
      lat2: (40 + degrees).toFixed(4),
      note,
      seconds: seconds.toFixed(2),
    };
  });
}

test('derived columns and text stages run inside the model, on raw values', async () => {
  const { id: datasetId } = await server.upload(toCsv(trips(400)));
  const text = [
    { type: 'RegexRemover', params: { pattern: '[\\d!]' } },
    { type: 'Tokenizer' },
    { type: 'StopWordsRemover', params: { extraStopWords: ['route'] } },
    { type: 'CountVectorizer' },
  ];
  const { result } = await server.run({
    type: 'train',
    datasetId,
    target: 'seconds',
    model: 'trips',
    derived: { km: 'haversine(lat1, lon1, lat2, lon1)', evening: 'hour(start) >= 17' },
    features: ['km', 'evening', { columns: ['note'], stages: text }],
    stages: [{ type: 'MinMaxScaler' }],
    estimator: { type: 'LinearRegression' },
    errorRanges: [1, 50],
  });
  const { evaluation } = (await server.get(`/v1/runs/${result.runId}`)).body;
  expect(evaluation.errorRanges.map(({ count }) => count)).toEqual([80, 0, 0]);
  const { coefficients, signature } = (await server.get('/v1/models/trips')).body;
  expect(coefficients.weights).toMatchObject({ km: expect.closeTo(120, 1), evening: expect.closeTo(300, 1) });
  expect(signature.numbers.map(({ name }) => name).sort()).toEqual(['lat1', 'lat2', 'lon1', 'start']);

  const trip = { lat1: 50, lon1: 8, lat2: 50.1, start: '5 March 2025 6:30 PM', note: 'СНЕГ on ROUTE 7' };
  expect((await server.predict('trips', [trip]))[0].prediction).toBeCloseTo(120 * 11.1195 + 660, 0);
});

test("a stage's parameter is searched, and candidates bring their own stages", async () => {
  const { id: datasetId } = await server.upload(toCsv(homes(400)));
  const job = await server.run({
    type: 'tune',
    datasetId,
    target: 'dear',
    features: HOME_FEATURES,
    balance: 'undersample',
    stages: [{ type: 'MinMaxScaler' }, { type: 'PCA' }],
    candidates: [
      { estimator: { type: 'LinearSVC' }, grid: { 'PCA.k': [1, 7, 99] } },
      { estimator: { type: 'NaiveBayes' }, features: ['age'], stages: [] },
    ],
  });
  expect(job.result.bestParams).toMatchObject({ 'PCA.k': 7 });
  expect(job.warnings).toContainEqual({ code: 'trials_failed', message: expect.stringContaining('k is 99') });
  const [final, best] = (await server.get(`/v1/runs?jobId=${job.id}`)).body.items;
  expect(best).toMatchObject({ baseline: { areaUnderROC: 0.5 }, evaluation: { rowCounts: { validation: 320 } } });
  expect(final.evaluation.curves).toMatchObject([{ class: 'Yes' }]);
});

test('the catalog lists what a job accepts', async () => {
  const { estimators, stages, metrics } = (await server.get('/v1/catalog')).body;
  expect(estimators.find(({ type }) => type === 'RandomForestClassifier').params.properties.numTrees).toMatchObject({
    type: 'integer',
    default: 20,
  });
  expect(stages.find(({ type }) => type === 'PCA').params.required).toEqual(['k']);
  expect(metrics).toContainEqual({ name: 'rmsle', task: 'regression', higherIsBetter: false });
  for (const { params } of [...estimators, ...stages]) {
    for (const { description } of Object.values(params.properties)) expect(description).toMatch(/\w/);
  }
});

describe('awkward data gives a sound result or names the cause', () => {
  let base;
  const tune = (estimator, spec) => ({ ...base, type: 'tune', candidates: [{ estimator }], ...spec });

  beforeAll(async () => {
    const rows = homes(120).map((home, at) => ({
      ...home,
      area: at === 3 ? 'inf' : home.area,
      price: at === 4 ? '-Infinity' : home.price,
      balance: home.area - 90,
      empty: null,
      same: 'only',
      rare: at < 2 ? 'odd' : home.dear,
    }));
    base = { datasetId: (await server.upload(toCsv(rows))).id, features: [...HOME_FEATURES, 'empty'] };
  });

  test('one class only', async () => {
    expectProblem(
      await submit(tune({ type: 'LinearSVC' }, { target: 'same' })),
      422,
      'unusable_target',
      'only one class',
    );
  });

  test('infinite values, an empty column, missing targets and a class rarer than the folds', async () => {
    for (const { type, task } of (await server.get('/v1/catalog')).body.estimators) {
      const job = await server.run(tune({ type }, { target: task === 'regression' ? 'price' : 'rare' }));
      expect(codesOf(job)).toContain(task === 'regression' ? 'missing_targets' : 'class_rarer_than_folds');
      const { metrics, featureImportances } = (await server.get(`/v1/models/${job.result.model.name}`)).body;
      const [answer] = await server.predict(job.result.model.name, [
        { area: 'inf', age: null, district: 'new', garden: '', empty: null },
      ]);
      const figures = [metrics, featureImportances, answer.probabilities ?? answer].flatMap(Object.values);
      expect([type, figures.every(Number.isFinite)]).toEqual([type, true]);
    }
  });

  test('negative counts for naive Bayes', async () => {
    const spec = (params) => ({
      ...base,
      type: 'train',
      target: 'dear',
      features: ['balance'],
      estimator: { type: 'NaiveBayes', params },
    });
    const { body } = await submit(spec({ modelType: 'multinomial' }));
    expect(body).toMatchObject({
      status: 'failed',
      error: { message: expect.stringMatching(/"balance".*negative|negative.*"balance"/) },
    });
    expect((await server.run(spec({}))).result.metrics.areaUnderROC).toBeGreaterThan(0.8);
  });

  test.each([
    [{ type: 'RegexTokenizer', params: { pattern: '(?<=a)b' } }, 'features[0].stages[0].params.pattern'],
    [{ type: 'StringIndexer', params: { handleInvalid: 'skip' } }, 'can be exported'],
    [{ type: 'OneHotEncoder', params: { droplast: true } }, 'Did you mean "dropLast"?'],
    [{ type: 'Word2Vec' }, '"Word2Vec" is not known'],
  ])('%j is refused at once', async (stage, mention) => {
    const spec = tune(
      { type: 'LinearSVC' },
      { target: 'dear', features: [{ columns: ['district'], stages: [stage] }] },
    );
    expectProblem(await submit(spec), 422, 'invalid_body', mention);
  });
});
