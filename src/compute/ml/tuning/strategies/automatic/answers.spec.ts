import { packFrame } from '../../../runtime/packed-rows.js';
import { useCompute } from '../../../../../../test/support/estimators.js';
import { frameOf } from '../../../../../../test/support/frames.js';
import { fitJob, runAutomatic } from '../../../../../../test/support/training.js';
import { Random } from '../../../data/random.js';
import { floorFactor, retransformationFactor } from '../../../pipeline/target-transform.js';
import { ModelSession } from '../../../runtime/session.js';

const compute = useCompute(1);
const TYPES = { day: 'date', zip: 'integer', note: 'text' };
const dayAt = (index) => (18_628 + index) * 86_400;
const sumOf = (values) => values.reduce((sum, value) => sum + value, 0);
const rmseOf = (rows, answers) => Math.sqrt(sumOf(rows.map(({ y }, at) => (y - answers[at]) ** 2)) / rows.length);

function generate(count, rowAt) {
  const random = new Random(1);
  return Array.from({ length: count }, (_, at) => rowAt(random, at));
}

/** Searches on `rows`, and answers `asked` from the ONNX file. */
async function search(rows, asked, { maxTrials = 3, spentSeconds, ...spec } = {}) {
  const job = { target: 'y', validation: { folds: 3 }, search: { maxTrials }, ...spec };
  const fit = await runAutomatic(frameOf(rows, TYPES), job, compute, { spentSeconds });
  const session = await ModelSession.load(fit.file, fit.contract.signature);
  const { predictions } = await session.run(packFrame(frameOf(asked, TYPES), fit.contract.signature));
  await session.release();
  return { ...fit, answers: predictions };
}

describe('a straight line', () => {
  test.each([0, 1000])('is extended exactly when %d s of the budget are spent', async (spentSeconds) => {
    const rows = generate(20, (_, x) => ({ x, y: 10 + 2.5 * x }));
    const { answers } = await search(rows, [{ x: 48 }, { x: -20 }], { maxTrials: 8, spentSeconds });
    expect(answers).toEqual([expect.closeTo(130, 3), expect.closeTo(-40, 3)]);
  });

  test.each([
    ['a date', (at) => ({ day: dayAt(at), y: 100 + 0.2 * at })],
    ['seasons', (at) => ({ day: dayAt(at), y: 100 + 0.2 * at + 9 * Math.sin(at / 58.13) + (at % 7 < 2 ? 5 : 0) })],
    ['several features', (at) => ({ a: at, b: at % 13, note: `seen ${at % 5} times`, y: 0.1 * at - 2 * (at % 13) })],
    ['a fall through zero', (at) => ({ a: at, y: 85 - 0.1 * at })],
  ])('is extended for %s', async (_, trend) => {
    const rows = generate(1000, (random, at) => ({ ...trend(at), y: trend(at).y + random.normal() }));
    const { answers, trial } = await search(rows.slice(0, 800), rows.slice(800));
    expect(trial.estimator).toBe('LinearRegression');
    // The noise alone gives 1.
    expect(rmseOf(rows.slice(800), answers)).toBeLessThan(1.2);
  });

  test('is not served for a feature with a wild outlier', async () => {
    const rows = generate(300, (random, at) => {
      const x = random.normal();
      return { x: at === 7 ? 500 : x, y: 3 * x + random.normal() };
    });
    const { answers } = await search(rows, [{ x: 1 }, { x: 1e6 }]);
    expect(Math.abs(answers[0] - 3)).toBeLessThan(1);
    expect(Math.abs(answers[1])).toBeLessThan(20);
  });
});

