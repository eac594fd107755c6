import pg from 'pg';
import { Random } from '../../src/compute/ml/data/random.js';
import { eventually, expectProblem } from '../support/client.js';
import { useServer } from '../support/server.js';
import { HOME_FEATURES, homes, SLOW_ESTIMATOR, toCsv } from '../support/tables.js';

const server = useServer();
const leaderboardOf = async ({ id }) => (await server.get(`/v1/jobs/${id}/leaderboard`)).body;
const jobWhen = ({ id }, holds) => eventually(async () => holds((await server.get(`/v1/jobs/${id}`)).body));
/** No machine uses this up, so the number of trials ends the search. */
const AMPLE_SECONDS = 3600;
let base;

beforeAll(async () => {
  base = {
    type: 'tune',
    datasetId: (await server.upload(toCsv(homes(500)))).id,
    target: 'dear',
    features: HOME_FEATURES,
  };
});

test('with shuffled labels, target encoding, oversampling and search score at chance', async () => {
  const random = new Random(1);
  const labels = random.shuffle(Array.from({ length: 4000 }, (_, at) => Number(at < 800)));
  // With two or three rows a shop, an encoding or a copy that crossed a split would give most labels away.
  const rows = labels.map((label, at) => ({ shop: `s${at % 1500}`, size: random.normal().toFixed(5), label }));
  const job = await server.run({
    type: 'tune',
    datasetId: (await server.upload(toCsv(rows))).id,
    target: 'label',
    features: ['size', { columns: ['shop'], stages: [{ type: 'TargetEncoder' }] }],
    balance: 'oversample',
    candidates: [
      {
        estimator: { type: 'RandomForestClassifier', params: { maxBins: 255 } },
        grid: { maxDepth: { min: 8, max: 25 }, 'TargetEncoder.smoothing': [0, 5] },
      },
    ],
    search: { strategy: 'tpe', maxTrials: 12 },
  });
  // The standard error of the area is 0.026 on the test rows and 0.013 across the folds.
  expect(Math.abs(job.result.metrics.areaUnderROC - 0.5)).toBeLessThan(0.08);
  const { items } = await leaderboardOf(job);
  expect(items).toHaveLength(12);
  for (const { mean } of items) expect(Math.abs(mean - 0.5)).toBeLessThan(0.05);
});

test('a guessed task is still mentioned when the job has ended, and its spec can be submitted again', async () => {
  const rows = homes(200).map(({ area }, at) => ({ area, w: 1 + (at % 3), rooms: 1 + Math.floor(area / 50) }));
  const { id: datasetId } = await server.upload(toCsv(rows));
  const search = { maxTrials: 2, timeBudgetSeconds: AMPLE_SECONDS };
  const job = await server.run({ type: 'tune', datasetId, target: 'rooms', weightCol: 'w', search });
  const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

  expect(codesOf(job)).toContain('task_guessed');
  expect(codesOf(await server.run(job.spec))).not.toContain('task_guessed');
  expect(Object.keys(job.result.metricIntervals).sort()).toEqual(Object.keys(job.result.metrics).sort());
  expect(String((await server.get(`/v1/jobs/${job.id}/report`)).body)).toContain('95% interval');
});

test('the test rows take no part in the choice', async () => {
  const candidates = [{ estimator: { type: 'GBTClassifier' }, grid: { maxDepth: [1, 3] } }];
  const flipped = homes(100, 2).map((home) => ({ ...home, dear: home.dear === 'Yes' ? 'No' : 'Yes' }));
  const [fair, foul] = await Promise.all(
    [homes(100, 2), flipped].map(async (rows) => {
      const { result } = await server.run({
        ...base,
        candidates,
        split: { testDatasetId: (await server.upload(toCsv(rows))).id },
      });
      return { ...result, checksum: (await server.get(`/v1/models/${result.model.name}`)).body.checksum };
    }),
  );
  expect(foul).toMatchObject({ checksum: fair.checksum, validationMetrics: fair.validationMetrics, metricsOn: 'test' });
  expect(foul.metrics.accuracy).toBeCloseTo(1 - fair.metrics.accuracy, 12);
  const lacking = await server.upload('area,dear\n1,Yes\n2,No\n');
  expectProblem(
    await server.post('/v1/jobs', { ...base, split: { testDatasetId: lacking.id } }),
    422,
    'unknown_column',
    'testDatasetId',
    '"age"',
  );
});

test('a dataset and a target are enough', async () => {
  const job = await server.run({
    ...base,
    target: 'price',
    metric: 'rmsle',
    model: 'automatic',
    search: { timeBudgetSeconds: AMPLE_SECONDS, maxTrials: 8 },
  });
  expect(job.result.metrics.rmsle).toBeLessThan(job.result.baseline.rmsle / 2);
  expect(job.result.validationMetrics.rmsle).toBeLessThanOrEqual(1.2 * (await leaderboardOf(job)).items[0].mean);
  const [{ prediction }] = await server.predict('automatic', [
    { area: 100, age: 40, district: 'harbour', garden: false },
  ]);
  expect(Math.abs(prediction - 320)).toBeLessThan(40);

  const again = await server.run({ ...job.result.spec, model: 'again' });
  // A request of several rows is cut into runs by their timing, which can change a sum's last digit.
  for (const home of homes(50))
    expect(await server.predict('again', [home])).toEqual(await server.predict('automatic', [home]));
  expect(again.result.metrics).toEqual(job.result.metrics);
});

