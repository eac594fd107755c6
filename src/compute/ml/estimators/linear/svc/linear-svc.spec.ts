import fc from 'fast-check';
import {
  denseRows,
  predictWithOnnx,
  sparseRows,
  trainingSet,
  useCompute,
} from '../../../../../../test/support/estimators.js';
import { Random } from '../../../data/random.js';
import { linearSvc } from './linear-svc.js';

const compute = useCompute();
const otherComputes = [useCompute(1), useCompute(3)];

const matrixOf = (rows, block = denseRows) => ({ rowCount: rows.length, blocks: [block(rows)] });
const largestGap = (left, right) => left.reduce((gap, value, at) => Math.max(gap, Math.abs(value - right[at])), 0);
const positives = (probabilities) => [...probabilities].filter((_, at) => at % 2 === 1);
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const marginsOf = ({ coefficients: [{ intercept, weights }] }, rows) =>
  rows.map((row) => row.reduce((sum, x, j) => sum + x * weights[j], intercept));

function fit(features, target, { classCount = 2, weights, on = compute, ...params } = {}) {
  const data = trainingSet({ features, target, classCount, weights });
  return linearSvc.fit(data, linearSvc.params.parse(params), { compute: on, seed: 0, onProgress() {} });
}

/** Classes are drawn from a softmax of the first columns, and `truth` holds its probabilities. */
function generate(seed, rowCount, width, classCount = 2) {
  const random = new Random(seed);
  const rows = Array.from({ length: rowCount }, () => Array.from({ length: width }, () => random.normal()));
  const odds = rows.map((row) => row.slice(0, classCount).map((x) => Math.exp(1.5 * x)));
  const truth = odds.map((some) => some.map((value) => value / mean(some) / classCount));
  const draw = (shares, left = random.next()) => shares.findIndex((share) => (left -= share) < 0);
  return { rows, truth, target: truth.map((shares) => draw(shares)) };
}

test.each([
  [1500, 2],
  [6000, 2],
  [3000, 3],
])('probabilities are near the true ones on %i rows of %i classes', (rowCount, classCount) => {
  const { rows, target, truth } = generate(1, rowCount, 4, classCount);
  const probabilities = fit(matrixOf(rows), target, { classCount }).predict(matrixOf(rows), compute);
  expect(mean(truth.flat().map((share, at) => Math.abs(share - probabilities[at])))).toBeLessThan(0.04);
});

test('noise that is learned by heart gives no confidence', () => {
  const { rows } = generate(2, 200, 300);
  const target = rows.map((_, index) => index % 2);
  const fitted = fit(matrixOf(rows), target);
  expect(marginsOf(fitted, rows).map((margin) => Number(margin > 0))).toEqual(target);
  expect(Math.max(...fitted.predict(matrixOf(rows), compute))).toBeLessThan(0.7);
});

test.each([0, 0.7, -1.5, 40, -1000])('the probability decides as the margin does against %d', (threshold) => {
  const { rows, target } = generate(3, 200, 3);
  const spread = [1, 30, 1000].flatMap((factor) => rows.map((row) => row.map((x) => x * factor)));
  const fitted = fit(matrixOf(rows), target, { threshold });
  expect(positives(fitted.predict(matrixOf(spread), compute)).map((share) => share > fitted.threshold)).toEqual(
    marginsOf(fitted, spread).map((margin) => margin > threshold),
  );
});

test('a weight counts as that many copies of a row, and constant columns get no weight', () => {
  const { rows, target } = generate(4, 150, 3);
  const weights = rows.map((_, index) => index % 3);
  const copies = (items) => items.flatMap((item, index) => Array(weights[index]).fill(item));
  const weighted = fit(
    matrixOf(
      rows.map((row) => [...row, 7]),
      sparseRows,
    ),
    target,
    { regParam: 0.05, weights },
  );
  const copied = fit(matrixOf(copies(rows)), copies(target), { regParam: 0.05 });
  expect(largestGap(weighted.coefficients[0].weights, [...copied.coefficients[0].weights, 0])).toBeLessThan(1e-3);
});

