import fc from 'fast-check';
import { z } from 'zod';
import {
  denseRows,
  predictWithOnnx,
  sparseRows,
  trainingSet,
  useCompute,
} from '../../../../../test/support/estimators.js';
import { Random } from '../../data/random.js';
import { multilayerPerceptronClassifier, multilayerPerceptronRegressor } from './multilayer-perceptron.js';
import { ACTIVATIONS, perceptronParams } from './params.js';

const compute = useCompute(1);
const otherComputes = [useCompute(2), useCompute(3), useCompute(5)];

const matrixOf = (rows, block = denseRows) => ({ rowCount: rows.length, blocks: [block(rows)] });
const mixedMatrix = (rows) => ({
  rowCount: rows.length,
  blocks: [sparseRows(rows.map((row) => row.slice(0, 3))), denseRows(rows.map((row) => row.slice(3)))],
});
const largestGap = (left, right) => left.reduce((gap, value, at) => Math.max(gap, Math.abs(value - right[at])), 0);
const positives = (probabilities) => probabilities.filter((_, at) => at % 2 === 1);

/** Regression when `classCount` is 0. */
function fit(
  features,
  target,
  { classCount = 0, weights, on = compute, validation, onProgress = () => {}, ...params } = {},
) {
  const estimator = classCount ? multilayerPerceptronClassifier : multilayerPerceptronRegressor;
  const data = trainingSet({ features, target, classCount, weights, validation });
  return estimator.fit(data, estimator.params.parse(params), { compute: on, seed: 0, onProgress });
}

/** Every other column is mostly 0. The target depends on the first two. */
function generate(seed, rowCount, classCount = 0) {
  const random = new Random(seed);
  const cell = (_, column) => (column % 2 && random.next() < 0.8 ? 0 : 1 + random.normal());
  const rows = Array.from({ length: rowCount }, () => Array.from({ length: 6 }, cell));
  const values = rows.map(([first, second]) => first - 2 * second);
  return {
    rows,
    target: classCount ? values.map((value) => Math.min(Math.floor(Math.abs(value)), classCount - 1)) : values,
  };
}

const { rows, target } = generate(1, 200);
const features = matrixOf(rows);

