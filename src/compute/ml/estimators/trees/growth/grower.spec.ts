import { denseRows, sparseRows, trainingSet, useCompute } from '../../../../../../test/support/estimators.js';
import { Random } from '../../../data/random.js';
import { decisionTreeClassifier, decisionTreeRegressor } from '../decision-tree.js';
import { extraTreesClassifier, extraTreesRegressor } from '../extra-trees.js';
import { gbtClassifier, gbtRegressor } from '../gbt.js';
import { randomForestClassifier, randomForestRegressor } from '../random-forest.js';

const computes = [useCompute(1), useCompute(2), useCompute(5)];
const highCompute = useCompute(2);
highCompute.arena.allocate(Uint8Array, 2 ** 31);
const sum = (values) => values.reduce((a, b) => a + b, 0);

function sample(rowCount, classCount) {
  const random = new Random(7);
  const cell = () => (random.next() < 0.5 ? 0 : random.integer(19) - 9);
  const rows = Array.from({ length: rowCount }, () => Array.from({ length: 7 }, cell));
  const signal = rows.map(([a, b, c, , , , g]) => a + (b * c) / 4 + g + 3 * random.normal());
  const target = Float64Array.from(signal, (value) =>
    classCount ? Math.floor(Math.abs(value) / 5) % classCount : value,
  );
  return { rows, target, classCount, weights: target.map(() => random.integer(4)) };
}

function train(learner, params, data, blocks, compute = computes[1], seed = 1) {
  const features = { rowCount: data.target.length, blocks };
  const fitted = learner.fit(trainingSet({ ...data, features }), learner.params.parse(params), {
    compute,
    seed,
    onProgress() {},
  });
  return { predictions: fitted.predict(features, compute), importances: fitted.importances };
}

const isSame = (a, b) => Buffer.from(a.buffer).equals(Buffer.from(b.buffer));

const CASES = [
  [decisionTreeClassifier, 4, { maxDepth: 12 }],
  [decisionTreeRegressor, 0, { maxDepth: null }],
  [randomForestClassifier, 2, { numTrees: 3, maxDepth: 8 }],
  [randomForestClassifier, 4, { numTrees: 4, maxDepth: 8, impurity: 'entropy' }],
  [randomForestRegressor, 0, { numTrees: 3, maxDepth: 8, featureSubsetStrategy: '0.7' }],
  [gbtClassifier, 2, { maxIter: 4, subsamplingRate: 0.6 }],
  [gbtClassifier, 3, { maxIter: 3 }],
  [gbtRegressor, 0, { maxIter: 4, featureSubsetStrategy: 'sqrt' }],
  [extraTreesClassifier, 3, { numTrees: 3, maxDepth: 10 }],
  [extraTreesRegressor, 0, { numTrees: 3, maxDepth: 10, featureSubsetStrategy: 'all' }],
  [gbtClassifier, 3, { maxIter: 3, maxLeaves: 12, maxDepth: null, earlyStoppingRounds: 1 }],
  [
    gbtRegressor,
    0,
    { maxIter: 3, maxLeaves: 40, maxDepth: null, randomSplits: true, colsampleByTree: 0.8, leafBits: 4 },
  ],
  [gbtRegressor, 0, { maxIter: 3, lossType: 'absolute', colsampleByTree: 0.6, subsamplingRate: 0.8 }],
].map(([learner, classCount, params]) => ({ type: learner.type, learner, classCount, params }));

describe.each(CASES)('$type with $classCount classes', ({ learner, classCount, params }) => {
  test('is the same to the bit on any number of threads', () => {
    // Enough rows for several chunks of each kind that threads share.
    const data = sample(learner === gbtClassifier && classCount === 2 ? 17_000 : 6000, classCount);
    const holed = data.rows.map(([a, b, ...rest]) => [a === 3 ? NaN : a, b + 9, ...rest.slice(0, 4)]);
    const blocks = [denseRows(holed, { 1: 19 }), sparseRows(data.rows.map((row) => row.slice(6)))];
    const [first, ...others] = computes.map((compute) => train(learner, params, data, blocks, compute));
    for (const other of others) {
      expect(isSame(other.predictions, first.predictions)).toBe(true);
      expect(other.importances).toEqual(first.importances);
    }
  });

  test('is the same from sparse and dense blocks, and with pointers above 2 GiB', () => {
    const data = sample(1500, classCount);
    const { predictions } = train(learner, params, data, [denseRows(data.rows)]);
    for (const block of [sparseRows(data.rows), denseRows(data.rows)]) {
      expect(isSame(train(learner, params, data, [block], highCompute).predictions, predictions)).toBe(true);
    }
  });
});

/** The rows of each leaf of a tree that tries every cut, and takes the one with the highest sum of `gain`. */
function referenceLeaves(rows, members, gain, depth) {
  let best = { gain: gain(members), sides: [] };
  for (let feature = 0; feature < rows[0].length && depth > 0; feature++) {
    for (let cut = -9; cut < 9; cut++) {
      const sides = [true, false].map((left) => members.filter((row) => rows[row][feature] <= cut === left));
      if (sum(sides.map(gain)) > best.gain + 1e-9) best = { gain: sum(sides.map(gain)), sides };
    }
  }
  return best.sides.length === 0
    ? [members]
    : best.sides.flatMap((side) => referenceLeaves(rows, side, gain, depth - 1));
}

