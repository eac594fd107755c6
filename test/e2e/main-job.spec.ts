import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, useServer } from '../support/server.js';
import { HOME_FEATURES, homes, toCsv } from '../support/tables.js';

const server = useServer();
const rows = [
  { area: 140, age: 3, district: 'centre', garden: true },
  { area: 35, age: 70, district: 'hills', garden: false },
  { area: 90, age: null, district: null, garden: null },
  { area: 90, age: 20, district: 'a district that training never saw', garden: true },
];
let dataset, job;

beforeAll(async () => {
  dataset = await server.upload(toCsv(homes(800)), '', 'homes.csv');
  job = await server.run({
    type: 'tune',
    datasetId: dataset.id,
    target: 'dear',
    model: 'dear',
    features: HOME_FEATURES,
    candidates: [
      {
        estimator: { type: 'RandomForestClassifier', params: { numTrees: 15 } },
        grid: { maxDepth: [1, 6], maxBins: [2, 64] },
      },
      { estimator: { type: 'DecisionTreeClassifier', params: { maxDepth: 1 } } },
    ],
    validation: { folds: 4 },
  });
});

test('an upload becomes a typed dataset', () => {
  expect(dataset).toMatchObject({ name: 'homes.csv', rowCount: 800, dialect: { delimiter: ',', header: true } });
  expect(dataset.columns.map(({ name, type }) => `${name}:${type}`).join()).toBe(
    'area:integer,age:number,district:category,garden:boolean,price:integer,band:category,dear:category',
  );
  expect(dataset.columns[1].missing).toBe(homes(800).filter(({ age }) => age === null).length);
});

test('a search ends with a model that beats the baseline on held-out rows', () => {
  expect(job.progress).toEqual({ fraction: 1, step: 'done', completedTrials: 5, totalTrials: 5, secondsLeft: 0 });
  expect(job.result).toMatchObject({
    model: { name: 'dear', version: 1 },
    estimator: 'RandomForestClassifier',
    bestParams: { numTrees: 15, maxDepth: 6, maxBins: 64 },
    metric: 'areaUnderROC',
    metricsOn: 'test',
  });
  expect(job.result.metrics.accuracy).toBeGreaterThan(0.88);
  expect(job.result.baseline.accuracy).toBeLessThan(0.7);
});

test("runs are listed best first, and the final fit has the winner's parameters", async () => {
  const [final, ...trials] = (await server.get(`/v1/runs?jobId=${job.id}`)).body.items;
  const scores = trials.map(({ metrics }) => metrics.areaUnderROC);
  expect(scores).toHaveLength(5);
  expect(scores).toEqual(scores.toSorted((a, b) => b - a));
  expect(trials[0].foldMetrics.reduce((sum, fold) => sum + fold.areaUnderROC, 0) / 4).toBeCloseTo(scores[0], 12);
  expect(final).toMatchObject({
    id: job.result.runId,
    kind: 'final',
    params: trials[0].params,
    metrics: job.result.metrics,
  });
  expect(final.evaluation).toMatchObject({ rowCounts: { train: 640, test: 160 }, classes: ['No', 'Yes'] });
  expect((await server.get(`/v1/runs/${final.id}`)).body).toEqual(final);
});

test('the model describes its inputs', async () => {
  const { body: model } = await server.get('/v1/models/dear');
  expect(model.signature).toEqual({
    numbers: [
      { name: 'area', type: 'integer' },
      { name: 'age', type: 'number' },
      { name: 'garden', type: 'boolean' },
    ],
    strings: [{ name: 'district', type: 'category', lowercase: false }],
  });
  expect(Object.keys(model.featureImportances)[0]).toBe('area');
  expect((await server.get('/v1/models')).body).toEqual({ items: [{ ...model, inputs: undefined }], nextCursor: null });
});

test('raw rows get labels as the data spelled them', async () => {
  const predictions = await server.predict('dear', rows);
  expect(predictions.slice(0, 2).map(({ prediction }) => prediction)).toEqual(['Yes', 'No']);
  for (const { probabilities } of predictions) expect(probabilities.Yes + probabilities.No).toBeCloseTo(1, 6);
});

test('the downloaded file gives the same answers in plain onnxruntime-node', async () => {
  const [file, model] = await Promise.all([server.get('/v1/models/dear/onnx'), server.get('/v1/models/dear')]);
  expect(createHash('sha256').update(file.body).digest('hex')).toBe(model.body.checksum);
  const paths = [file.body, JSON.stringify(model.body), JSON.stringify({ rows })].map((content, at) => {
    const path = join(server.folder, `input-${at}`);
    writeFileSync(path, content);
    return path;
  });
  const printed = execFileSync(process.execPath, [join(ROOT, 'examples/predict-with-onnx.js'), ...paths], {
    encoding: 'utf8',
  });
  expect(JSON.parse(printed).predictions).toEqual(await server.predict('dear', rows));
});

test('the lines printed at the start work in a shell', () => {
  const lines = server.printed.split('\n').filter((line) => line.startsWith('  '));
  const printed = execFileSync('sh', ['-ec', lines.join('\necho\n')], { cwd: ROOT, encoding: 'utf8' });
  expect(JSON.parse(printed.trim().split('\n').at(-1))).toMatchObject({
    model: { name: 'pumps' },
    predictions: [{ prediction: 'yes' }],
  });
});

test('everything is still there after a restart, with the same answers', async () => {
  const before = await server.predict('dear', rows);
  for (const { code, stderr } of await server.stop()) expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  await server.start();
  expect(await server.predict('dear', rows)).toEqual(before);
  expect((await server.get(`/v1/jobs/${job.id}`)).body).toEqual(job);
  expect((await server.get(`/v1/datasets/${dataset.id}`)).body).toEqual(dataset);
});