describe('amounts', () => {
  const skewed = (random) => {
    const x = random.normal();
    return { x, y: Math.exp(6 + 0.6 * x + 0.8 * random.normal()) };
  };
  const oftenZero = (random) => (random.next() < 0.5 ? skewed(random) : { x: random.normal(), y: 0 });

  test.each([
    ['skewed', skewed],
    ['often zero', oftenZero],
  ])('that are %s add up to the total, and are never negative', async (_, rowAt) => {
    const rows = generate(8000, rowAt);
    const { answers, history } = await search(rows.slice(0, 2000), [{ x: -50 }, ...rows], { maxTrials: 4 });
    expect(Math.min(...answers)).toBeGreaterThanOrEqual(0);
    // The training rows' own mean has a standard error of 3% to 4%.
    expect(Math.abs(sumOf(answers) / sumOf(rows.map(({ y }) => y)) - 1)).toBeLessThan(0.1);
    expect(history.at(-1).details.targetScale).toBeGreaterThan(1.25);
  });

  test.each([{ metric: 'mae' }, { metric: 'rmsle' }, { targetTransform: 'log1p' }])(
    'stay near the median with %j',
    async (spec) => {
      const { answers } = await search(generate(1000, skewed), [{ x: 0 }], { maxTrials: 4, ...spec });
      // The mean is 1.38 times the median.
      expect(Math.abs(answers[0] / Math.exp(6) - 1)).toBeLessThan(0.15);
    },
  );

  test.each([
    ['counts', (random, x) => Math.round(120 - x + random.normal())],
    ['a fall that has reached zero', (random, x) => Math.max(0, 97 - x + random.normal())],
    ['noise that fades', (random, x) => (110 - x) * (1 + 0.05 * random.normal())],
  ])('stop at zero for %s, except in a train job', async (_, valueAt) => {
    const rows = generate(100, (random, x) => ({ x, y: valueAt(random, x) }));
    expect((await search(rows, [{ x: 300 }], { maxTrials: 2 })).answers[0]).toBeGreaterThanOrEqual(0);
    const { pipeline } = fitJob(frameOf(rows), { target: 'y', estimator: { type: 'LinearRegression' } }, compute);
    expect(pipeline.predict(frameOf([{ x: 300 }]), compute)[0]).toBeLessThan(-100);
  });

  test('have no floor when the refit meets negative test targets', async () => {
    const rows = generate(100, (random, x) => ({ x, y: Math.round(90 - x + random.normal()) }));
    const spec = { maxTrials: 2, split: { orderBy: 'x' }, refit: 'all' };
    expect((await search(rows, [{ x: 190 }], spec)).answers[0]).toBeCloseTo(-100, -1);
  });

  test('are scaled down by what the floor adds, but not below the true total', () => {
    const target = { values: Float64Array.of(0, 0, 8) };
    const factors = [
      [-2, 4, 6],
      [-900, 4, 6],
      [1, 4, 6],
    ].map((values) => floorFactor(target, Float64Array.from(values)));
    expect(factors).toEqual([expect.closeTo(0.8, 12), expect.closeTo(0.8, 12), 1]);
  });

  test('are scaled as if a weighted row were repeated', () => {
    const target = { values: Float64Array.of(10, 30), weights: Float64Array.of(3, 1) };
    expect(retransformationFactor(target, Float64Array.of(10, 10))).toBeCloseTo(1.5, 12);
  });
});

describe('whole-number codes', () => {
  function branches(count, rowCount) {
    const effects = generate(count, (random) => 10 * random.normal());
    return generate(rowCount, (random, at) => {
      const x = random.normal();
      return { zip: 10_000 + 7 * (at % count), x, y: effects[at % count] + 3 * x + random.normal() };
    });
  }

  test.each([30, 1500])('explain a quantity when there are %d, and an unseen one gets the average', async (count) => {
    const rows = branches(count, 8 * count + 300);
    const [training, fresh] = [rows.slice(300), rows.slice(0, 300)];
    const { answers } = await search(training, [...fresh, { zip: 99_999_999, x: 0 }], { maxTrials: 2 });
    expect(rmseOf(fresh, answers)).toBeLessThan(1.3);
    expect(Math.abs(answers[300] - sumOf(rows.map(({ y }) => y)) / rows.length)).toBeLessThan(1);
  });

  test('explain a class, in trees too', async () => {
    const rows = branches(300, 2400).map((row) => ({ ...row, y: row.y > 0 ? 'yes' : 'no' }));
    const { history } = await search(rows, rows.slice(0, 1), { maxTrials: 2 });
    expect(history.map(({ trial }) => trial.estimator)).toEqual(['LogisticRegression', 'GBTClassifier']);
    for (const { metrics } of history) expect(metrics.areaUnderROC).toBeGreaterThan(0.95);
  });
});
