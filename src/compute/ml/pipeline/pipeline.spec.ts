import { useCompute } from '../../../../test/support/estimators.js';
import { cellsOf, frameOf } from '../../../../test/support/frames.js';
import { namesOf } from '../../../../test/support/stages.js';
import { HOME_FEATURES, homes } from '../../../../test/support/tables.js';
import { fitJob, runJob, submit } from '../../../../test/support/training.js';
import { Random } from '../data/random.js';

const compute = useCompute();
const [LINEAR, TREE] = [{ type: 'LinearRegression' }, { type: 'DecisionTreeRegressor' }];
const homeFrame = frameOf(homes(400), { garden: 'boolean' });
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

function rowsOf(count, make) {
  const random = new Random(1);
  return Array.from({ length: count }, (_, at) => make(at, random));
}

describe('with no stages', () => {
  const training = frameOf([
    { size: 1, colour: 'red', y: 1 },
    { size: null, colour: 'blue', y: 2 },
    { size: 5, colour: 'red', y: 3 },
    { size: 3, colour: null, y: 4 },
  ]);
  const later = frameOf([
    { size: null, colour: 'blue' },
    { size: 100, colour: 'green' },
  ]);
  const featuresFor = (estimator, frame = training, rows = later) =>
    fitJob(frame, { target: 'y', estimator }, compute).pipeline.featurizer.transform(rows);

  test('a tree gets categories as ranks, and gaps as they are', () => {
    expect(cellsOf(featuresFor(TREE))).toEqual([
      [NaN, 1],
      [100, NaN],
    ]);
  });

  test("a linear model gets indicators, and the training rows' mean in gaps", () => {
    expect(namesOf(featuresFor(LINEAR))).toEqual(['size', 'size is missing', 'colour=red', 'colour=blue']);
    expect(cellsOf(featuresFor(LINEAR))).toEqual([
      [3, 1, 0, 1],
      [100, 0, 0, 0],
    ]);
  });

  test.each([LINEAR, TREE])('$type learns from the parts of a timestamp', async (estimator) => {
    const rows = rowsOf(600, (_, random) => {
      const at = 1.6e9 + random.integer(3e7);
      return {
        at,
        y: Number(new Date(at * 1000).getUTCDay() === 0) * 5 + Number(new Date(at * 1000).getUTCHours() >= 18),
      };
    });
    const { metrics, explanation, contract } = await runJob(
      frameOf(rows, { at: 'timestamp' }),
      { target: 'y', estimator },
      compute,
    );
    expect(metrics.r2).toBeGreaterThan(0.99);
    expect(explanation.importances).toEqual([['at', 1]]);
    expect(contract.signature).toEqual({ numbers: [{ name: 'at', type: 'timestamp' }], strings: [] });
  });

  test.each(['LogisticRegression', 'NaiveBayes', 'RandomForestClassifier'])(
    '%s learns from text in any script',
    async (type) => {
      const words = [
        ['Fire', 'пожар', '火'],
        ['calm', 'тихо', '静'],
      ];
      const rows = rowsOf(300, (at, random) => ({
        note: `item ${at}: ${words[at % 2][random.integer(3)]}, ok`,
        y: at % 2,
      }));
      const { metrics, contract } = await runJob(
        frameOf(rows, { note: 'text' }),
        { target: 'y', estimator: { type } },
        compute,
      );
      expect(metrics.accuracy).toBeGreaterThan(0.95);
      expect(contract.signature.strings).toEqual([{ name: 'note', type: 'text', lowercase: true }]);
    },
  );

  test('a tree tells apart more categories than it has bins', async () => {
    const rows = rowsOf(12_000, (at) => ({ shop: `s${at % 600}`, y: at % 2 }));
    expect(
      (await runJob(frameOf(rows), { target: 'y', estimator: { type: 'GBTClassifier' } }, compute)).metrics.accuracy,
    ).toBeGreaterThan(0.99);
  });

  describe('useless columns', () => {
    const rows = rowsOf(60, (at, random) => ({
      userId: 500 - at,
      token: `t${at}x`,
      same: 7,
      empty: null,
      price: 1000 + at * 13,
      y: random.normal(),
    }));
    const frame = frameOf(rows, { userId: 'integer', price: 'integer' });
    const inputsOf = ({ contract }) =>
      Object.values(contract.signature)
        .flat()
        .map(({ name }) => name);

    test('are left out with a warning', async () => {
      const fit = await runJob(frame, { target: 'y', estimator: TREE }, compute);
      expect(inputsOf(fit)).toEqual(['price']);
      expect(fit.warnings.slice(0, 2)).toEqual([
        { code: 'constant_columns', message: expect.stringContaining('"same", "empty"') },
        { code: 'id_like_columns', message: expect.stringContaining('"userId", "token"') },
      ]);
    });

    test('stay when they are named', async () => {
      expect(
        inputsOf(await runJob(frame, { target: 'y', estimator: LINEAR, features: ['userId', 'empty', '*'] }, compute)),
      ).toEqual(['userId', 'empty', 'price']);
    });

    test('cannot be all there is', async () => {
      await expect(runJob(frame, { target: 'y', estimator: TREE, ignore: ['price'] }, compute)).rejects.toThrow(
        /No column is left.*"token"/,
      );
    });
  });
});

