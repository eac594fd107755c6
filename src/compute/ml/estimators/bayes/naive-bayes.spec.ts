import fc from 'fast-check';
import {
  denseRows,
  predictWithOnnx,
  sparseRows,
  trainingSet,
  useCompute,
} from '../../../../../test/support/estimators.js';
import { Graph } from '../../onnx/graph.js';
import { Random } from '../../data/random.js';
import { MODEL_TYPES } from './model-types.js';
import { naiveBayes } from './naive-bayes.js';

const compute = useCompute(1);

const matrixOf = (rows, block = denseRows) => ({ rowCount: rows.length, blocks: [block(rows)] });
const mixedMatrix = (rows, cut = 2) => ({
  rowCount: rows.length,
  blocks: [denseRows(rows.map((row) => row.slice(0, cut))), sparseRows(rows.map((row) => row.slice(cut)))],
});
const LAYOUTS = [matrixOf, (rows) => matrixOf(rows, sparseRows), mixedMatrix];
const largestGap = (left, right) => left.reduce((gap, value, at) => Math.max(gap, Math.abs(value - right[at])), 0);
const suited = (modelType, rows) => (modelType === 'bernoulli' ? rows.map((row) => row.map(Math.sign)) : rows);

function fit(features, target, { classCount = 3, weights, hasOwnStages, ...params } = {}) {
  const data = trainingSet({ features, target, classCount, hasOwnStages, weights });
  return naiveBayes.fit(data, naiveBayes.params.parse(params), { compute, seed: 0, onProgress() {} });
}

// prettier-ignore
const ROWS = [[2, 0, 1, 0, 0], [3, 1, 0, 0, 0], [0, 4, 1, 0, 2], [1, 2, 0, 0, 0], [0, 0, 5, 0, 1], [1, 0, 3, 0, 0], [0, 1, 2, 0, 4], [4, 0, 0, 0, 1]];
const TARGET = [0, 0, 1, 1, 2, 2, 2, 0];
const WEIGHTS = [1, 2, 0.5, 1, 3, 1, 1, 1.5];
// prettier-ignore
const QUERIES = [[1, 1, 1, 0, 0], [0, 2, 1, 1, 1]];
/** From scikit-learn with alpha 0.5 and, for multinomial and bernoulli, Spark's smoothed prior as class_prior. */
const EXPECTED = {
  multinomial: [0.5243069506, 0.330735235, 0.1449578144, 0.02062227328, 0.9242627919, 0.0551149348],
  complement: [0.474592415, 0.2676478793, 0.2577597056, 0.07036235431, 0.6321482535, 0.2974893921],
  bernoulli: [0.5596141861, 0.3164210004, 0.1239648135, 0.02287710966, 0.2515204361, 0.7256024543],
  gaussian: [0.1698944413, 0.8034985165, 0.02660704229, 5.364696554e-6, 0.9999453913, 4.924397742e-5],
};

describe.each(MODEL_TYPES)('%s', (modelType) => {
  const [rows, queries] = [suited(modelType, ROWS), suited(modelType, QUERIES)];

  test('matches scikit-learn on dense, sparse and mixed blocks', () => {
    for (const layOut of LAYOUTS) {
      const fitted = fit(layOut(rows), TARGET, { modelType, smoothing: 0.5, weights: WEIGHTS });
      expect(largestGap(fitted.predict(layOut(queries), compute), EXPECTED[modelType])).toBeLessThan(1e-7);
      expect(fitted.warnings).toEqual([]);
    }
  });

  test('stays finite without smoothing, with an absent class, constant features and extreme queries', async () => {
    const extremes = [
      [1, 1, 1, 1, 1],
      [-3, 0.5, 0, -1, 7],
      [1e308, -1e308, 0, 0, 1e300],
      [0, 0, 0, 0, 0],
    ];
    for (const layOut of LAYOUTS) {
      for (const cells of [rows, rows.map(() => [1, 0, 1, 0, 0]), rows.map(() => [0, 0, 0, 0, 0])]) {
        const fitted = fit(layOut(cells), TARGET, { modelType, smoothing: 0, classCount: 4 });
        const exported = await predictWithOnnx(fitted, layOut(extremes), 4);
        const predicted = fitted.predict(layOut(extremes), compute);
        expect(
          [...predicted, ...exported, ...fitted.importances].every((value) => value >= 0 && value < Infinity),
        ).toBe(true);
        expect(predicted.filter((_, at) => at % 4 === 3)).toEqual(new Float64Array(4));
        expect(largestGap(predicted.subarray(0, 8), exported)).toBeLessThan(1e-6);
      }
    }
  });

  test('adds up an index that repeats within a row of the graph', async () => {
    const fitted = fit(matrixOf(rows, sparseRows), TARGET, { modelType });
    const whole = matrixOf(
      [
        [2, 0, 0, 0, 3],
        [0, 0, 0, 0, 0],
        [0, 1, 1, 0, 0],
      ],
      sparseRows,
    );
    const pieces = {
      ...whole.blocks[0],
      rowStarts: Int32Array.of(0, 5, 7, 9),
      indices: Int32Array.of(4, 0, 4, 0, 4, 2, 2, 2, 1),
      values: Float64Array.of(1, 1, 1, 1, 1, 1, -1, 1, 1),
    };
    const exported = await predictWithOnnx(fitted, { rowCount: 3, blocks: [pieces] }, 3);
    expect(largestGap(fitted.predict(whole, compute), exported)).toBeLessThan(1e-9);
  });

  test('keeps the file small for a few columns of a very wide block', () => {
    const block = { ...sparseRows(rows), width: 2 ** 18 };
    const fitted = fit({ rowCount: rows.length, blocks: [block] }, TARGET, { modelType });
    const graph = new Graph();
    fitted.addToGraph(graph, [{ kind: 'sparse', width: block.width, indices: 'indices', values: 'values' }]);
    expect(graph.encode().length).toBeLessThan(10_000);
  });

  test('ranks a telling feature above noise', () => {
    const random = new Random(1);
    const target = Array.from({ length: 300 }, (_, row) => row % 2);
    const cells = target.map((label) =>
      [0.5, 0.1 + 0.8 * label, 0.9 - 0.8 * label].map((chance) => Number(random.next() < chance)),
    );
    const { importances } = fit(matrixOf(cells), target, { modelType, classCount: 2 });
    expect(importances[1]).toBeGreaterThan(10 * importances[0]);
  });
});

