import fc from 'fast-check';
import {
  denseRows,
  predictWithOnnx,
  sparseRows,
  trainingSet,
  useCompute,
} from '../../../../../test/support/estimators.js';
import { Random } from '../../data/random.js';
import { linearRegression } from './linear-regression.js';
import { logisticRegression } from './logistic-regression.js';

const compute = useCompute();
const otherComputes = [useCompute(1), useCompute(3)];

const matrixOf = (rows, block = denseRows) => ({ rowCount: rows.length, blocks: [block(rows)] });
const mixedMatrix = (rows, cut) => ({
  rowCount: rows.length,
  blocks: [sparseRows(rows.map((row) => row.slice(0, cut))), denseRows(rows.map((row) => row.slice(cut)))],
});
const largestGap = (left, right) => left.reduce((gap, value, at) => Math.max(gap, Math.abs(value - right[at])), 0);

/** Regression when `classCount` is 0. */
function fit(features, target, { classCount = 0, weights, on = compute, onProgress = () => {}, ...params } = {}) {
  const estimator = classCount ? logisticRegression : linearRegression;
  const data = trainingSet({ features, target, classCount, weights });
  return estimator.fit(data, estimator.params.parse(params), { compute: on, seed: 0, onProgress });
}

function generate(seed, rowCount, width, classCount = 0) {
  const random = new Random(seed);
  const cell = () => (random.next() < 0.5 ? 0 : 1 + random.normal());
  const rows = Array.from({ length: rowCount }, () => Array.from({ length: width }, cell));
  const values = rows.map((row) => row[0] - row[width - 1] + random.normal());
  const classOf = (value) => Math.min(Math.max(Math.floor(value + classCount / 2), 0), classCount - 1);
  return { rows, target: classCount ? values.map(classOf) : values };
}

describe.each([
  { solver: 'normal' },
  { solver: 'l-bfgs' },
  { solver: 'normal', regParam: 0.05, elasticNetParam: 0.5 },
  { classCount: 2 },
  { classCount: 2, regParam: 0.01, fitIntercept: false },
  { classCount: 3, regParam: 0.02, elasticNetParam: 0.5, standardization: false },
])('%j', (setup) => {
  const options = { ...setup, tol: 1e-10 };
  const { rows, target } = generate(1, 200, 5, setup.classCount);
  const expected = fit(matrixOf(rows), target, options).predict(matrixOf(rows), compute);
  const gapOn = (features) => largestGap(fit(features, target, options).predict(features, compute), expected);

  test('sparse and mixed blocks give the dense model', () => {
    expect(gapOn(matrixOf(rows, sparseRows))).toBeLessThan(1e-7);
    expect(gapOn(mixedMatrix(rows, 2))).toBeLessThan(1e-7);
  });

  test('a weight counts as that many copies of a row', () => {
    const weights = rows.map((_, index) => index % 3);
    const copies = (items) => items.flatMap((item, index) => Array(weights[index]).fill(item));
    const [weighted, copied] = [
      fit(mixedMatrix(rows, 2), target, { ...options, weights }),
      fit(matrixOf(copies(rows)), copies(target), options),
    ].map((fitted) => fitted.predict(matrixOf(rows), compute));
    expect(largestGap(weighted, copied)).toBeLessThan(1e-7);
  });

  if (setup.fitIntercept !== false) {
    test.each([denseRows, sparseRows])('huge offsets and constant columns change nothing in %p', (block) => {
      // Near 1.7e9 doubles lie 2.4e-7 apart, which limits the agreement.
      const shifted = rows.map((row) => [0.1, ...row.map((value) => value + 1.7e9), 0]);
      expect(gapOn(matrixOf(shifted, block))).toBeLessThan(1e-5);
    });
  }

  test('any number of threads gives the same bits', () => {
    const large = generate(2, 10_000, 6, setup.classCount);
    const features = mixedMatrix(large.rows, 3);
    const { coefficients } = fit(features, large.target, setup);
    for (const on of otherComputes)
      expect(fit(features, large.target, { ...setup, on }).coefficients).toEqual(coefficients);
  });
});

describe.each(['normal', 'l-bfgs'])('least squares by %s', (solver) => {
  test.each([denseRows, sparseRows])('a full one-hot set and a repeated column share their effects in %p', (block) => {
    const rows = Array.from({ length: 60 }, (_, i) => [...[0, 1, 2].map((k) => Number(i % 3 === k)), i, i]);
    const target = rows.map(([a, , c, x]) => 10 - a + c + 4 * x);
    const [{ intercept, weights }] = fit(matrixOf(rows, block), target, { solver, tol: 1e-12 }).coefficients;
    expect(largestGap([intercept, ...weights], [10, -1, 0, 1, 2, 2])).toBeLessThan(1e-7);
  });

  test('more columns than rows are fitted exactly', () => {
    const { rows, target } = generate(3, 10, 40);
    expect(largestGap(fit(matrixOf(rows), target, { solver }).predict(matrixOf(rows), compute), target)).toBeLessThan(
      1e-4,
    );
  });

  test('without features the mean is predicted', () => {
    const features = { rowCount: 2, blocks: [] };
    expect([...fit(features, [1, 4], { solver }).predict(features, compute)]).toEqual([2.5, 2.5]);
  });
});

test('a duration is recovered from start and end times that span a year', () => {
  const random = new Random(4);
  const starts = Array.from({ length: 500 }, () => 1.7e9 + random.integer(3e7));
  const rows = starts.map((start) => [start, start + random.integer(600)]);
  const [{ weights }] = fit(
    matrixOf(rows),
    rows.map(([start, end]) => end - start),
  ).coefficients;
  expect(largestGap(weights, [-1, 1])).toBeLessThan(1e-7);
});