test.each([
  [[]],
  [
    [
      { type: 'MinMaxScaler', params: { min: -3 } },
      { type: 'StandardScaler', params: { withMean: true } },
    ],
  ],
  [[{ type: 'StandardScaler' }, { type: 'PCA', params: { k: 2 } }]],
])('coefficients are in original units after %j', async (stages) => {
  const frame = frameOf(
    rowsOf(50, (at, random) => ({ a: at, b: 1000 * random.next() })).map((row) => ({
      ...row,
      y: 7 + 2 * row.a - 0.5 * row.b,
    })),
  );
  const { coefficients, importances } = (await runJob(frame, { target: 'y', estimator: LINEAR, stages }, compute))
    .explanation;
  expect(coefficients).toEqual([
    {
      intercept: expect.closeTo(7, 6),
      weights: [
        ['a', expect.closeTo(2, 8)],
        ['b', expect.closeTo(-0.5, 8)],
      ],
    },
  ]);
  // 2 × 14.4 for a against about 0.5 × 289 for b.
  expect(importances).toEqual([
    ['b', expect.closeTo(0.83, 1)],
    ['a', expect.closeTo(0.17, 1)],
  ]);
});

test('a log target is fitted on the log scale and answered on its own', async () => {
  const frame = frameOf(rowsOf(50, (at) => ({ x: at, y: Math.expm1(0.2 * at) })));
  const { metrics } = await runJob(frame, { target: 'y', estimator: LINEAR, targetTransform: 'log1p' }, compute);
  expect(metrics.rmse).toBeLessThan(1e-6);
});

test('weights and an offset come from their columns, which are no features', async () => {
  const rows = rowsOf(80, (at, random) => ({ x: at % 2, years: 1 + random.integer(9), trust: Number(at < 60) }));
  const frame = frameOf(rows.map((row) => ({ ...row, claims: row.trust ? row.years * (row.x ? 6 : 2) : 999 })));
  const estimator = {
    type: 'GeneralizedLinearRegression',
    params: { family: 'poisson', weightCol: 'trust', offsetCol: 'exposure' },
  };
  const { explanation, contract } = await runJob(
    frame,
    { target: 'claims', derived: { exposure: 'log(years)' }, ignore: ['years'], estimator },
    compute,
  );
  expect(explanation.coefficients).toEqual([
    { intercept: expect.closeTo(Math.log(2), 5), weights: [['x', expect.closeTo(Math.log(3), 5)]] },
  ]);
  expect(contract.signature.numbers.map(({ name }) => name)).toEqual(['x', 'years']);
});

test.each([
  ['undersample', [16, 16]],
  ['oversample', [144, 144]],
  ['weights', [80, 80]],
])('%s touches the training rows only', async (balance, fitted) => {
  const frame = frameOf(rowsOf(200, (at, random) => ({ x: random.normal() + Number(at < 20), y: Number(at < 20) })));
  const fit = (spec) => runJob(frame, { target: 'y', estimator: { type: 'LogisticRegression' }, ...spec }, compute);
  const [plain, even] = [await fit({}), await fit({ balance })];
  expect(even.evaluation.classCounts).toEqual({ train: [144, 16], fitted, test: [36, 4] });
  expect(even.baseline).toEqual(plain.baseline);
  expect(even.explanation.coefficients[0].intercept).toBeGreaterThan(plain.explanation.coefficients[0].intercept + 1);
});

test('text stages may be listed as in a Spark pipeline', async () => {
  const frame = frameOf(rowsOf(60, (at) => ({ note: at % 2 ? 'good day' : 'bad day', y: at % 2 })));
  const stages = [{ type: 'Tokenizer' }, { type: 'HashingTF' }, { type: 'IDF' }];
  expect(
    (await runJob(frame, { target: 'y', stages, estimator: { type: 'NaiveBayes' } }, compute)).metrics.accuracy,
  ).toBe(1);
});

test('a fit that stops early says so', async () => {
  const estimator = { type: 'LogisticRegression', params: { maxIter: 1 } };
  expect(codesOf(await runJob(homeFrame, { target: 'dear', features: HOME_FEATURES, estimator }, compute))).toEqual([
    'not_converged',
  ]);
});

describe('a job that cannot work is refused before any row is read', () => {
  const group = (column, ...types) => ({ features: [{ columns: [column], stages: types.map((type) => ({ type })) }] });
  const search = (grid, stages) => ({ estimator: undefined, stages, candidates: [{ estimator: LINEAR, grid }] });

  test.each([
    [group('area', 'Tokenizer', 'HashingTF'), 'Tokenizer takes text, but gets numbers'],
    [group('district', 'HashingTF'), 'Put Tokenizer or RegexTokenizer before it'],
    [group('district', 'Tokenizer'), 'end in tokens'],
    [group('district', 'Tokenizer', 'IDF'), 'IDF takes no tokens'],
    [{ stages: [{ type: 'Tokenizer' }, { type: 'HashingTF' }] }, 'Move it into features'],
    [{ derived: { area: 'age * 2' } }, '"area" is taken'],
    [{ derived: { twice: 'aeg * 2' } }, '"age"'],
    [{ derived: { half: 'price / 2', more: 'half + 1' }, ignore: ['half'] }, '"more" is derived from the target'],
    [{ stages: [{ type: 'PCA' }] }, 'PCA needs the parameter k'],
    [{ balance: 'weights' }, 'mixes regression'],
    [{ estimator: { ...LINEAR, params: { weightCol: 'district' } } }, 'not a numeric one'],
    [search({ 'PCA.k': [1] }), 'stages have no parameter "PCA.k"'],
    [search({ 'PCA.k': [1, 0] }, [{ type: 'PCA', params: { k: 1 } }]), 'grid.PCA.k: 0 is not valid'],
  ])('%j', (spec, message) => {
    expect(() => submit(homeFrame, { target: 'price', estimator: LINEAR, ...spec })).toThrow(message);
  });
});
