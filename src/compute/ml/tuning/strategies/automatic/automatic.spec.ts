import { useCompute } from '../../../../../../test/support/estimators.js';
import { frameOf } from '../../../../../../test/support/frames.js';
import { HOME_FEATURES, homes } from '../../../../../../test/support/tables.js';
import { fitJob, submit } from '../../../../../../test/support/training.js';
import { blendOf } from '../../../pipeline/blend.js';
import { checkExport } from '../../../pipeline/export-check.js';
import { exportPipeline } from '../../../pipeline/export.js';
import { Random } from '../../../data/random.js';
import { REGRESSION } from '../../../data/task.js';
import { AutomaticSchedule } from '../../budget.js';
import { chooseWeights } from './blending.js';
import { withDistances } from './distances.js';
import { dataFactsOf } from '../../data-facts.js';
import { AutomaticPlanner } from './planner.js';
import { refitOf, refitSecondsOn } from './refit.js';

const compute = useCompute();
const frame = frameOf(homes(200), { garden: 'boolean' });

describe('blending', () => {
  const random = new Random(1);
  const truth = Float64Array.from({ length: 500 }, () => random.normal());
  const option = (noise, extra) => ({
    outOfFold: truth.map((value) => value + noise * random.normal()),
    refitSeconds: 1,
    size: 100,
    ...extra,
  });
  const weigh = (options, secondsAvailable = 10) =>
    chooseWeights({ metric: 'rmse', truth, options, secondsAvailable, seed: 1 });

  test('averages independent errors, and leaves out a poor model', () => {
    expect(weigh([option(1), option(1), option(20)])).toEqual([expect.closeTo(0.5, 0.7), expect.closeTo(0.5, 0.7), 0]);
  });

  test('takes the smaller model when the gain is noise', () => {
    const large = option(1);
    expect(
      weigh([large, { ...large, outOfFold: large.outOfFold.map((value) => value + 1e-3 * random.normal()), size: 5 }]),
    ).toEqual([0, 1]);
  });

  test('takes no member that there is no time to refit', () => {
    expect(weigh([option(1), option(1.2, { refitSeconds: 50 })])).toEqual([1, 0]);
  });

  test.each([
    ['band', ['GBTClassifier', 'LogisticRegression'], false],
    ['price', ['RandomForestRegressor', 'LinearRegression'], true],
  ])('of %s is one file that agrees with its members', async (target, types, inLogs) => {
    const features = [
      ['area', 'twice'],
      ['district', 'twice', 'age'],
    ];
    const members = types.map((type, at) => ({
      predictor: fitJob(
        frame,
        { target, derived: { twice: '2 * age' }, features: features[at], estimator: { type } },
        compute,
      ).pipeline,
      weight: [0.25, 0.75][at],
    }));
    const blend = blendOf(members, inLogs);
    const [first, second, mean] = [...members.map(({ predictor }) => predictor), blend].map(
      (model) => model.predict(frame, compute)[0],
    );
    const scale = inLogs ? Math.log1p : Number;
    expect(scale(mean)).toBeCloseTo(0.25 * scale(first) + 0.75 * scale(second), 10);
    await expect(checkExport(exportPipeline(blend), blend, frame, compute)).resolves.toBeUndefined();
  });
});