test('a wide sparse block is fitted over the columns in use', () => {
  const { rows, target } = generate(5, 100, 4);
  const narrow = sparseRows(rows);
  const wide = { ...narrow, width: 2 ** 18, indices: narrow.indices.map((index) => index * 80_000) };
  const [{ weights }] = fit({ rowCount: 100, blocks: [wide] }, target, { solver: 'normal' }).coefficients;
  expect(weights.filter((weight) => weight !== 0)).toEqual(
    fit(matrixOf(rows, sparseRows), target).coefficients[0].weights,
  );
  expect(weights).toHaveLength(2 ** 18);
});

test('each dense column is read once, and the arena is given back', () => {
  const { rows, target } = generate(6, 50, 3);
  const block = denseRows(rows);
  const reads = [];
  const column = (index) => (reads.push(index), block.column(index));
  const { freeBytes } = compute.arena;
  fit({ rowCount: 50, blocks: [{ ...block, column }] }, target);
  expect(reads).toEqual([0, 1, 2]);
  expect(compute.arena.freeBytes).toBe(freeBytes);
});

test('importances are |weight| × deviation', () => {
  const rows = [
    [-1, -10, 7],
    [-1, 10, 7],
    [1, -10, 7],
    [1, 10, 7],
  ];
  const { importances } = fit(
    matrixOf(rows),
    rows.map(([a, b]) => 3 * a - 0.5 * b),
  );
  expect(largestGap(importances, [3, 5, 0])).toBeLessThan(1e-12);
});

describe('classification', () => {
  const line = matrixOf([[1], [2], [3], [4], [5], [6]]);

  test.each([
    ['two separable classes', [0, 0, 0, 1, 1, 1], 2],
    ['three separable classes', [0, 0, 1, 1, 2, 2], 3],
    ['an absent class', [0, 0, 0, 2, 2, 2], 3],
    ['one class of two', [1, 1, 1, 1, 1, 1], 2],
  ])('%s: finite and right', (_, target, classCount) => {
    for (const tol of [1e-6, 0]) {
      const fitted = fit(line, target, { classCount, tol, maxIter: 2000 });
      const probabilities = fitted.predict(line, compute);
      const numbers = fitted.coefficients.flatMap(({ intercept, weights }) => [intercept, ...weights]);
      expect(numbers.every(Number.isFinite)).toBe(true);
      target.forEach((label, row) => expect(probabilities[row * classCount + label]).toBeGreaterThan(0.99));
    }
  });

  test('multinomial on two classes is binomial with half the L2 penalty', () => {
    const [multinomial, binomial] = [{ family: 'multinomial', regParam: 0.2 }, { regParam: 0.1 }].map((params) =>
      fit(line, [0, 0, 1, 0, 1, 1], { classCount: 2, threshold: 0.3, ...params }),
    );
    expect(largestGap(multinomial.predict(line, compute), binomial.predict(line, compute))).toBeLessThan(1e-5);
    expect(multinomial.coefficients).toHaveLength(1);
    expect(multinomial.threshold).toBe(0.3);
  });

  test('running out of iterations is reported, as is progress', () => {
    const progress = [];
    const { warnings } = fit(line, [0, 0, 0, 1, 1, 1], {
      classCount: 2,
      maxIter: 2,
      onProgress: (done) => progress.push(done),
    });
    expect(warnings).toMatchObject([{ code: 'not_converged' }]);
    expect(progress).toEqual([0.5, 1, 1]);
  });
});

test.each([
  [
    'missing_values',
    '"x1"',
    [
      [1, 2],
      [2, NaN],
    ],
    {},
  ],
  ['values_too_large', '"x0"', [[1e200], [0]], {}],
  ['invalid_weights', 'add up to 0', [[1], [2]], { weights: [0, 0] }],
  ['too_many_classes', 'has 3', [[1], [2]], { classCount: 3, family: 'binomial' }],
  ['too_many_features', '4097', [Array(4097).fill(0), Array(4097).fill(1)], { solver: 'normal' }],
])('%s names its cause', (code, cause, rows, options) => {
  expect(() => fit(matrixOf(rows), [0, 1], options)).toThrow(
    expect.objectContaining({ name: 'TrainingError', code, message: expect.stringContaining(cause) }),
  );
});

test('the ONNX graph agrees with predict', async () => {
  const cases = fc.record({
    seed: fc.nat(),
    classCount: fc.constantFrom(0, 2, 4),
    cut: fc.integer({ min: 0, max: 5 }),
    offset: fc.constantFrom(0, 1.7e9),
    regParam: fc.constantFrom(0, 0.05),
    elasticNetParam: fc.constantFrom(0, 1),
    fitIntercept: fc.boolean(),
  });
  const property = fc.asyncProperty(cases, async ({ seed, cut, offset, ...options }) => {
    const { rows, target } = generate(seed, 80, 5, options.classCount);
    const shifted = rows.map((row) => row.map((value, j) => (j === cut ? value + offset : value)));
    const fitted = fit(mixedMatrix(shifted.slice(0, 60), cut), target.slice(0, 60), options);
    const unseen = mixedMatrix(shifted.slice(60), cut);
    const answers = await predictWithOnnx(fitted, unseen, options.classCount || 1);
    expect(largestGap(fitted.predict(unseen, compute), answers)).toBeLessThan(1e-9);
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});
