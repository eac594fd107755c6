import { denseRows, sparseRows, taskWith } from '../../../../test/support/estimators.js';
import { cellsOf } from '../../../../test/support/frames.js';
import { blocksOf, fitStages, namesOf, stringRows, transformWithOnnx } from '../../../../test/support/stages.js';
import { Random } from '../data/random.js';
import { bucketizer } from './numeric/bucketizer.js';
import { frequencySelector } from './numeric/frequency-selector.js';
import { imputer } from './numeric/imputer.js';
import { normalizer } from './numeric/normalizer.js';
import { oneHotEncoder } from './categorical/one-hot-encoder.js';
import { pca } from './numeric/pca.js';
import { minMaxScaler, standardScaler } from './numeric/scalers.js';
import { stringIndexer } from './categorical/string-indexer.js';
import { targetEncoder } from './categorical/target-encoder.js';
import { vectorIndexer } from './categorical/vector-indexer.js';

const dense = (rows) => blocksOf(rows.length, denseRows(rows));
const sparse = (rows) => blocksOf(rows.length, sparseRows(rows));
const numbers = (...values) => dense(values.map((value) => [value]));
const words = (...values) => blocksOf(values.length, stringRows(values.map((value) => [value])));
const near = (rows, digits = 9) =>
  rows.map((row) => row.map((value) => (Number.isNaN(value) ? NaN : expect.closeTo(value, digits))));

/** The stage's output for `later`, which ONNX Runtime must give too. */
async function apply(definition, params, training, later = training, context = {}) {
  const stage = fitStages(training, [[definition, params]], context);
  const cells = cellsOf(stage.transform(later));
  expect(await transformWithOnnx(stage, later)).toEqual(near(cells));
  return cells;
}

const TABLE = [
  [2, 0, 3, 4],
  [4, 0, 0, 6],
  [0, 1, 0, 7],
  [1, 5, 2, 2],
  [3, 2, 8, 1],
  [5, 3, 1, 0],
];

/** From scikit-learn: the first row under StandardScaler times √(5/6), and TABLE times PCA's components. */
const STANDARDIZED = [-0.2672612419, -0.9446324065, 0.2214037214, 0.2376913443];
const PROJECTED = [
  [0.4276846765, 3.2760140467, 1.2896143423],
  [3.3868903859, 1.3721433052, 2.8595948365],
  [4.5375500184, 2.5214018763, -0.9726363446],
  [-1.4509468749, -0.2974024658, -2.3973685369],
  [-5.6043167051, 4.3913949541, 0.8832737183],
  [-2.3694637928, -2.1346240324, 2.1220652841],
];

describe('categories', () => {
  const colours = words('red', 'blue', 'red', 'green', null, 'green', 'red');
  const later = words('red', 'green', 'blue', 'pink', null);

  test.each([
    ['frequencyDesc', [0, 1, 2]],
    ['frequencyAsc', [2, 1, 0]],
    ['alphabetAsc', [2, 1, 0]],
    ['alphabetDesc', [0, 1, 2]],
  ])('StringIndexer numbers them by %s', async (stringOrderType, codes) => {
    expect((await apply(stringIndexer, { stringOrderType }, colours, later)).flat()).toEqual([...codes, NaN, NaN]);
  });

  test.each([[[0.1, 7, 7]], [[2 ** 40 + 1, 2 ** 40, 2 ** 40]]])(
    'StringIndexer takes the numbers %j',
    async (values) => {
      expect((await apply(stringIndexer, {}, numbers(...values), numbers(...values, 5, NaN))).flat()).toEqual([
        1,
        0,
        0,
        NaN,
        NaN,
      ]);
    },
  );

  test.each([
    [{}, ['t0=red', 't0=green']],
    [{ dropLast: false }, ['t0=red', 't0=green', 't0=blue']],
    [{ maxCategories: 1 }, ['t0=red']],
  ])('OneHotEncoder with %j gives %j', async (params, names) => {
    expect(namesOf(fitStages(colours, [[oneHotEncoder, params]]).trainingOutput)).toEqual(names);
    const expected = ['red', 'green', 'blue', 'pink', ''].map((colour) =>
      names.map((name) => Number(name === `t0=${colour}`)),
    );
    expect(await apply(oneHotEncoder, params, colours, later)).toEqual(expected);
  });

  test('on the assembled vector OneHotEncoder leaves quantities alone', async () => {
    expect(await apply(oneHotEncoder, {}, dense(TABLE), dense(TABLE), { assembled: true })).toEqual(TABLE);
  });

  test('VectorIndexer codes only columns with few values', async () => {
    const training = dense([
      [5, 1],
      [9, 2],
      [9, 3],
    ]);
    expect(
      await apply(
        vectorIndexer,
        { maxCategories: 2 },
        training,
        dense([
          [9, 9],
          [5, 5],
          [7, 7],
        ]),
      ),
    ).toEqual([
      [0, 9],
      [1, 5],
      [NaN, 7],
    ]);
  });
});