describe('the planner', () => {
  const { experiment } = submit(frame, { target: 'price', features: HOME_FEATURES });
  const facts = {
    width: 10,
    hasText: false,
    task: REGRESSION,
    logTarget: 'never',
    codes: [],
    cycles: [],
    texts: [],
    hasQuantities: true,
    deviations: { plain: 1, log: 1 },
  };

  /** Plays a search on a made-up clock, on which a fit takes `secondsPerRow` and only boosting and forests do well. */
  function play(rowCount, secondsPerRow, lossOf = ({ estimator }) => (/GBT|Forest/.test(estimator) ? 1 : 3)) {
    const state = { history: [], spentSeconds: 0 };
    for (;;) {
      const step = new AutomaticPlanner(experiment, { ...facts, rowCount }, new AutomaticSchedule(60)).next(
        state.history,
        state.spentSeconds,
      );
      if (step.finalists) return { ...state, ...step };
      for (const trial of step.trials) {
        const { folds, maxRows = Infinity, untilSeconds = Infinity } = trial.effort;
        const rows = Math.min(maxRows, 0.8 * rowCount);
        const end = state.spentSeconds + folds * rows * secondsPerRow;
        const cost = end <= untilSeconds ? { seconds: rows * secondsPerRow, rows, size: 1000 } : undefined;
        state.spentSeconds = Math.max(state.spentSeconds, Math.min(end, untilSeconds));
        state.history.push({ trial, cost, metrics: cost ? { rmse: lossOf(trial, state.history.length) } : {} });
      }
    }
  }

  test('ends early when more search does not help', () => {
    const { history, spentSeconds } = play(1000, 1e-5);
    expect(history.length).toBeLessThan(25);
    expect(spentSeconds).toBeLessThan(2);
    expect(history.every(({ trial }) => trial.effort.folds === 5)).toBe(true);
  });

  test('promotes a line that is close to the best, with no time limit', () => {
    const isLine = ({ params }) => 'encoding.cycles' in params;
    const { finalists } = play(100_000, 1e-5, (trial) => (isLine(trial) ? 1.05 : 1));
    const { effort } = finalists.find(({ trial }) => isLine(trial)).trial;
    expect([effort.rung, effort.untilSeconds]).toEqual([1, undefined]);
  });

  test('promotes only the better part, to more rows or folds', () => {
    const { history, finalists } = play(100_000, 1e-5);
    expect(finalists.length).toBeLessThan(history.length / 3);
    for (const { trial } of finalists)
      expect(trial).toMatchObject({
        estimator: expect.stringMatching(/GBT|Forest/),
        effort: { rung: 1, maxRows: undefined },
      });
  });

  test.each([
    [1000, 1e-4],
    [20_000, 1e-4],
    [100_000, 1e-4],
    [300_000, 2e-5],
  ])('leaves time for the refit of %d rows at %d s a row, even while it keeps improving', (rowCount, secondsPerRow) => {
    const { spentSeconds, finalists } = play(rowCount, secondsPerRow, (_, at) => 0.95 ** at);
    expect(spentSeconds + refitSecondsOn(finalists[0], rowCount)).toBeLessThan(1.1 * 60);
  });
});

test('a refit fixes the rounds that early stopping found', () => {
  const trial = { candidate: 0, params: { maxIter: 2000, earlyStoppingRounds: 40, validationFraction: 0.1 } };
  expect(refitOf({ trial, cost: { rows: 1000, rounds: 100 } }, 'regression', 3600).params).toMatchObject({
    maxIter: 200,
    earlyStoppingRounds: null,
  });
});

test.each([
  [(z) => z, undefined, 'never'],
  [(z) => Math.exp(z), undefined, 'both'],
  [(z) => Math.exp(z) - 1, undefined, 'never'],
  [(z) => 9 + z, 'rmsle', 'always'],
])('a target of %s by %s is on the log scale: %s', (shape, metric, logTarget) => {
  const random = new Random(1);
  const values = Float64Array.from({ length: frame.rowCount }, () => shape(random.normal()));
  const { experiment } = submit(frame, { target: 'price', metric });
  expect(dataFactsOf({ training: { frame, target: { values, task: REGRESSION } } }, experiment).logTarget).toBe(
    logTarget,
  );
});

test.each([
  [
    { fromLat: 50.5, fromLng: 8.5, to_lat: 51.5, to_long: 9.5 },
    ['haversine(fromLat, fromLng, to_lat, to_long)', 'to_lat - fromLat', 'to_long - fromLng'],
  ],
  [{ lat: 50.5, lon: 8.5 }, []],
  [{ lat1: 500.5, lon1: 8.5, lat2: 51.5, lon2: 9.5 }, []],
  [{ latency: 1.5, longest: 2.5, lat2: 51.5, lon2: 9.5 }, []],
])('the columns %j give the features %j', (row, names) => {
  const places = frameOf([
    { ...row, y: 1 },
    { ...row, y: 2 },
    { ...row, y: 3 },
  ]);
  expect(withDistances(submit(places, { target: 'y' }).experiment, places).derived.map(({ name }) => name)).toEqual(
    names,
  );
});
