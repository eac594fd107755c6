import fc from 'fast-check';
import {
  denseRows,
  feedBlock,
  predictWithOnnx,
  sparseRows,
  trainingSet,
  useCompute,
} from '../../../../../../test/support/estimators.js';
import { Random } from '../../../data/random.js';
import { Graph } from '../../../onnx/graph.js';
import { decisionTreeClassifier, decisionTreeRegressor } from '../decision-tree.js';
import { findThresholds } from '../binning/thresholds.js';
import { extraTreesClassifier, extraTreesRegressor } from '../extra-trees.js';
import { gbtClassifier, gbtRegressor } from '../gbt.js';
import { randomForestClassifier, randomForestRegressor } from '../random-forest.js';

const compute = useCompute();
const LEARNERS = [
  [decisionTreeClassifier, { impurity: 'entropy' }],
  [decisionTreeRegressor, {}],
  [randomForestClassifier, { numTrees: 7 }],
  [randomForestRegressor, { numTrees: 5, subsamplingRate: 0.5 }],
  [gbtClassifier, { maxIter: 4, subsamplingRate: 0.7 }],
  [gbtRegressor, { maxIter: 5, regLambda: 0 }],
  [extraTreesClassifier, { numTrees: 5 }],
  [extraTreesRegressor, { numTrees: 4, bootstrap: true }],
  [gbtClassifier, { maxIter: 6, maxLeaves: 5, colsampleByTree: 0.5, earlyStoppingRounds: 2 }],
  [gbtClassifier, { maxIter: 5, randomSplits: true, leafBits: 2 }],
  [gbtRegressor, { maxIter: 6, maxLeaves: 9, lossType: 'absolute', earlyStoppingRounds: 2 }],
];
const EXTREMES = [-1e300, -3e38, -1e-320, 0, 1e-45, 1, 1 + 1e-9, 1 + 2 ** -23, 3e38, 1e300];

/** Training values are even, so thresholds are whole numbers, which a `step` of 1 hits exactly. */
function randomMatrix(random, rowCount, step, missingRate) {
  const whole = (range) => step * random.integer(range / step) - range / 2;
  const rows = (make) => Array.from({ length: rowCount }, make);
  const dense = rows(() =>
    [
      whole(12),
      random.next() < 0.5 ? random.normal() : 1.7e9 + whole(12),
      EXTREMES[random.integer(EXTREMES.length)],
      random.integer(6),
      random.integer(40),
      Math.floor(400 * random.next() ** 4),
    ].map((value) => (random.next() < missingRate ? NaN : value)),
  );
  const sparse = () => sparseRows(rows(() => Array.from({ length: 5 }, () => (random.next() < 0.3 ? whole(8) : 0))));
  return { rowCount, blocks: [sparse(), denseRows(dense, { 3: 6, 4: 40, 5: 400 }), sparse()] };
}

function disagreements(actual, expected) {
  expect(actual.length).toBe(expected.length);
  return [...expected].filter((value, at) => !(Math.abs(actual[at] - value) <= 1e-9 * Math.abs(value) + 1e-14));
}

test.each(LEARNERS.map(([learner, params]) => [learner.type, learner, params]))(
  '%s answers in ONNX Runtime as it predicts',
  async (_, learner, params) => {
    const cases = fc.record({
      seed: fc.nat(),
      rowCount: fc.constantFrom(1, 3, 40, 600),
      classes: fc.integer({ min: 2, max: 5 }),
      maxDepth: fc.constantFrom(0, 1, 4, null),
      maxBins: fc.constantFrom(2, 32, 255),
      missingRate: fc.constantFrom(0, 0.2),
      weighted: fc.boolean(),
    });
    const agrees = async ({ seed, rowCount, classes, missingRate, weighted, ...shape }) => {
      const random = new Random(seed);
      const classCount = learner.task === 'classification' ? classes : 0;
      const features = randomMatrix(random, rowCount, 2, missingRate);
      const target = new Float64Array(rowCount).map(() => (classCount ? random.integer(classCount) : random.normal()));
      const weights = weighted ? target.map((_, row) => (row + 1) % 4) : undefined;
      const context = { compute, seed, onProgress() {} };
      const fitted = learner.fit(
        trainingSet({ features, target, classCount, weights }),
        learner.params.parse({ ...params, ...shape }),
        context,
      );
      const unseen = randomMatrix(random, 201, 1, 0.15);
      const answers = await predictWithOnnx(fitted, unseen, classCount || 1);
      expect(disagreements(answers, fitted.predict(unseen, compute))).toEqual([]);
    };
    await fc.assert(fc.asyncProperty(cases, agrees), { seed: 1, numRuns: 15 });
  },
);