test('a wide sparse block is fitted over the columns in use', () => {
  const { rows, target } = generate(5, 100, 4);
  const narrow = sparseRows(rows);
  const wide = { ...narrow, width: 2 ** 18, indices: narrow.indices.map((index) => index * 80_000) };
  const [ofWide, ofNarrow] = [wide, narrow].map(
    (block) => fit({ rowCount: 100, blocks: [block] }, target).coefficients[0].weights,
  );
  expect(ofWide.filter((weight) => weight !== 0)).toEqual(ofNarrow);
});

test.each([
  ['separable classes', [0, 0, 0, 0, 1, 1, 1, 1], 2, {}],
  ['one class of two', [1, 1, 1, 1, 1, 1, 1, 1], 2, {}],
  ['an absent class', [0, 0, 0, 0, 2, 2, 2, 2], 3, {}],
  ['a class with one row', [0, 0, 0, 0, 0, 0, 0, 1], 2, {}],
  ['one of three classes with one row', [0, 0, 0, 0, 1, 1, 1, 2], 3, { checked: 7 }],
  ['one row with weight', [1, 0, 0, 0, 0, 0, 0, 0], 2, { checked: 1, weights: [1, 0, 0, 0, 0, 0, 0, 0] }],
])('%s: finite and right', (_, target, classCount, { checked = 8, weights }) => {
  const line = matrixOf([1, 2, 3, 4, 11, 12, 13, 16].map((x) => [x]));
  const fitted = fit(line, target, { classCount, weights });
  const probabilities = fitted.predict(line, compute);
  expect(probabilities.every((share) => share > 0 && share < 1)).toBe(true);
  const predicted = target.map((_label, row) => {
    const shares = probabilities.subarray(row * classCount, (row + 1) * classCount);
    return classCount === 2 ? Number(shares[1] > fitted.threshold) : shares.indexOf(Math.max(...shares));
  });
  expect(predicted.slice(0, checked)).toEqual(target.slice(0, checked));
  expect(fitted.coefficients).toHaveLength(classCount === 2 ? 1 : classCount);
});

test('running out of iterations is reported', () => {
  const { rows, target } = generate(6, 100, 3);
  expect(fit(matrixOf(rows), target, { maxIter: 1 }).warnings).toMatchObject([{ code: 'not_converged' }]);
});

test('any number of threads gives the same bits, and the arena is given back', () => {
  const { rows, target } = generate(7, 8000, 6);
  const features = matrixOf(rows);
  const { freeBytes } = compute.arena;
  const [expected, ...others] = [compute, ...otherComputes].map((on) =>
    fit(features, target, { on, maxIter: 20 }).predict(features, on),
  );
  for (const probabilities of others) expect(largestGap(probabilities, expected)).toBe(0);
  expect(compute.arena.freeBytes).toBe(freeBytes);
});

test('the ONNX graph agrees with predict', async () => {
  const cases = fc.record({
    seed: fc.nat(),
    classCount: fc.constantFrom(2, 4),
    block: fc.constantFrom(denseRows, sparseRows),
    factor: fc.constantFrom(1, 100, 1e9),
    regParam: fc.constantFrom(0, 0.05),
    fitIntercept: fc.boolean(),
  });
  const property = fc.asyncProperty(cases, async ({ seed, block, factor, ...options }) => {
    const { rows, target } = generate(seed, 80, 5, options.classCount);
    const fitted = fit(matrixOf(rows.slice(0, 60), block), target.slice(0, 60), options);
    const unseen = matrixOf(
      rows.slice(60).map((row) => row.map((x) => x * factor)),
      block,
    );
    expect(
      largestGap(fitted.predict(unseen, compute), await predictWithOnnx(fitted, unseen, options.classCount)),
    ).toBeLessThan(1e-9);
  });
  await fc.assert(property, { seed: 1, numRuns: 25 });
});