/** Adds one exhaustive Newton tree over the rows in `members` to `margins`. */
function addReferenceTree(rows, members, gradients, hessians, depth, margins) {
  const totals = (part) => [sum(part.map((row) => gradients[row])), sum(part.map((row) => hessians[row])) + 1];
  for (const leaf of referenceLeaves(rows, members, (part) => totals(part)[0] ** 2 / totals(part)[1], depth)) {
    const [gradient, hessian] = totals(leaf);
    for (const row of leaf) margins[row] += (0.1 * gradient) / hessian;
  }
}

const largestDifference = (expected, actual) =>
  expected.reduce((most, value, at) => Math.max(most, Math.abs(value - actual[at])), 0);

// Enough rows for shared chunks, full histograms and their subtraction, and for the partition's groups and its tail.
test.each([
  [
    'logistic',
    gbtClassifier,
    2,
    (mean) => Math.log(mean / (1 - mean)),
    (margin) => 1 / (1 + Math.exp(-margin)),
    (p) => p * (1 - p),
  ],
  ['squared', gbtRegressor, 0, (mean) => mean, (margin) => margin, () => 1],
])('%s boosting matches a plain exhaustive search', (_, learner, classCount, link, inverse, curvature) => {
  const { rows, target } = sample(9001, classCount);
  const margins = Array(rows.length).fill(link(sum(target) / rows.length));
  for (let round = 0; round < 2; round++) {
    const fitted = margins.map(inverse);
    addReferenceTree(
      rows,
      [...rows.keys()],
      fitted.map((value, row) => target[row] - value),
      fitted.map(curvature),
      3,
      margins,
    );
  }
  const { predictions } = train(learner, { maxIter: 2, maxDepth: 3, regLambda: 1 }, { target, classCount }, [
    denseRows(rows),
  ]);
  expect(
    largestDifference(
      margins.map(inverse),
      predictions.filter((_, at) => !classCount || at % 2),
    ),
  ).toBeLessThan(1e-7);
});

test.each([
  ['gini', 2, (share) => share * share],
  ['gini', 4, (share) => share * share],
  ['entropy', 4, (share) => share * Math.log2(share || 1)],
])('a weighted %s tree of %i classes matches a plain exhaustive search', (impurity, classCount, purity) => {
  const data = sample(3001, classCount);
  const weightOf = (part) => sum(part.map((row) => data.weights[row]));
  const sharesOf = (part) =>
    Array.from(
      { length: classCount },
      (_, label) => weightOf(part.filter((row) => data.target[row] === label)) / weightOf(part) || 0,
    );
  const weighted = [...data.rows.keys()].filter((row) => data.weights[row] > 0);
  const { predictions } = train(decisionTreeClassifier, { maxDepth: 3, impurity }, data, [denseRows(data.rows)]);
  for (const leaf of referenceLeaves(
    data.rows,
    weighted,
    (part) => weightOf(part) * sum(sharesOf(part).map(purity)),
    3,
  )) {
    const shares = sharesOf(leaf);
    // Class shares are stored as float32.
    expect(
      Math.max(...leaf.map((row) => largestDifference(shares, predictions.subarray(row * classCount)))),
    ).toBeLessThan(1e-7);
  }
});

test('softmax boosting matches a plain exhaustive search', () => {
  const { rows, target } = sample(700, 3);
  const members = [...rows.keys()];
  const margins = [0, 1, 2].map((label) => rows.map(() => Math.log(target.filter((y) => y === label).length)));
  const shares = () =>
    margins.map((own) => own.map((s, row) => Math.exp(s) / sum(margins.map((all) => Math.exp(all[row])))));
  for (let round = 0; round < 3; round++) {
    shares().forEach((p, label) => {
      const gradients = p.map((share, row) => Number(target[row] === label) - share);
      const hessians = p.map((share) => 1.5 * share * (1 - share));
      addReferenceTree(rows, members, gradients, hessians, 2, margins[label]);
    });
  }
  const { predictions } = train(gbtClassifier, { maxIter: 3, maxDepth: 2 }, { target, classCount: 3 }, [
    denseRows(rows),
  ]);
  const errors = shares().flatMap((p, label) => p.map((share, row) => Math.abs(share - predictions[row * 3 + label])));
  expect(Math.max(...errors)).toBeLessThan(1e-7);
});

test("the seed decides a forest, and the estimator's own seed overrides the job's", () => {
  const data = sample(200, 0);
  const forest = (params, seed) =>
    train(randomForestRegressor, params, data, [denseRows(data.rows)], computes[1], seed);
  expect(forest({}, 1)).not.toEqual(forest({}, 2));
  expect(forest({ seed: 2 }, 1)).toEqual(forest({}, 2));
});
