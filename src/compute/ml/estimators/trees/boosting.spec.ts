import { denseRows, sparseRows, trainingSet, useCompute } from '../../../../../test/support/estimators.js';
import { Random } from '../../data/random.js';
import { EarlyStopping } from './early-stopping.js';
import { gbtClassifier, gbtRegressor } from './gbt.js';
import { validationRows, withoutRows } from './validation-rows.js';

const compute = useCompute();
const near = (values) => values.map((value) => expect.closeTo(value, 9));
const ONE_FULL_STEP = { maxIter: 1, stepSize: 1, regLambda: 0 };

function dataOf(rows, target, classCount = 0, weights) {
  const features = { rowCount: rows.length, blocks: [denseRows(rows)] };
  return trainingSet({ features, target, classCount, weights });
}

function train(data, params, seed = 1) {
  const learner = data.task.kind === 'classification' ? gbtClassifier : gbtRegressor;
  const fitted = learner.fit(data, learner.params.parse(params), { compute, seed, onProgress() {} });
  return { ...fitted, values: [...fitted.predict(data.features, compute)] };
}

function noisy(classCount, rowCount = 600) {
  const random = new Random(2);
  const rows = Array.from({ length: rowCount }, () => Array.from({ length: 6 }, () => random.integer(20)));
  const signal = rows.map((row) => row.reduce((a, b) => a + b) / 6 + 2 * random.normal());
  const classOf = (value) => Number(value > 9) + Number(classCount > 2 && value > 11);
  return { rows, ...dataOf(rows, classCount ? signal.map(classOf) : signal, classCount) };
}

describe('limits on a tree', () => {
  const steps = dataOf([[1], [2], [3], [4]], [0, 2, 100, 120]);

  test('maxLeaves takes the best splits first, within maxDepth', () => {
    expect(train(steps, { ...ONE_FULL_STEP, maxLeaves: 3 }).values).toEqual(near([1, 1, 100, 120]));
    expect(train(steps, { ...ONE_FULL_STEP, maxLeaves: 3, maxDepth: 1 }).values).toEqual(near([1, 1, 110, 110]));
  });

  test('maxLeaves is met exactly, and changes nothing when it is out of reach', () => {
    const data = noisy(0);
    expect(new Set(train(data, { maxIter: 1, maxLeaves: 17, maxDepth: null }).values).size).toBe(17);
    expect(train(data, { maxLeaves: 32 }).values).toEqual(train(data, {}).values);
  });

  test('minChildWeight bounds the hessians on each side', () => {
    expect(train(steps, { ...ONE_FULL_STEP, minChildWeight: 2 }).values).toEqual(near([1, 1, 110, 110]));
    // Each row's hessian is 1/4.
    const pair = dataOf([[1], [2]], [0, 1], 2);
    expect(train(pair, { maxIter: 1, minChildWeight: 0.26 }).values[0]).toBe(0.5);
    expect(train(pair, { maxIter: 1, minChildWeight: 0.24 }).values[0]).toBeGreaterThan(0.5);
  });

  test('colsampleByTree gives each tree its own share of the features', () => {
    const used = (maxIter) => train(noisy(0), { maxIter, colsampleByTree: 0.5 }).importances.filter(Boolean).length;
    expect([used(1), used(20)]).toEqual([3, 6]);
  });
});

test('with randomSplits every cut is equally likely, and boosting still finds the step', () => {
  const data = dataOf([[1], [2], [3], [4]], [0, 0, 0, 6]);
  const stump = { ...ONE_FULL_STEP, maxDepth: 1, randomSplits: true };
  const lasts = Array.from({ length: 150 }, (_, seed) => Math.round(train(data, stump, seed).values[3]));
  for (const value of [2, 3, 6]) expect(lasts.filter((last) => last === value).length).toBeGreaterThan(35);
  expect(train(data, { ...stump, maxIter: 300 }).values).toEqual(near([0, 0, 0, 6]));
});

test('leafBits rounds each leaf, and later trees make up for it', () => {
  const data = dataOf([[1], [2]], [-11, 11]);
  expect(train(data, { ...ONE_FULL_STEP, leafBits: 2 }).values).toEqual(near([-12, 12]));
  expect(train(data, { ...ONE_FULL_STEP, leafBits: 2, maxIter: 2 }).values).toEqual(near([-11, 11]));
});

describe('absolute loss', () => {
  const absolute = { ...ONE_FULL_STEP, lossType: 'absolute', maxDepth: 1 };
  const rows = [0, 0, 0, 1, 1, 1, 1].map((x) => [x]);
  const target = [1, -900, 2, 10, 5000, 14, 11];

  test('starts from the median, and fits leaves to medians', () => {
    expect(train(dataOf(rows, target), { ...absolute, maxDepth: 0, stepSize: 0.1 }).values[0]).toBe(10);
    expect(train(dataOf(rows, target), absolute).values).toEqual([1, 1, 1, 12.5, 12.5, 12.5, 12.5]);
  });

  test('weighs the medians', () => {
    const { values } = train(dataOf(rows, target, 0, [1, 1, 5, 1, 1, 3, 0]), absolute);
    expect([values[0], values[6]]).toEqual([2, 14]);
  });
});