describe('TargetEncoder', () => {
  const shops = words('a', 'a', 'a', 'b', null);
  const later = words('a', 'b', 'c', null);

  test('gives smoothed means, and the overall mean to the rest', async () => {
    const target = Float64Array.of(1, 2, 3, 10, 4);
    expect(await apply(targetEncoder, { smoothing: 1 }, shops, later, { target })).toEqual(
      near([[2.5], [7], [4], [4]]),
    );
  });

  test('gives a share for each of several classes', async () => {
    const context = { target: Float64Array.of(0, 0, 1, 2, 2), task: taskWith(3) };
    const [a, b] = await apply(targetEncoder, {}, shops, later, context);
    expect([a, b]).toEqual(
      near([
        [2 / 3, 1 / 3, 0],
        [0, 0, 1],
      ]),
    );
  });

  test("keeps a training row's own target out of its encoding", () => {
    const rows = words(...'aabbccddeeffgghhiijj');
    const encode = (target) => cellsOf(fitStages(rows, [[targetEncoder]], { target }).trainingOutput).flat();
    const target = Float64Array.from({ length: 20 }, (_, row) => row);
    const [before, after] = [target, target.with(7, 1000)].map(encode);
    expect(after[7]).toBe(before[7]);
    expect(after).not.toEqual(before);
  });
});

test.each([
  [{}, [[5], [1]]],
  [{ strategy: 'median' }, [[2], [1]]],
  [{ strategy: 'mode' }, [[2], [1]]],
  [
    { missingValue: 1, addIndicator: true },
    [
      [19 / 3, 1],
      [19 / 3, 1],
    ],
  ],
])('Imputer with %j', async (params, expected) => {
  expect(await apply(imputer, params, numbers(1, 2, NaN, 2, 15), numbers(NaN, 1))).toEqual(near(expected));
});

test('Bucketizer includes each lower edge, and clamps', async () => {
  const buckets = await apply(bucketizer, { splits: [0, 10, 20, 'Infinity'] }, numbers(-5, 0, 9.99, 10, 20, 1e9, NaN));
  expect(buckets.flat()).toEqual([0, 0, 0, 1, 2, 2, NaN]);
  expect(bucketizer.params.safeParse({ splits: [0, 2, 2] }).success).toBe(false);
});

test.each([false, true])('OneHotEncoder drops the last bucket, also on the assembled vector: %s', (assembled) => {
  const steps = [[bucketizer, { splits: [0, 10, 30, 100] }], [oneHotEncoder]];
  expect(cellsOf(fitStages(numbers(5, 20, 50, 60), steps, { assembled }).trainingOutput)).toEqual([
    [1, 0],
    [0, 1],
    [0, 0],
    [0, 0],
  ]);
});

