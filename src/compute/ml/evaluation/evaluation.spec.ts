import { useCompute } from '../../../../test/support/estimators.js';
import { frameOf } from '../../../../test/support/frames.js';
import { HOME_FEATURES, homes } from '../../../../test/support/tables.js';
import { runJob, runTrials } from '../../../../test/support/training.js';
import { rankProbabilities } from './metrics/ranking.js';
import { Random } from '../data/random.js';
import { curvePoints } from './curves.js';
import { countErrors, defaultErrorBounds } from './error-ranges.js';
import { detailsOf } from './evaluation.js';

const compute = useCompute();
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
const twoClasses = (positive) => Float64Array.from(positive.flatMap((probability) => [1 - probability, probability]));

test('a curve has a point for each threshold, with ties together', () => {
  const ranked = rankProbabilities(Float64Array.of(0, 0, 1, 1, 1), twoClasses([0.1, 0.4, 0.4, 0.35, 0.8]), 1);
  expect(curvePoints(ranked, 200).map(Object.values)).toEqual([
    [0.8, 1 / 3, 0, 1],
    [0.4, 2 / 3, 1 / 2, 2 / 3],
    [0.35, 1, 1 / 2, 3 / 4],
    [0.1, 1, 1, 3 / 5],
  ]);
});

test('a long curve is thinned and keeps its area', () => {
  const random = new Random(1);
  const truth = Float64Array.from({ length: 5000 }, (_, row) => Number(row % 10 === 0));
  const probabilities = twoClasses(Array.from(truth, (label) => 1 / (1 + Math.exp(-label - random.normal()))));
  const { curves, perClass } = detailsOf(
    { values: truth, task: { kind: 'classification', classes: [0, 1] } },
    { values: truth, probabilities },
    'final',
  );
  const points = [{ truePositiveRate: 0, falsePositiveRate: 0 }, ...curves[0].points];
  const area = points
    .slice(1)
    .reduce(
      (sum, to, at) =>
        sum +
        ((to.falsePositiveRate - points[at].falsePositiveRate) * (to.truePositiveRate + points[at].truePositiveRate)) /
          2,
      0,
    );
  expect(curves[0].points.length).toBeLessThanOrEqual(200);
  expect(area).toBeCloseTo(perClass[1].areaUnderROC, 3);
});

test('per-class figures are null where they are undefined', () => {
  const target = { values: Float64Array.of(0, 0, 0, 1), task: { kind: 'classification', classes: ['a', 'b', 'c'] } };
  const details = detailsOf(
    target,
    { values: Float64Array.of(0, 0, 2, 0), probabilities: new Float64Array(12).fill(1 / 3) },
    'trial',
  );
  expect(details.confusionMatrix).toEqual([
    [2, 0, 1],
    [1, 0, 0],
    [0, 0, 0],
  ]);
  expect(details.perClass.map(Object.values)).toEqual([
    ['a', 3, 2 / 3, 2 / 3, 2 / 3, 0.5, 0.75],
    ['b', 1, null, 0, 0, 0.5, 0.25],
    ['c', 0, 0, null, 0, null, null],
  ]);
});

test('errors are counted in ranges that include their upper bound', () => {
  expect(countErrors(new Float64Array(5), Float64Array.of(0, -50, 51, 200, 900), [50, 200])).toEqual([
    { from: 0, to: 50, count: 2 },
    { from: 50, to: 200, count: 2 },
    { from: 200, to: null, count: 1 },
  ]);
  expect(defaultErrorBounds(Float64Array.of(0, 750, 1500))).toEqual([20, 50, 100, 200, 500]);
  expect(defaultErrorBounds(Float64Array.of(0, 0.04))).toEqual([0.001, 0.002, 0.005, 0.01, 0.02]);
});

describe('warnings', () => {
  const rows = homes(500);
  const run = (spec, extra = () => ({}), types = {}) => {
    const frame = frameOf(
      rows.map((row, at) => ({ ...row, ...extra(row, at) })),
      { garden: 'boolean', ...types },
    );
    return runJob(frame, { target: 'dear', estimator: { type: 'GBTClassifier' }, ...spec }, compute);
  };

  test('a sound model has none', async () => {
    expect(codesOf(await run({ features: HOME_FEATURES }))).toEqual([]);
    expect(
      codesOf(await run({ features: HOME_FEATURES, target: 'price', estimator: { type: 'GBTRegressor' } })),
    ).toEqual([]);
  });

  test.each([undefined, 'accuracy', 'specificity'])(
    'a penalty that zeroes every weight is no better by %s',
    async (metric) => {
      const estimator = { type: 'LogisticRegression', params: { regParam: 1, elasticNetParam: 0.8 } };
      const spec = { target: 'dear', features: HOME_FEATURES, metric };
      const [trial] = runTrials(frameOf(rows), { ...spec, candidates: [{ estimator }] }, compute);
      for (const fit of [trial, await run({ ...spec, estimator })])
        expect(codesOf(fit)).toEqual(['no_better_than_baseline', 'one_class_predicted']);
    },
  );

  test.each([
    ['a quantity behind the class', { ignore: ['band'] }, undefined, 'The column "price"'],
    [
      'a renamed class',
      { features: [...HOME_FEATURES, 'status'] },
      ({ dear }) => ({ status: dear === 'Yes' ? 'b' : 'a' }),
      'The column "status"',
    ],
    [
      'the time between two columns',
      { target: 'price', features: ['area', 'start', 'end'], estimator: { type: 'LinearRegression' } },
      ({ price }, at) => ({ start: 1e9 + at * 1e5, end: 1e9 + at * 1e5 + price }),
      'The time between "start" and "end"',
    ],
  ])('%s gives the target away', async (_, spec, extra, culprit) => {
    const { warnings } = await run(spec, extra, { start: 'timestamp', end: 'timestamp' });
    expect(warnings.filter(({ code }) => code === 'target_leakage')).toEqual([
      { code: 'target_leakage', message: expect.stringContaining(culprit) },
    ]);
  });

  test('a flag gives a very rare class away', async () => {
    const frame = frameOf(
      Array.from({ length: 20_000 }, (_, at) => ({ ok: Number(at % 2000 > 0), x: at % 7, y: Number(at % 2000 === 0) })),
    );
    expect(
      codesOf(await runJob(frame, { target: 'y', estimator: { type: 'DecisionTreeClassifier' } }, compute)),
    ).toEqual(['target_leakage']);
  });

  test('a column that differs in every row gives nothing away', async () => {
    expect(codesOf(await run({ features: ['area', 'name'] }, (_, at) => ({ name: `n${at}` })))).not.toContain(
      'target_leakage',
    );
  });
});
