import { denseRows, predictWithOnnx, trainingSet, useCompute } from '../../../../../test/support/estimators.js';
import { Random } from '../../data/random.js';
import { decisionTreeClassifier, decisionTreeRegressor } from './decision-tree.js';
import { gbtClassifier, gbtRegressor } from './gbt.js';
import { randomForestClassifier, randomForestRegressor } from './random-forest.js';

const compute = useCompute();
const context = { compute, seed: 1, onProgress() {} };
const near = (values, digits = 5) => values.map((value) => expect.closeTo(value, digits));
const column = (...values) => values.map((value) => [value]);

function train(learner, params, rows, target, { classCount = 0, weights, categories, onProgress = () => {} } = {}) {
  const matrix = (cells) => ({ rowCount: cells.length, blocks: [denseRows(cells, categories)] });
  const data = trainingSet({ features: matrix(rows), target, classCount, weights });
  const fitted = learner.fit(data, learner.params.parse(params), { ...context, onProgress });
  return {
    importances: [...fitted.importances],
    predict: (cells = rows) => [...fitted.predict(matrix(cells), compute)],
  };
}

const stump = (rows, target, params = {}, options = {}) =>
  train(decisionTreeRegressor, { maxDepth: 1, ...params }, rows, target, options);

test('a large node is split well when its larger sibling is pure', () => {
  const rows = Array.from({ length: 3000 }, (_, at) => [Number(at < 1000), at % 7]);
  const target = rows.map(([side, level]) => Number(side === 1 && level > 1));
  const params = { numTrees: 4, bootstrap: false, featureSubsetStrategy: 'all' };
  expect(train(randomForestClassifier, params, rows, target, { classCount: 2 }).predict()).toEqual(
    near(target.flatMap((share) => [1 - share, share])),
  );
});

describe('small trees', () => {
  test('a threshold lies halfway and keeps its own value left; unseen NaN joins the larger side', () => {
    expect(stump(column(1, 2, 4), [10, 10, 40]).predict(column(3, 3.001, NaN))).toEqual([10, 40, 10]);
    expect(stump(column(1, 2, 4), [10, 40, 40]).predict(column(NaN))).toEqual([40]);
  });

  test('missing values go where they fit, or alone', () => {
    const rows = column(1, 2, 3, 4, NaN);
    expect(stump(rows, [0, 8, 8, 8, 0]).predict()).toEqual([0, 8, 8, 8, 0]);
    expect(stump(rows, [0, 0, 0, 8, 8]).predict()).toEqual([0, 0, 0, 8, 8]);
    expect(stump(rows, [0, 0, 0, 0, 8]).predict(column(-1e300, 1e300, NaN))).toEqual([0, 0, 8]);
  });

  test('limits on rows, weight and gain hold', () => {
    const [rows, target] = [column(1, 2, 3, 4), [0, 0, 0, 8]];
    expect(stump(rows, target, { minInstancesPerNode: 2 }).predict()).toEqual([0, 0, 4, 4]);
    expect(stump(rows, target, { minWeightFractionPerNode: 0.3 }).predict()).toEqual([0, 0, 4, 4]);
    // The variance falls from 12 to 0.
    expect(stump(rows, target, { minInfoGain: 11.9 }).predict()).toEqual(target);
    expect(stump(rows, target, { minInfoGain: 12.1 }).predict()).toEqual([2, 2, 2, 2]);
  });

  test.each([
    ['gini', 2, 0.5],
    ['gini', 3, 0.5],
    ['entropy', 2, 1],
  ])('minInfoGain is in units of %s, with %i classes', (impurity, classCount, gain) => {
    const first = (minInfoGain) =>
      train(decisionTreeClassifier, { impurity, minInfoGain }, column(1, 2), [0, 1], { classCount }).predict()[0];
    expect([first(gain - 0.01), first(gain + 0.01)]).toEqual([1, 0.5]);
  });

  test('one split groups common categories, but takes rare ones only alone', () => {
    const codes = Array.from({ length: 50 }, (_, row) => row % 5);
    const grouped = (params) =>
      stump(
        column(...codes),
        codes.map((code) => code % 2),
        params,
        { categories: { 0: 6 } },
      ).predict(column(0, 1, 2, 3, 4, 5, NaN));
    expect(grouped({ maxBins: 2 })).toEqual([0, 1, 0, 1, 0, 0, 0]);
    expect(grouped({ minInstancesPerCategory: 11 }).filter((value) => value !== 0.25)).toEqual([1]);
  });

  test('a boosting round is a Newton step from the mean', () => {
    const model = train(gbtRegressor, { maxIter: 1, stepSize: 0.5, regLambda: 2 }, column(1, 1, 2, 2), [0, 0, 8, 8]);
    expect(model.predict()).toEqual([3, 3, 5, 5]);
  });

  test('rows outside the subsample follow the boosting too', () => {
    const target = Array.from({ length: 60 }, (_, row) => row % 2);
    const params = { maxIter: 5, stepSize: 1, regLambda: 0, subsamplingRate: 0.5 };
    expect(train(gbtRegressor, params, column(...target), target).predict()).toEqual(near(target, 9));
  });

  test.each([1e-200, 1e200])('targets of size %p are fitted', (size) => {
    expect(
      stump(column(1, 2), [-size, size])
        .predict()
        .map((value) => value / size),
    ).toEqual(near([-1, 1], 12));
  });
});