describe.each(['l-bfgs', 'adam'])('%s', (solver) => {
  test.each(ACTIVATIONS)('learns XOR with %s', (activation) => {
    const corners = matrixOf([
      [0, 0],
      [0, 1],
      [1, 0],
      [1, 1],
    ]);
    const fitted = fit(corners, [0, 1, 1, 0], { classCount: 2, solver, activation, maxIter: 1000, stepSize: 0.05 });
    expect(largestGap(positives(fitted.predict(corners, compute)), [0, 1, 1, 0])).toBeLessThan(0.05);
  });

  test('learns a sine whose input and target are far from standardized', () => {
    const angles = Array.from({ length: 200 }, (_, at) => at / 32);
    const times = matrixOf(angles.map((angle) => [1.7e9 + 1000 * angle]));
    const heights = angles.map((angle) => 5e6 + 100 * Math.sin(angle));
    const fitted = fit(times, heights, {
      solver,
      activation: 'tanh',
      hiddenLayers: [16, 16],
      maxIter: 300,
      blockSize: 32,
    });
    expect(largestGap(fitted.predict(times, compute), heights)).toBeLessThan(8);
  });

  test('learns from a few columns of a very wide block', async () => {
    const labels = Array.from({ length: 120 }, (_, row) => Number(row % 40 < 20));
    const block = sparseRows(
      labels.map((_, row) => Array.from({ length: 40 }, (_, word) => Number(word === row % 40))),
    );
    const wide = {
      rowCount: 120,
      blocks: [{ ...block, width: 2 ** 18, indices: block.indices.map((index) => index * 6000) }],
    };
    const fitted = fit(wide, labels, { classCount: 2, solver, hiddenLayers: [128], blockSize: 16 });
    expect(largestGap(positives(await predictWithOnnx(fitted, wide, 2)), labels)).toBeLessThan(0.05);
  });

  test('gives the same bits on any number of threads', () => {
    const data = generate(2, 700, 3);
    const matrix = mixedMatrix(data.rows);
    const options = { classCount: 3, solver, hiddenLayers: [72, 64], maxIter: 4, regParam: 1e-3 };
    const [expected, ...others] = [compute, ...otherComputes].map((on) => fit(matrix, data.target, { ...options, on }));
    for (const other of others) {
      expect(other.predict(mixedMatrix(rows), compute)).toEqual(expected.predict(mixedMatrix(rows), compute));
      expect(other.importances).toEqual(expected.importances);
    }
  });

  test('sparse and mixed blocks give the dense model', () => {
    const [dense, ...others] = [features, matrixOf(rows, sparseRows), mixedMatrix(rows)].map((matrix) =>
      fit(matrix, target, { solver, maxIter: 20 }).predict(matrix, compute),
    );
    for (const other of others) expect(largestGap(other, dense)).toBeLessThan(1e-9);
  });

  test('a strong penalty leaves the weighted mean', () => {
    const weights = target.map((value) => (value > 0 ? 3 : 1));
    const mean =
      target.reduce((sum, value, row) => sum + value * weights[row], 0) / weights.reduce((sum, weight) => sum + weight);
    const predicted = fit(features, target, {
      solver,
      regParam: 10,
      weights,
      activation: 'tanh',
      blockSize: 20,
    }).predict(features, compute);
    expect(
      largestGap(
        predicted,
        target.map(() => mean),
      ),
    ).toBeLessThan(0.05);
  });

  test('constant features, a constant target and an absent class give sound answers', async () => {
    const flat = matrixOf(rows.map(() => [7, 0]));
    const shares = fit(
      flat,
      rows.map((_, row) => Number(row < 50)),
      { solver, classCount: 3 },
    );
    expect(largestGap([0.75, 0.25, 0], await predictWithOnnx(shares, flat, 3))).toBeLessThan(0.01);
    const constant = fit(
      features,
      rows.map(() => 4.5),
      { solver, maxIter: 5 },
    );
    expect(
      largestGap(
        constant.predict(features, compute),
        rows.map(() => 4.5),
      ),
    ).toBeLessThan(1e-12);
  });

  test('reports progress, and warns when it is cut short', () => {
    const shares = [];
    const { warnings } = fit(features, target, { solver, maxIter: 3, onProgress: (share) => shares.push(share) });
    expect(warnings).toMatchObject([{ code: 'not_converged' }]);
    expect(shares).toEqual(shares.toSorted((left, right) => left - right));
    expect([shares.length > 3, shares.at(-1)]).toEqual([true, 1]);
  });
});

test.each([
  { hiddenLayers: [300, 200, 40], blockSize: 50, activation: 'silu' },
  { hiddenLayers: [256, 256], blockSize: 128, activation: 'relu', dropout: 0.1, embeddingSize: 8, frequencyScale: 0.1 },
  { hiddenLayers: [600, 70], blockSize: 30, activation: 'tanh', learnInputScales: true },
])('a wide network has the same bits on any number of threads, with %j', (params) => {
  const few = rows.slice(0, 2 * params.blockSize);
  const [expected, ...others] = [compute, ...otherComputes].map((on) =>
    fit(mixedMatrix(few), target.slice(0, few.length), {
      ...params,
      solver: 'adam',
      maxIter: 2,
      stepSize: 1e-4,
      on,
    }).predict(mixedMatrix(few), compute),
  );
  for (const other of others) expect(other).toEqual(expected);
});