test('the automatic mode tunes the threshold for a rare class', async () => {
  const random = new Random(2);
  const rows = Array.from({ length: 1500 }, () => random.normal()).map((x) => ({
    x: x.toFixed(4),
    y: Number(random.next() < (x > 0.5 ? 0.3 : 0.01)),
  }));
  const spec = {
    type: 'tune',
    datasetId: (await server.upload(toCsv(rows))).id,
    target: 'y',
    metric: 'f1',
    search: { timeBudgetSeconds: AMPLE_SECONDS, maxTrials: 4 },
  };
  const { result } = await server.run(spec);
  expect(result.bestParams.threshold).toBeLessThan(0.35);
  expect(result.metrics.f1).toBeGreaterThan(0.3);
  const [answer] = await server.predict(result.model.name, [{ x: 1.2 }]);
  expect(answer.prediction).toBe(Number(answer.probabilities[1] > result.bestParams.threshold));
});

test('the leaderboard has the mean, the deviation and the time of each trial', async () => {
  const job = await server.run({
    ...base,
    metric: 'logLoss',
    candidates: [{ estimator: { type: 'LogisticRegression' }, grid: { regParam: [1, 0.001] } }],
  });
  const { metric, items } = await leaderboardOf(job);
  const { foldMetrics } = (await server.get(`/v1/runs/${items[0].runId}`)).body;
  const losses = foldMetrics.map(({ logLoss }) => logLoss - items[0].mean);
  expect([metric, ...items.map(({ params }) => params.regParam)]).toEqual(['logLoss', 0.001, 1]);
  expect(items[0]).toMatchObject({
    rank: 1,
    folds: 3,
    deviation: expect.closeTo(Math.hypot(...losses) / Math.SQRT2, 12),
    fitSeconds: expect.any(Number),
  });
});

describe('while a large search is in a long trial', () => {
  let job;

  beforeAll(async () => {
    const { id: datasetId } = await server.upload(toCsv(homes(4000)));
    const slow = { estimator: SLOW_ESTIMATOR, grid: { seed: [...Array(20).keys()] } };
    job = (
      await server.post('/v1/jobs', {
        ...base,
        datasetId,
        target: 'band',
        candidates: [{ estimator: { type: 'DecisionTreeClassifier' } }, slow],
      })
    ).body;
    await jobWhen(job, ({ progress }) => progress.completedTrials === 1);
    await eventually(async () => (await leaderboardOf(job)).items[1].status === 'running');
  });

  test('a small search is not held up', async () => {
    await server.run({
      ...base,
      candidates: [{ estimator: { type: 'DecisionTreeClassifier' }, grid: { maxDepth: [2, 3] } }],
    });
    expect((await leaderboardOf(job)).items.slice(0, 3).map(({ status }) => status)).toEqual([
      'succeeded',
      'running',
      'queued',
    ]);
  });

  test('its events tell the time left, and end with its cancellation', async () => {
    const response = await fetch(`${server.origin}/v1/jobs/${job.id}/events`);
    expect(response.headers.get('content-type')).toContain('text/event-stream');
    await server.post(`/v1/jobs/${job.id}/cancel`);
    const events = [...(await response.text()).matchAll(/^event: (\w+)\ndata: (.*)$/gm)].map(([, name, data]) => ({
      name,
      ...JSON.parse(data),
    }));
    expect(events).toMatchObject([
      {
        name: 'progress',
        status: 'running',
        progress: { step: 'searching', completedTrials: 1, totalTrials: 21, secondsLeft: expect.any(Number) },
      },
      { name: 'end', status: 'cancelled' },
    ]);
  });
});

test('a time budget stops a trial that is too slow, and the search still ends with a model', async () => {
  const candidates = [
    { estimator: { type: 'DecisionTreeClassifier' } },
    { estimator: SLOW_ESTIMATOR, grid: { seed: [1, 2] } },
  ];
  const { id: datasetId } = await server.upload(toCsv(homes(4000)));
  const job = await server.run({ ...base, datasetId, target: 'band', candidates, search: { timeBudgetSeconds: 1 } });
  expect((await leaderboardOf(job)).items.map(({ status }) => status)).toEqual(['succeeded', 'cancelled', 'cancelled']);
});

test('time spent waiting behind another job is not taken from the budget', async () => {
  const { id: datasetId } = await server.upload(toCsv(homes(4000)));
  const submit = async (spec) => (await server.post('/v1/jobs', { ...base, ...spec })).body;
  // With more than twelve trials, a search shares the slow jobs' queue.
  const candidates = [
    { estimator: { type: 'LogisticRegression' }, grid: { regParam: Array.from({ length: 13 }, (_, at) => at / 100) } },
  ];
  const submitSlow = () => submit({ type: 'train', datasetId, target: 'band', estimator: SLOW_ESTIMATOR });
  const isRunning = ({ status }) => status === 'running';
  // The first slow job holds the worker until the other two are queued, so the search starts and then has to wait.
  const first = await submitSlow();
  await jobWhen(first, isRunning);
  const search = await submit({ candidates, search: { timeBudgetSeconds: AMPLE_SECONDS } });
  const second = await submitSlow();
  await server.post(`/v1/jobs/${first.id}/cancel`);
  await jobWhen(second, isRunning);
  expect((await server.get(`/v1/jobs/${search.id}`)).body.status).toBe('running');

  // Moving the search's times back makes the wait twice as long as the budget.
  const database = new pg.Client(server.databaseUrl());
  await database.connect();
  await database
    .query(
      `UPDATE jobs SET "createdAt" = "createdAt" - $2::interval, "startedAt" = "startedAt" - $2::interval,
        "tickedAt" = "tickedAt" - $2::interval WHERE id = $1`,
      [search.id, `${2 * AMPLE_SECONDS} seconds`],
    )
    .finally(() => database.end());
  await server.post(`/v1/jobs/${second.id}/cancel`);
  await jobWhen(search, ({ finishedAt }) => finishedAt);
  expect((await leaderboardOf(search)).items.map(({ status }) => status)).toEqual(Array(13).fill('succeeded'));
});
