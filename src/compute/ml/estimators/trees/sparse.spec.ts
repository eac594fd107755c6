import {
  denseRows,
  predictWithOnnx,
  sparseRows,
  trainingSet,
  useCompute,
} from '../../../../../test/support/estimators.js';
import { Random } from '../../data/random.js';
import { BinFinder } from './binning/binning.js';
import { decisionTreeRegressor } from './decision-tree.js';
import { extraTreesClassifier } from './extra-trees.js';
import { gbtClassifier } from './gbt.js';
import { DEEPEST } from './growth/params.js';
import { randomForestClassifier } from './random-forest.js';

const compute = useCompute();
const fit = (learner, params, data) =>
  learner.fit(trainingSet(data), learner.params.parse(params), { compute, seed: 1, onProgress() {} });

/** Row `r` has one entry, in column `columns[r]`. Later rows are empty. */
function singleEntries(rowCount, columns, values) {
  const rowStarts = new Int32Array(rowCount + 1).map((_, row) => Math.min(row, columns.length));
  return { kind: 'sparse', width: Math.max(...columns) + 1, feature: () => ({}), rowStarts, indices: columns, values };
}

test.each([
  [gbtClassifier, 2, { maxIter: 5, maxDepth: 8, subsamplingRate: 0.8 }],
  [gbtClassifier, 3, { maxIter: 2, maxLeaves: 20, maxDepth: null, colsampleByTree: 0.4 }],
  [randomForestClassifier, 2, { numTrees: 4, maxDepth: null }],
  [randomForestClassifier, 3, { numTrees: 4, maxDepth: null }],
  [extraTreesClassifier, 2, { numTrees: 4, maxDepth: null }],
])('word counts give the model that a dense copy gives, case %#', (learner, classCount, params) => {
  const random = new Random(5);
  const count = (word) => (random.next() < 2 / (word + 3) ? 1 + random.integer(word % 2 ? 1 : 4) : 0);
  const rows = Array.from({ length: 800 }, () => Array.from({ length: 200 }, (_, word) => count(word)));
  const target = Float64Array.from(rows, (row) => (row[3] + row[8] + random.integer(2)) % classCount);
  const [sparse, dense] = [sparseRows(rows), denseRows(rows)].map((block) => {
    const features = { rowCount: 800, blocks: [block] };
    return fit(learner, params, { features, target, classCount }).predict(features, compute);
  });
  expect(sparse).toEqual(dense);
});

test('in a wide block, bins follow the number of entries, and columns too rare for a split are left out', () => {
  const columns = new Int32Array(1400).map((_, row) => (row < 250 ? 0 : row < 300 ? 1 : row));
  const block = singleEntries(
    5000,
    columns,
    new Float64Array(1400).map((_, row) => row + 1),
  );
  const finder = new BinFinder(
    new Uint32Array(5000).map((_, row) => row),
    32,
    1,
    compute,
  );
  expect([...finder.sparse(block, 2).values()].map(({ length }) => length)).toEqual([3, 1]);
});

test('a tree that sheds one row a level grows as deep as ONNX Runtime can load', async () => {
  const marked = DEEPEST + 10;
  const block = singleEntries(
    marked + 1000,
    new Int32Array(marked).map((_, row) => row),
    new Float64Array(marked).fill(1),
  );
  const target = new Float64Array(marked + 1000).fill(1, 0, marked);
  const features = { rowCount: target.length, blocks: [block] };
  const fitted = fit(decisionTreeRegressor, { maxDepth: null }, { features, target, classCount: 0 });
  expect(fitted.importances.filter(Boolean).length).toBe(DEEPEST);

  const [shed, left] = [fitted.importances.findLastIndex(Boolean), fitted.importances.indexOf(0)];
  const probes = { rowCount: 3, blocks: [singleEntries(3, Int32Array.of(shed, left), Float64Array.of(1, 1))] };
  const expected = [1, 10 / 1010, 10 / 1010].map((value) => expect.closeTo(value, 12));
  expect([...fitted.predict(probes, compute)]).toEqual(expected);
  expect([...(await predictWithOnnx(fitted, probes, 1))]).toEqual(expected);
});