// Expected values come from scikit-learn 1.2.1, and from XGBoost 1.7.4's exact method started at the weighted mean.
describe('other libraries', () => {
  const rows = Array.from({ length: 200 }, (_, i) => [(i * 7) % 23, (i * 11) % 17, (i * 13) % 29]);
  const target = rows.map(([a, b, c], i) => 3 * Math.sin(a / 4) + (b * c) / 100 + Math.sin(i));
  const weights = rows.map((_, i) => 1 + ((i * 5) % 7) / 3);
  const probes = [0, 31, 77, 123, 198].map((row) => rows[row]);

  test("a regression tree and its importances match scikit-learn's", () => {
    const model = train(decisionTreeRegressor, { maxDepth: 4, minInstancesPerNode: 5 }, rows, target, { weights });
    expect(model.predict(probes)).toEqual(near([0.67652, 1.388245, 4.804831, 2.852098, 2.627583]));
    const total = model.importances.reduce((a, b) => a + b);
    expect(model.importances.map((gain) => gain / total)).toEqual(near([0.800857, 0.099736, 0.099407]));
  });

  test.each([
    ['gini', [0.044534, 0.380567, 0.574899, 0, 0.770492, 0.229508, 0, 0.097315, 0.902685]],
    ['entropy', [0.058824, 0.342246, 0.59893, 0, 0.497797, 0.502203, 0, 0, 1]],
  ])("a %s tree matches scikit-learn's", (impurity, expected) => {
    const classes = target.map((y) => Number(y >= 0) + Number(y >= 2.5));
    const params = { impurity, maxDepth: 3, minInstancesPerNode: 8 };
    const model = train(decisionTreeClassifier, params, rows, classes, { weights, classCount: 3 });
    expect(model.predict(probes.slice(0, 3))).toEqual(near(expected));
  });

  test("boosting matches XGBoost's", () => {
    const params = { maxIter: 10, maxDepth: 3 };
    const values = train(gbtRegressor, params, rows, target, { weights }).predict(probes);
    expect(values).toEqual(near([0.861913, 2.426648, 3.369219, 2.123107, 2.374554]));
    const classes = target.map((y) => Number(y > 1));
    const shares = train(gbtClassifier, params, rows, classes, { weights, classCount: 2 }).predict(probes);
    expect(shares).toEqual(near([0.390241, 0.826263, 0.826263, 0.746332, 0.826263].flatMap((p) => [1 - p, p])));
  });
});

describe.each([decisionTreeRegressor, randomForestRegressor, gbtRegressor])('$type', (learner) => {
  test('predicts the target of a single row', () => {
    expect(train(learner, {}, [[1, NaN]], [7]).predict([[5, 5]])).toEqual(near([7]));
  });

  test('gives no importance to constant and all-missing columns, and reports progress up to 1', () => {
    const progress = [];
    const rows = [0, 1, 2, 3].map((x) => [3, NaN, x]);
    const { importances } = train(learner, {}, rows, [0, 1, 2, 3], { onProgress: (done) => progress.push(done) });
    expect(importances.map(Math.sign)).toEqual([0, 0, 1]);
    expect(progress.at(-1)).toBe(1);
  });

  test('treats rows without weight as absent, and refuses to train on those alone', () => {
    const weighted = train(learner, {}, column(1, 2, 3, 9), [1, 1e9, 3, 4], { weights: [1, 0, 1, 1] });
    expect(weighted.predict()).toEqual(train(learner, {}, column(1, 3, 9), [1, 3, 4]).predict(column(1, 2, 3, 9)));
    expect(() => train(learner, {}, column(1, 2), [1, 2], { weights: [0, 0] })).toThrow('weight above zero');
  });
});

describe.each([decisionTreeClassifier, randomForestClassifier, gbtClassifier])('$type', (learner) => {
  test.each([2, 3])('gives no probability to classes that are absent, out of %i', (classCount) => {
    const shares = train(learner, {}, column(1, 2, 3), [1, 1, 1], { classCount }).predict(column(2));
    expect(shares).toEqual(near([0, 1, 0].slice(0, classCount)));
  });

  test('finds the one telling column among 2^18 sparse ones', async () => {
    const random = new Random(3);
    const target = new Float64Array(400).map((_, row) => row % 2);
    const block = {
      kind: 'sparse',
      width: 2 ** 18,
      feature: (index) => ({ name: `w${index}`, source: 'text' }),
      rowStarts: new Int32Array(401).map((_, row) => 2 * row),
      indices: Int32Array.from(
        [...target].flatMap((y) => [random.integer(30), y ? 2 ** 18 - 1 : 100 + random.integer(30)]),
      ),
      values: new Float64Array(800).fill(1),
    };
    const features = { rowCount: 400, blocks: [block] };
    const fitted = learner.fit(trainingSet({ features, target, classCount: 2 }), learner.params.parse({}), context);
    expect(fitted.importances.indexOf(fitted.importances.reduce((a, b) => Math.max(a, b)))).toBe(2 ** 18 - 1);
    const shares = fitted.predict(features, compute);
    expect(target.every((y, row) => shares[2 * row + y] > 0.5)).toBe(true);
    expect([...(await predictWithOnnx(fitted, features, 2))]).toEqual(near([...shares], 9));
  });
});

test('a fit that cannot be held in memory is refused before any column is read', () => {
  const block = { kind: 'dense', width: 5_000_000, feature: () => ({}), column: jest.fn() };
  const data = trainingSet({ features: { rowCount: 1000, blocks: [block] }, target: new Float64Array(1000) });
  const free = compute.arena.freeBytes;
  expect(() => gbtRegressor.fit(data, gbtRegressor.params.parse({}), context)).toThrow('4 GiB');
  expect(block.column).not.toHaveBeenCalled();
  expect(compute.arena.freeBytes).toBe(free);
});