describe('a model of several operators', () => {
  const features = randomMatrix(new Random(3), 600, 2, 0.1);
  function exported(learner, classCount, params) {
    const random = new Random(4);
    const target = new Float64Array(600).map(() => (classCount ? random.integer(classCount) : random.normal()));
    const data = trainingSet({ features, target, classCount });
    const fitted = learner.fit(data, learner.params.parse({ maxDepth: null, ...params }), {
      compute,
      seed: 1,
      onProgress() {},
    });
    const graph = new Graph();
    const blocks = features.blocks.map((block, at) => feedBlock(graph, {}, `block${at}`, block, 600));
    fitted.addToGraph(graph, blocks);
    return { fitted, bytes: graph.encode().length };
  }
  const boosting = { maxIter: 110, maxLeaves: 64, stepSize: 0.01, minInstancesPerCategory: 600 };

  test.each([
    [gbtClassifier, 3, boosting],
    [gbtClassifier, 3, { ...boosting, leafBits: 4 }],
    [extraTreesRegressor, 0, { numTrees: 40 }],
    [randomForestClassifier, 4, { numTrees: 250, minInstancesPerNode: 3 }],
  ])('answers as it predicts, and knows the size of its file, case %#', async (learner, classCount, params) => {
    const { fitted, bytes } = exported(learner, classCount, params);
    expect(fitted.size).toBeGreaterThan(2 ** 15 + 500);
    const answers = await predictWithOnnx(fitted, features, classCount || 1);
    expect(disagreements(answers, fitted.predict(features, compute))).toEqual([]);
    expect(Math.abs(fitted.serving.bytes / bytes - 1)).toBeLessThan(0.05);
    const small = exported(learner, classCount, { ...params, maxDepth: 1 }).fitted;
    expect(fitted.serving.rowMicroseconds).toBeGreaterThan(small.serving.rowMicroseconds);
  });

  test('stores equal leaves once', () => {
    const [exact, rounded] = [undefined, 4].map((leafBits) => exported(gbtClassifier, 3, { ...boosting, leafBits }));
    expect(rounded.bytes / rounded.fitted.size).toBeLessThan((0.8 * exact.bytes) / exact.fitted.size);
  });
});

test('a value on a threshold goes left and the next double goes right, whichever way missing values go', async () => {
  for (const [low, high] of [
    [1, 2],
    [-2, -1],
    [-Number.MIN_VALUE, 0],
    [0, Number.MIN_VALUE],
  ]) {
    const [threshold] = findThresholds(Float64Array.of(low, high), 2);
    const next = threshold + Math.max(Number.MIN_VALUE, Math.abs(threshold) * 0.6 * Number.EPSILON);
    for (const missing of [0, 1]) {
      const data = trainingSet({
        features: { rowCount: 3, blocks: [denseRows([[low], [high], [NaN]])] },
        target: [0, 1, missing],
      });
      const fitted = decisionTreeRegressor.fit(data, decisionTreeRegressor.params.parse({}), {
        compute,
        seed: 1,
        onProgress() {},
      });
      const probes = [threshold, next, NaN, -Infinity, Infinity].map((value) => [value]);
      const answers = await predictWithOnnx(fitted, { rowCount: 5, blocks: [denseRows(probes)] }, 1);
      expect([...answers]).toEqual([0, 1, missing, 0, 1]);
    }
  }
});

test('a forest over hundreds of classes is exported in several groups of trees', async () => {
  const features = randomMatrix(new Random(1), 900, 2, 0.1);
  const data = trainingSet({ features, target: new Float64Array(900).map((_, row) => row % 300), classCount: 300 });
  const params = randomForestClassifier.params.parse({ numTrees: 16 });
  const fitted = randomForestClassifier.fit(data, params, { compute, seed: 1, onProgress() {} });
  expect(disagreements(await predictWithOnnx(fitted, features, 300), fitted.predict(features, compute))).toEqual([]);
});

test.each([
  [1e-50, 'squared'],
  [1e-250, 'absolute'],
  [1e250, 'squared'],
])('boosting on targets near %p with %s loss is exported whole', async (size, lossType) => {
  const features = { rowCount: 4, blocks: [denseRows([[1], [1], [2], [2]])] };
  const data = trainingSet({ features, target: Float64Array.of(3 * size, 3 * size, 5 * size, 5 * size) });
  const params = gbtRegressor.params.parse({ lossType, stepSize: 1, maxIter: 30 });
  const answers = await predictWithOnnx(
    gbtRegressor.fit(data, params, { compute, seed: 1, onProgress() {} }),
    features,
    1,
  );
  expect([...answers].map((value) => value / size)).toEqual([3, 3, 5, 5].map((value) => expect.closeTo(value, 9)));
});

test.each([
  [1.7e9, 1],
  [1.7e12, 1],
  [1e40, 1e33],
  [0, 1e-60],
])('values from %p in steps of %p are told apart', async (start, step) => {
  const rows = Array.from({ length: 400 }, (_, row) => [start + row * step]);
  const target = Float64Array.from(rows, (_, row) => Number(row >= 200));
  const params = decisionTreeRegressor.params.parse({ maxBins: 2 });
  for (const block of [denseRows(rows), sparseRows(rows)]) {
    const features = { rowCount: 400, blocks: [block] };
    const fitted = decisionTreeRegressor.fit(trainingSet({ features, target }), params, {
      compute,
      seed: 1,
      onProgress() {},
    });
    expect(fitted.predict(features, compute)).toEqual(target);
    expect([...(await predictWithOnnx(fitted, features, 1))]).toEqual([...target]);
  }
});
