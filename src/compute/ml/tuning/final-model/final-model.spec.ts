import { useCompute } from '../../../../../test/support/estimators.js';
import { frameOf } from '../../../../../test/support/frames.js';
import { HOME_FEATURES, homes } from '../../../../../test/support/tables.js';
import { fitJob, prepare, runAutomatic, runJob, submit } from '../../../../../test/support/training.js';
import { Random } from '../../data/random.js';
import { packFrame } from '../../runtime/packed-rows.js';
import { ModelSession } from '../../runtime/session.js';
import { tableSampleOf } from '../partition.js';
import { strategyOf } from '../strategies/choose-strategy.js';
import { specOf } from './model-spec.js';

const compute = useCompute(1);
const frame = frameOf(homes(200), { garden: 'boolean' });
const asJson = (value) => JSON.parse(JSON.stringify(value));
const blendJob = (target, params) => ({
  target,
  features: HOME_FEATURES,
  split: { test: 0 },
  estimator: { type: 'Blend', params },
});

async function firstOutput({ file, contract: { signature } }) {
  const session = await ModelSession.load(file, signature);
  const { predictions, probabilities } = await session.run(packFrame(frame, signature));
  await session.release();
  return (probabilities ?? predictions)[0];
}

describe('a blend', () => {
  test.each([
    ['band', ['GBTClassifier', 'LogisticRegression'], undefined],
    ['price', ['RandomForestRegressor', 'LinearRegression'], true],
  ])('of %s is one file that gives the weighted mean of its members', async (target, types, inLogs) => {
    const derived = { twice: '2 * age' };
    const members = [
      { estimator: { type: types[0] }, features: ['area', 'twice'] },
      { estimator: { type: types[1] }, features: ['district', 'twice', 'age'] },
    ];
    const [first, second] = members.map(
      (member) => fitJob(frame, { target, derived, ...member }, compute).pipeline.predict(frame, compute)[0],
    );
    const params = { members: [members[0], { ...members[1], weight: 3 }], inLogs };
    const mean = await firstOutput(await runJob(frame, { ...blendJob(target, params), derived }, compute));
    const scale = inLogs ? Math.log1p : Number;
    expect(scale(mean)).toBeCloseTo(0.25 * scale(first) + 0.75 * scale(second), 6);
  });

  test('stores the stages that its members share once', async () => {
    const sizeWith = async (count) => {
      const members = Array.from({ length: count }, (_, at) => ({
        estimator: { type: 'LinearRegression', params: { regParam: at } },
      }));
      return (await runJob(frame, blendJob('price', { members }), compute)).file.length;
    };
    expect(await sizeWith(3)).toBeLessThan(2 * (await sizeWith(1)));
  });

  test('takes a sample of the rows with a target, which keeps a rare class', () => {
    const rows = homes(1000).map((row, at) => ({ ...row, band: at === 7 ? 'rare' : at < 500 ? '' : row.band }));
    const params = { members: [{ estimator: { type: 'NaiveBayes' } }], sampleRows: 100 };
    const table = frameOf(rows, { garden: 'boolean' });
    const sample = tableSampleOf(table.column('band'), submit(table, blendJob('band', params)).experiment);
    expect(sample.share).toBeCloseTo(0.2, 1);
    expect([...sample.rows.filter((row) => row < 500)]).toEqual([7]);
  });

  test('is less sure at a higher temperature', async () => {
    const members = [{ estimator: { type: 'LogisticRegression', params: { regParam: 0.1 } } }];
    const oddsAt = async (temperature) => {
      const chance = await firstOutput(await runJob(frame, blendJob('dear', { members, temperature }), compute));
      return chance / (1 - chance);
    };
    expect(await oddsAt(2)).toBeCloseTo(Math.sqrt(await oddsAt(1)), 6);
  });

  test('reports the coefficients that it serves at its temperature', async () => {
    const members = [{ estimator: { type: 'LogisticRegression', params: { regParam: 0.1 } } }];
    const coefficientsAt = async (temperature) =>
      (await runJob(frame, blendJob('dear', { members, temperature }), compute)).explanation.coefficients[0];
    const [plain, halved] = [await coefficientsAt(1), await coefficientsAt(2)];
    expect(halved.intercept).toBe(plain.intercept / 2);
    expect(halved.weights).toEqual(plain.weights.map(([name, weight]) => [name, weight / 2]));
  });

  test('warns of a leak in a light member, and of rows that its heaviest never saw', async () => {
    const estimator = { type: 'LogisticRegression' };
    const members = [
      { estimator, features: ['age'], weight: 2, foldModels: 1 },
      { estimator, features: ['price'] },
    ];
    const { warnings } = await runJob(frame, blendJob('dear', { members }), compute);
    expect(warnings.find(({ code }) => code === 'target_leakage').message).toContain('"price"');
    expect(warnings.find(({ code }) => code === 'fitted_on_sample').message).toContain('160 of the 200');
  });

  test("refuses a member's threshold, and logarithms of a negative target", () => {
    const members = [{ estimator: { type: 'LogisticRegression', params: { threshold: 0.2 } } }];
    expect(() => submit(frame, blendJob('dear', { members }))).toThrow(/members\[0\].*Set the blend's threshold/);
    const losses = frameOf(
      homes(200).map((row) => ({ ...row, price: -row.price })),
      { garden: 'boolean' },
    );
    const job = blendJob('price', { members: [line, line], inLogs: true });
    expect(() => prepare(losses, job, compute)).toThrow(/inLogs: .*negative values/);
  });

  const line = { estimator: { type: 'LinearRegression' } };
  test.each([
    [{ members: [line], temperature: 2 }, /temperature: This is for classes/],
    [{ members: [line], threshold: 0.2 }, /threshold: This is for two classes/],
    [{ members: [{ ...line, foldModels: 4 }], validation: { folds: 3 } }, /foldModels: .* only 3/],
    [{ members: [{ ...line, encoding: { omitted: ['aera'] } }] }, /omitted.*"aera"/],
    [{ members: [{ ...line, encoding: { omitted: ['are*'] } }] }, /omitted.*"are\*"/],
    [{ members: [{ ...line, encoding: { cycles: ['month(age)'] } }] }, /cycles: No date has the cycle "month\(age\)"/],
    [{ members: [line, { estimator: { type: 'NaiveBayes' } }] }, /mixes regression/],
  ])('refuses %j', (params, message) => {
    expect(() => submit(frame, blendJob('price', params))).toThrow(message);
  });
});

describe("a search's spec", () => {
  const random = new Random(3);
  const trips = Array.from({ length: 300 }, (_, at) => {
    const [lat1, lon1, lat2, lon2] = [1, 2, 3, 4].map(() => 40 + random.next());
    const cost = Math.exp(3 * Math.hypot(lat2 - lat1, lon2 - lon1) + (at % 3) / 2 + 0.3 * random.normal());
    return { lat1, lon1, lat2, lon2, kind: 'abc'[at % 3], cost, long: cost > 8 };
  });
  const tripFrame = frameOf(trips, { long: 'boolean' });
  const search = { maxTrials: 7, timeBudgetSeconds: 20 };

  test.each([
    { target: 'cost', ignore: ['long'], split: { test: 0.2 }, refit: 'all' },
    { target: 'long', features: ['l*1', 'l*2', 'kind'], metric: 'f1', split: { test: 0 } },
  ])('trains the same model for %j', async (job) => {
    const found = await runAutomatic(tripFrame, { ...job, validation: { folds: 3 }, search }, compute);
    expect(found.spec.estimator.params.distances).toBe(true);
    const again = await runJob(tripFrame, asJson(found.spec), compute);
    // The intervals of a regression are calibrated anew.
    if (found.contract.classes) expect(Buffer.compare(again.file, found.file)).toBe(0);
    expect(again.evaluation.sample).toEqual(found.evaluation.sample);
    expect(again.metrics).toEqual(found.metrics);
  });

  test("holds an explicit search's best params in their stages", () => {
    const candidates = [{ estimator: { type: 'LinearRegression' }, grid: { regParam: [0.5], 'PCA.k': [2] } }];
    const { experiment, trials } = submit(frame, { target: 'price', stages: [{ type: 'PCA' }], candidates });
    const spec = specOf(experiment, strategyOf(experiment.spec).candidates(), { members: [{ trial: trials[0] }] });
    expect(spec).toMatchObject({
      type: 'train',
      estimator: { type: 'LinearRegression', params: { regParam: 0.5 } },
      stages: [{ type: 'PCA', params: { k: 2 } }],
    });
    expect(() => submit(frame, asJson(spec))).not.toThrow();
  });

  describe('within bounds', () => {
    const searchWithin = (bounds) => {
      const job = { target: 'cost', features: ['lat*', 'lon1'], validation: { folds: 3 } };
      return runAutomatic(tripFrame, { ...job, search: { ...search, maxTrials: 3, ...bounds } }, compute);
    };
    const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

    test('keeps the size, and says what that cost', async () => {
      const free = await searchWithin({ maxRowMicroseconds: 1e6 });
      expect(free.serving.boundsCost).toBeUndefined();
      const bounded = await searchWithin({ maxRowMicroseconds: 1e6, maxModelMegabytes: 0.004 });
      expect(bounded.file.length).toBeLessThan(0.004 * 2 ** 20);
      expect(bounded.serving.boundsCost).toEqual({
        metric: 'rmse',
        bounded: bounded.validation.rmse,
        unbounded: free.validation.rmse,
        models: { bounded: 1, unbounded: expect.any(Number) },
      });
      expect(codesOf(bounded)).toContain('bounds_cost_accuracy');
    });

    test('takes the cheapest model, with a warning, if none is fast enough', async () => {
      const fit = await searchWithin({ maxRowMicroseconds: 0.001 });
      expect(fit.spec.estimator.params.members).toHaveLength(1);
      expect(codesOf(fit)).toContain('bounds_exceeded');
    });
  });
});