describe('early stopping', () => {
  const random = new Random(3);
  const noise = target.map(() => random.normal());
  const options = { solver: 'adam', activation: 'relu', hiddenLayers: [64], blockSize: 20, earlyStoppingRounds: 4 };

  test('keeps the best pass on the given rows', () => {
    // Each pass fits the target better, and so its negative worse.
    const validation = { features, target: Float64Array.from(target, (value) => -value) };
    const slow = { ...options, stepSize: 3e-4 };
    const stopped = fit(features, target, { ...slow, validation });
    expect(stopped.details).toMatchObject({ rounds: 1, iterations: 5 });
    const impatient = fit(features, target, { ...slow, validation, earlyStoppingRounds: 1 });
    expect(stopped.predict(features, compute)).toEqual(impatient.predict(features, compute));
  });

  test('learns nothing from the given rows, and ignores them when it is off', () => {
    const validation = { features, target: Float64Array.from(target) };
    const [on, off] = [4, null].map((earlyStoppingRounds) =>
      fit(features, target, { ...options, stepSize: 1e-3, maxIter: 5, validation, earlyStoppingRounds }),
    );
    expect([on.details.rounds, off.details.rounds]).toEqual([5, undefined]);
    expect(on.predict(features, compute)).toEqual(off.predict(features, compute));
  });

  test('with averaged weights, a fit of as many passes as were kept is the same model', () => {
    const validation = { features, target: Float64Array.from(noise, (value) => value / 5) };
    const averaged = { ...options, averageWeights: true, dropout: 0.1 };
    const stopped = fit(features, noise, { ...averaged, validation });
    const { rounds, iterations } = stopped.details;
    const repeated = fit(features, noise, { ...averaged, maxIter: rounds, earlyStoppingRounds: null });
    expect(rounds).toBeLessThan(iterations);
    expect(repeated.predict(features, compute)).toEqual(stopped.predict(features, compute));
  });

  test('holds out rows of its own, if it has enough', () => {
    const { details, warnings } = fit(features, noise, { ...options, validationFraction: 0.3 });
    expect([details.iterations - details.rounds, details.iterations < 30, warnings]).toEqual([4, true, []]);
    expect(fit(matrixOf([[0], [1]]), [0, 1], { ...options, classCount: 2 }).details.rounds).toBeUndefined();
  });
});

test('a periodic embedding learns a wave that a small network misses', () => {
  const times = Array.from({ length: 300 }, (_, at) => [at / 300]);
  const heights = times.map(([time]) => Math.sin(40 * time));
  const [plain, periodic] = [undefined, 1].map((frequencyScale) => {
    const options = {
      solver: 'adam',
      activation: 'silu',
      hiddenLayers: [8],
      maxIter: 60,
      blockSize: 30,
      frequencyScale,
    };
    return largestGap(fit(matrixOf(times), heights, options).predict(matrixOf(times), compute), heights);
  });
  expect([plain > 0.7, periodic < 0.2]).toEqual([true, true]);
});

test('an embedding learns a category with fewer weights than its indicators need', async () => {
  const labels = Array.from({ length: 400 }, (_, row) => Number(row % 100 < 50));
  const indicators = labels.map((_, row) => Array.from({ length: 100 }, (_, code) => Number(code === row % 100)));
  const matrix = matrixOf(indicators, sparseRows);
  const options = { classCount: 2, solver: 'adam', activation: 'relu', hiddenLayers: [64], maxIter: 20, blockSize: 32 };
  const [direct, embedded] = [undefined, 4].map((embeddingSize) => fit(matrix, labels, { ...options, embeddingSize }));
  expect(largestGap(positives(await predictWithOnnx(embedded, matrix, 2)), labels)).toBeLessThan(0.05);
  expect(embedded.size).toBeLessThan(direct.size / 5);
});

test('averaging the weights removes the noise of large steps', () => {
  const noisy = target.map((value, row) => value + (row % 2 ? 2 : -2));
  const options = { solver: 'adam', hiddenLayers: [], blockSize: 8, maxIter: 60, stepSize: 0.05, averageWeights: true };
  const exact = fit(features, noisy, { hiddenLayers: [] }).predict(features, compute);
  expect(largestGap(fit(features, noisy, options).predict(features, compute), exact)).toBeLessThan(0.2);
});

test('a strong weight decay leaves the mean', () => {
  const predicted = fit(features, target, { solver: 'adam', activation: 'relu', weightDecay: 100 }).predict(
    features,
    compute,
  );
  const mean = target.reduce((sum, value) => sum + value) / target.length;
  expect(
    largestGap(
      predicted,
      target.map(() => mean),
    ),
  ).toBeLessThan(0.1);
});

test('gd descends', () => {
  const fitted = fit(features, target, { solver: 'gd', hiddenLayers: [], stepSize: 1, maxIter: 500 });
  expect(largestGap(fitted.predict(features, compute), target)).toBeLessThan(0.1);
});

