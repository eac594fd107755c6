import { denseRows, trainingSet, useCompute } from '../../../../../test/support/estimators.js';
import { Random } from '../../data/random.js';
import { extraTreesClassifier, extraTreesRegressor } from './extra-trees.js';

const compute = useCompute();

function predictions(learner, params, rows, target, { classCount = 0, categories } = {}) {
  const features = { rowCount: rows.length, blocks: [denseRows(rows, categories)] };
  const data = trainingSet({ features, target, classCount });
  const fitted = learner.fit(data, learner.params.parse(params), { compute, seed: 1, onProgress() {} });
  return [...fitted.predict(features, compute)];
}

const STUMPS = { numTrees: 2000, maxDepth: 1 };

test('every cut within the range is equally likely', () => {
  // The three cuts give the last row a leaf of 3, 2 or 1 rows.
  const last = predictions(extraTreesRegressor, STUMPS, [[1], [2], [3], [4]], [0, 0, 0, 1])[3];
  expect(Math.abs(last - (1 / 3 + 1 / 2 + 1) / 3)).toBeLessThan(0.025);
});

test('every subset of the categories is equally likely', () => {
  // The last row is alone in one of the three ways to part them, and else in a pair.
  const last = predictions(extraTreesRegressor, STUMPS, [[0], [1], [2]], [0, 0, 1], { categories: { 0: 3 } })[2];
  expect(Math.abs(last - 2 / 3)).toBeLessThan(0.025);
});

test('full trees fit every row, through missing values and categories, since none is left out by default', () => {
  const random = new Random(1);
  const rows = [NaN, 1, 2, 3, 4].flatMap((x) => [NaN, 0, 1, 2, 3].map((code) => [x, code]));
  const target = rows.map(() => random.normal());
  const fitted = predictions(extraTreesRegressor, { maxDepth: null }, rows, target, { categories: { 1: 4 } });
  expect(fitted).toEqual(target.map((value) => expect.closeTo(value, 9)));
});

test('classes are told apart', () => {
  const shares = predictions(extraTreesClassifier, {}, [[1], [2], [3]], [0, 1, 2], { classCount: 3 });
  expect(shares).toEqual([1, 0, 0, 0, 1, 0, 0, 0, 1]);
});