test.each([
  [0, { lossType: 'squared' }],
  [0, { lossType: 'absolute' }],
  [2, {}],
  [3, {}],
])('with %i classes and %j, whole weights act as repeated rows', (classCount, loss) => {
  const { rows, target } = noisy(classCount, 300);
  const weights = rows.map((_, row) => 1 + (row % 3));
  const repeat = (items) => [...items].flatMap((item, row) => Array(weights[row]).fill(item));
  const params = { ...loss, maxIter: 3, maxDepth: 2 };
  const weighted = dataOf(rows, target, classCount, weights);
  const repeated = train(dataOf(repeat(rows), repeat(target), classCount), params);
  expect(train(weighted, params).values).toEqual(near([...repeated.predict(weighted.features, compute)]));
});

describe('early stopping', () => {
  const follow = (losses, patience, tolerance) => {
    const stopping = new EarlyStopping(patience, tolerance);
    return [1 + losses.findIndex((loss) => stopping.shouldStop(loss)), stopping.bestRounds];
  };

  test('waits for progress beyond the tolerance, and remembers the best round', () => {
    expect(follow([9, 8, 8.5, 7, 7.5, 7.2, 1], 2, 0)).toEqual([6, 4]);
    expect(follow([100, 99.9, 99.8, 1], 2, 0.01)).toEqual([3, 3]);
    expect(follow([100, 99.4, 98.8, 98.7, 98.9, 1], 2, 0.01)).toEqual([5, 4]);
  });

  test.each([0, 2, 3])('with %i classes, drops the rounds after the best', (classCount) => {
    const params = { maxIter: 500, maxDepth: 3, earlyStoppingRounds: 10, validationFraction: 0.3, validationTol: 0 };
    const stopped = train(noisy(classCount), params);
    const { rounds } = stopped.details;
    expect(rounds).toBeGreaterThan(5);
    expect(rounds).toBeLessThan(200);
    expect(stopped.warnings).toBeUndefined();
    expect(train(noisy(classCount), { ...params, maxIter: rounds }).values).toEqual(stopped.values);
  });

  describe('on given rows', () => {
    function mixed(seed, rowCount, classCount) {
      const random = new Random(seed);
      const draw = (make) => Array.from({ length: rowCount }, make);
      const dense = draw(() => [random.next() < 0.1 ? NaN : random.normal(), random.integer(8)]);
      const sparse = draw(() => [0, 0, 0].map(() => (random.next() < 0.3 ? random.normal() : 0)));
      const signal = draw((_, row) => (dense[row][0] || 0) + (dense[row][1] % 2) + sparse[row][1] + random.normal());
      const target = signal.map((value) =>
        classCount ? Number(value > 0) + Number(classCount > 2 && value > 1) : 9 + value,
      );
      const features = { rowCount, blocks: [sparseRows(sparse), denseRows(dense, { 1: 8 })] };
      return trainingSet({ features, target, classCount, weights: draw((_, row) => row % 3) });
    }
    const params = { stepSize: 0.3, maxDepth: 3, subsamplingRate: 0.8, validationTol: 0 };
    const stopsEarly = { ...params, maxIter: 25, earlyStoppingRounds: 25 };

    test.each([0, 2, 3])('with %i classes, keeps the best rounds of a fit on all training rows', (classCount) => {
      const [data, validation] = [mixed(1, 300, classCount), mixed(2, 203, classCount)];
      const fits = Array.from({ length: 25 }, (_, round) => train(data, { ...params, maxIter: round + 1 }));
      const losses = fits.map((fit) => {
        const values = fit.predict(validation.features, compute);
        const lossOf = (y, row) => (classCount ? -Math.log(values[row * classCount + y]) : (values[row] - y) ** 2);
        return validation.target.reduce((sum, y, row) => sum + validation.weights[row] * lossOf(y, row), 0);
      });
      const best = losses.indexOf(Math.min(...losses));
      expect(best).toBeGreaterThan(1);
      expect(best).toBeLessThan(24);
      for (const splitRule of [undefined, { kind: 'time' }]) {
        const stopped = train({ ...data, validation, splitRule }, stopsEarly);
        expect(stopped.details).toEqual({ rounds: best + 1 });
        expect(stopped.values).toEqual(fits[best].values);
      }
    });

    test('ignores them without earlyStoppingRounds, or when none has weight', () => {
      const [data, validation] = [mixed(1, 300, 0), mixed(2, 20, 0)];
      expect(train({ ...data, validation }, params).values).toEqual(train(data, params).values);
      validation.weights.fill(0);
      expect(train({ ...data, validation }, stopsEarly).values).toEqual(train(data, stopsEarly).values);
    });
  });

  test('keeps every round when no row can be spared', () => {
    expect(train(dataOf([[1], [2]], [0, 1], 2), { earlyStoppingRounds: 1 }).details).toEqual({ rounds: 20 });
  });

  test('holds out a seeded share of each class, but no last row of one and no row without weight', () => {
    const target = Float64Array.from({ length: 221 }, (_, row) => Number(row >= 200) + Number(row >= 220));
    const data = trainingSet({ target, classCount: 4, weights: target.map((_, row) => (row < 100 ? 0 : 2)) });
    const held = validationRows(data, 0.5, 1);
    expect([0, 1, 2].map((label) => held.filter((row) => target[row] === label).length)).toEqual([50, 10, 0]);
    expect(withoutRows(data, held).weights.filter(Boolean).length).toBe(61);
    expect(validationRows(data, 0.5, 2)).not.toEqual(held);
  });

  test('holds out rows from the whole range of a numeric target', () => {
    const held = validationRows(trainingSet({ target: new Float64Array(100).map((_, row) => row) }), 0.1, 1);
    expect([...held].map((row) => Math.floor(row / 10))).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
  });
});