test('a row that weighs 0 has no effect, and the seed has one', () => {
  const predict = (...args) => fit(...args).predict(features, compute);
  const expected = predict(features, target, { maxIter: 10 });
  const weights = [...rows.map(() => 2), 0];
  expect(
    largestGap(
      predict(matrixOf([...rows, Array(6).fill(1e60)]), [...target, 1e60], { maxIter: 10, weights }),
      expected,
    ),
  ).toBe(0);
  expect(predict(features, target, { maxIter: 10, seed: 1 })).not.toEqual(expected);
});

test.each([0, 2])('with %d classes, the features that matter are the important ones', (classCount) => {
  const labels = classCount ? target.map((value) => Number(value > 0)) : target;
  const [first, second, ...noise] = fit(features, labels, { classCount, regParam: 1e-3 }).importances;
  expect(Math.min(first, second)).toBeGreaterThan(4 * Math.max(...noise));
});

test('the graph agrees with predict', async () => {
  const setups = fc.record({
    seed: fc.nat(),
    classCount: fc.constantFrom(0, 2, 5),
    activation: fc.constantFrom(...ACTIVATIONS),
    solver: fc.constantFrom('l-bfgs', 'adam', 'gd'),
    embeddingSize: fc.constantFrom(undefined, 4),
    frequencyScale: fc.constantFrom(undefined, 0.2),
    learnInputScales: fc.boolean(),
    hiddenLayers: fc.array(fc.integer({ min: 1, max: 12 }), { maxLength: 3 }),
  });
  const layouts = fc.constantFrom(matrixOf, mixedMatrix);
  const property = fc.asyncProperty(setups, layouts, fc.constantFrom(1, 150), async (options, layOut, queryCount) => {
    const data = generate(options.seed, 40, options.classCount);
    const fitted = fit(layOut(data.rows), data.target, { ...options, maxIter: 15 });
    const queries = layOut(
      rows.slice(0, queryCount).map((row, at) => row.map((value) => value * (at % 7 === 6 ? 1000 : 1))),
    );
    const exported = await predictWithOnnx(fitted, queries, options.classCount || 1);
    expect(largestGap(fitted.predict(queries, compute), exported)).toBeLessThan(1e-8);
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

describe('layers', () => {
  const fitWith = (params) => fit(features, target, { maxIter: 1, ...params });

  test.each([
    [{ layers: [6, 4, 1] }, '6, 4, 1', false],
    [{ layers: [6, 1] }, '6, 1', false],
    [{ hiddenLayers: [6, 1] }, '6, 6, 1, 1', false],
    [{}, '6, 32, 1', false],
    [{ layers: [8, 4] }, '6, 8, 4, 1', true],
    [{ layers: [6] }, '6, 6, 1', true],
  ])('%j gives %s', (params, layers, warns) => {
    const { details, warnings } = fitWith(params);
    expect(details.layers).toBe(layers);
    expect(warnings.some(({ code }) => code === 'layers_taken_as_hidden')).toBe(warns);
  });

  test.each([
    [{ layers: [5, 4, 1] }, /input size, 6 after encoding.*output size, 1/],
    [{ layers: [6, 4, 2] }, /input size, 6 after encoding.*output size, 1/],
    [{ layers: [6, 1], hiddenLayers: [3] }, /not both/],
    [{ hiddenLayers: [4096, 4096, 4096] }, /Use smaller hidden layers/],
    [{ layers: [6, 2 ** 30, 1] }, /Use smaller hidden layers/],
  ])('%j is refused', (params, message) => expect(() => fitWith(params)).toThrow(message));
});

test.each(['gd', 'adam'])('%s says when it diverges', (solver) => {
  const options = { solver, stepSize: 1000, activation: 'relu', hiddenLayers: [16, 16], maxIter: 5 };
  expect(() => fit(features, target, options)).toThrow(/Lower stepSize/);
});

test('a missing value is named', () => {
  expect(() =>
    fit(
      matrixOf([
        [1, 2],
        [3, NaN],
      ]),
      [0, 1],
    ),
  ).toThrow(/"x1" has missing values/);
});

test('the parameters convert to JSON Schema and parse again', () => {
  const parsed = perceptronParams.parse({ layers: [6, 1] });
  expect(perceptronParams.parse(JSON.parse(JSON.stringify(parsed)))).toEqual(parsed);
  expect(z.toJSONSchema(perceptronParams, { io: 'input' }).properties.solver.default).toBe('l-bfgs');
});