describe.each([
  ['dense', dense],
  ['sparse', sparse],
])('on %s columns', (_, form) => {
  test('MinMaxScaler maps the range', async () => {
    expect((await apply(minMaxScaler, {}, form(TABLE)))[0]).toEqual(near([[0.4, 0, 3 / 8, 4 / 7]])[0]);
    expect(
      await apply(
        minMaxScaler,
        { min: -1 },
        form([
          [3, 2],
          [3, 4],
        ]),
        form([[9, 0]]),
      ),
    ).toEqual([[0, -3]]);
  });

  test("StandardScaler matches scikit-learn's, corrected to the sample deviation", async () => {
    const [first] = await apply(standardScaler, { withMean: true }, form(TABLE));
    expect([first]).toEqual(near([STANDARDIZED]));
    expect(
      await apply(
        standardScaler,
        {},
        form([
          [1, 7],
          [3, 7],
        ]),
      ),
    ).toEqual(
      near([
        [Math.SQRT1_2, 0],
        [3 * Math.SQRT1_2, 0],
      ]),
    );
  });

  test.each([
    [1, [3 / 7, -4 / 7]],
    [2, [0.6, -0.8]],
    ['Infinity', [0.75, -1]],
  ])('Normalizer with p = %s', async (p, expected) => {
    expect(
      await apply(
        normalizer,
        { p },
        form([
          [3, -4],
          [0, 0],
          [3e200, -4e200],
        ]),
      ),
    ).toEqual(near([expected, [0, 0], expected]));
  });

  test('PCA matches scikit-learn, without centering the output', async () => {
    expect(await apply(pca, { k: 3 }, form(TABLE))).toEqual(near(PROJECTED));
  });

  test.each([
    [{ share: 0.5 }, [15, 20]],
    [{ share: 0.25, by: 'rows' }, [15]],
  ])('FrequencySelector with %j keeps the columns that sum to %j', async (params, sums) => {
    const kept = await apply(frequencySelector, params, form(TABLE));
    expect(kept[0].map((_, column) => kept.reduce((sum, row) => sum + row[column], 0)).filter(Boolean)).toEqual(sums);
  });
});

test('a scaler keeps missing values and category codes', async () => {
  const input = blocksOf(
    3,
    denseRows(
      [
        [0, 1],
        [NaN, 0],
        [4, 2],
      ],
      { 1: 3 },
    ),
  );
  expect(await apply(minMaxScaler, {}, input)).toEqual([
    [0, 1],
    [NaN, 0],
    [1, 2],
  ]);
});

test('a wide sparse block is not made dense by centering', () => {
  const stage = standardScaler.fit(
    sparse([Array(2000).fill(1), Array(2000).fill(0)]),
    { withMean: true, withStd: true },
    {},
  );
  expect(stage.trainingOutput.blocks.map(({ kind }) => kind)).toEqual(['sparse']);
  expect(stage.warnings).toMatchObject([{ code: 'sparse_not_shifted' }]);
});

describe('PCA', () => {
  test('finds the same components by iteration on wide data', async () => {
    const random = new Random(1);
    const narrow = Array.from({ length: 60 }, () =>
      Array.from({ length: 30 }, (_, column) => random.normal() * 0.7 ** column),
    );
    const wide = narrow.map((row) => [...row, ...Array(300).fill(0)]);
    expect(await apply(pca, { k: 3 }, dense(wide))).toEqual(near(await apply(pca, { k: 3 }, dense(narrow)), 5));
  });

  test('gives 0 for a component without variance', async () => {
    const cells = await apply(
      pca,
      { k: 2 },
      dense([
        [1, 2],
        [2, 4],
        [4, 8],
      ]),
    );
    expect(cells).toEqual(near([1, 2, 4].map((x) => [x * Math.sqrt(5), 0])));
  });

  test('refuses more components than features', () => {
    expect(() => fitStages(dense(TABLE), [[pca, { k: 5 }]])).toThrow('only 4 features');
  });
});