test('the graph agrees with predict', async () => {
  const setups = fc.record({
    seed: fc.nat(),
    modelType: fc.constantFrom(undefined, ...MODEL_TYPES),
    layOut: fc.constantFrom(...LAYOUTS),
    classCount: fc.integer({ min: 2, max: 4 }),
    queryCount: fc.constantFrom(1, 150),
  });
  const property = fc.asyncProperty(setups, async ({ seed, layOut, queryCount, ...options }) => {
    const random = new Random(seed);
    const draw = (count, cell) =>
      Array.from({ length: count }, () => Array.from({ length: 7 }, (_, j) => (random.next() < 0.5 ? 0 : cell(j))));
    const rows = suited(
      options.modelType,
      draw(30, (j) => [random.next(), 1, 0][j] ?? random.integer(5)),
    );
    const fitted = fit(
      layOut(rows),
      rows.map(() => random.integer(options.classCount)),
      options,
    );
    const queries = layOut(draw(queryCount, () => 1 + random.normal()));
    const exported = await predictWithOnnx(fitted, queries, options.classCount);
    expect(largestGap(fitted.predict(queries, compute), exported)).toBeLessThan(1e-7);
  });
  await fc.assert(property, { seed: 1, numRuns: 50 });
});

describe('without modelType', () => {
  const measurements = ROWS.map((row, at) => [row[0] + at / 10, row[2] - 1.5]);

  test.each([
    ['multinomial', matrixOf(ROWS)],
    [
      'multinomial',
      matrixOf(
        ROWS.map((row) => row.map((count) => count * 0.37)),
        sparseRows,
      ),
    ],
    ['bernoulli', matrixOf(suited('bernoulli', ROWS), sparseRows)],
    ['gaussian', matrixOf(measurements)],
    ['gaussian', matrixOf(ROWS.map((row) => row.map((count) => count * 1500)))],
    ['mixed', mixedMatrix(ROWS.map((row, at) => [...measurements[at], ...row]))],
  ])('takes %s and says so', (modelType, features) => {
    const { details, warnings } = fit(features, TARGET);
    expect(details).toEqual({ modelType });
    expect(warnings).toEqual([
      {
        code: 'model_type_chosen',
        message: expect.stringContaining(
          modelType === 'mixed' ? 'gaussian for "x0", "x1"; multinomial for "s"' : modelType,
        ),
      },
    ]);
  });

  test("a job with its own stages gets Spark's default, unless a value is negative", () => {
    const positive = measurements.map((row) => row.map(Math.abs));
    expect(fit(matrixOf(positive), TARGET, { hasOwnStages: true })).toMatchObject({
      details: { modelType: 'multinomial' },
      warnings: [],
    });
    expect(fit(matrixOf(measurements), TARGET, { hasOwnStages: true }).details).toEqual({ modelType: 'gaussian' });
  });

  test('a feature that is constant within a class does not drown the others', () => {
    const random = new Random(2);
    const target = Array.from({ length: 400 }, (_, row) => row % 2);
    const rows = target.map((label, row) => [6 * label + random.normal(), row % 50 === 1 ? 2.5 : 0]);
    const [, positive] = fit(matrixOf(rows), target, { classCount: 2 }).predict(matrixOf([[4.5, 0]]), compute);
    expect(positive).toBeGreaterThan(0.99);
  });
});

test.each([
  ['multinomial', -1, /"x1" has negative values.*MinMaxScaler/],
  ['complement', -1, /"x1" has negative values/],
  ['bernoulli', 0.5, /"x1" has values other than 0 and 1/],
  ['gaussian', NaN, /"x1" has missing values/],
  ['gaussian', 1e200, /"x1" has values beyond/],
])('%s refuses %d', (modelType, value, message) => {
  expect(() =>
    fit(
      matrixOf([
        [1, 0],
        [0, value],
      ]),
      [0, 1],
      { modelType },
    ),
  ).toThrow(message);
});
