import fc from 'fast-check';
import { denseRows, predictWithOnnx, sparseRows, useCompute } from '../../../test/support/estimators.js';
import { Random } from '../random.js';
import { decisionTreeClassifier, decisionTreeRegressor } from './decision-tree.js';
import { gbtClassifier, gbtRegressor } from './gbt.js';
import { randomForestClassifier, randomForestRegressor } from './random-forest.js';

const compute = useCompute();
const LEARNERS = [
  [decisionTreeClassifier, { impurity: 'entropy' }],
  [decisionTreeRegressor, {}],
  [randomForestClassifier, { numTrees: 7 }],
  [randomForestRegressor, { numTrees: 5, subsamplingRate: 0.5 }],
  [gbtClassifier, { maxIter: 4, subsamplingRate: 0.7 }],
  [gbtRegressor, { maxIter: 5, regLambda: 0 }],
];
const EXTREMES = [-1e300, -3e38, -1e-320, 0, 1e-45, 1, 1 + 1e-9, 1 + 2 ** -23, 3e38, 1e300];

/** Training values are even, so thresholds are whole numbers, which a `step` of 1 hits exactly. */
function randomMatrix(random, rowCount, step, missingRate) {
  const whole = (range) => step * random.integer(range / step) - range / 2;
  const rows = (make) => Array.from({ length: rowCount }, make);
  const dense = rows(() =>
    [
      whole(12),
      random.normal(),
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
      maxDepth: fc.constantFrom(0, 1, 4, 30),
      maxBins: fc.constantFrom(2, 32, 255),
      missingRate: fc.constantFrom(0, 0.2),
    });
    const agrees = async ({ seed, rowCount, classes, missingRate, ...shape }) => {
      const random = new Random(seed);
      const classCount = learner.task === 'classification' ? classes : 0;
      const features = randomMatrix(random, rowCount, 2, missingRate);
      const target = new Float64Array(rowCount).map(() => (classCount ? random.integer(classCount) : random.normal()));
      const context = { compute, seed, onProgress() {} };
      const fitted = learner.fit(
        { features, target, classCount },
        learner.params.parse({ ...params, ...shape }),
        context,
      );
      const unseen = randomMatrix(random, 201, 1, 0.15);
      const answers = await predictWithOnnx(fitted, unseen, classCount || 1);
      expect(disagreements(answers, fitted.predict(unseen, compute))).toEqual([]);
    };
    await fc.assert(fc.asyncProperty(cases, agrees), { seed: 1, numRuns: 20 });
  },
);

test('a forest over hundreds of classes is exported in several groups of trees', async () => {
  const features = randomMatrix(new Random(1), 900, 2, 0.1);
  const data = { features, target: new Float64Array(900).map((_, row) => row % 300), classCount: 300 };
  const params = randomForestClassifier.params.parse({ numTrees: 16 });
  const fitted = randomForestClassifier.fit(data, params, { compute, seed: 1, onProgress() {} });
  expect(disagreements(await predictWithOnnx(fitted, features, 300), fitted.predict(features, compute))).toEqual([]);
});
