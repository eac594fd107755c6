import { frameOf } from '../../../../../../test/support/frames.js';
import { HOME_FEATURES, homes } from '../../../../../../test/support/tables.js';
import { submit } from '../../../../../../test/support/training.js';
import { REGRESSION } from '../../../data/task.js';
import { AutomaticSchedule } from '../../budget.js';
import { AutomaticPlanner } from './planner.js';
import { refitOf } from './refit.js';
import { Standings } from './standings.js';

const { experiment } = submit(frameOf(homes(200), { garden: 'boolean' }), { target: 'price', features: HOME_FEATURES });
const FACTS = {
  width: 10,
  testRows: 0,
  probedRows: 0,
  hasText: false,
  task: REGRESSION,
  logTarget: 'never',
  codes: [],
  cycles: [],
  texts: [],
  switches: { generated: true },
  hasQuantities: true,
  deviations: { plain: 1, log: 1 },
};
const BOUNDS = { bytes: Infinity, rowMicroseconds: 1000 };
const onlyTreesDoWell = ({ estimator }) => (/GBT|Forest/.test(estimator) ? 1 : 3);
const everImproving = (_, at) => 0.99 ** at;

/** Stands for the blend: the best trial of each of the two best families gets half the weight. */
const weighBest = (finalists) => finalists.map((_, rank) => (rank < 2 ? 1 / Math.min(2, finalists.length) : 0));

/** Plays a search on a made-up clock, on which a fit takes `secondsPerRow`. Each trial goes to the first free worker. */
async function play(rowCount, secondsPerRow, options = {}) {
  const { lossOf = onlyTreesDoWell, workers = 1, budget = 60, rowMicroseconds = 0, probedRows = 0 } = options;
  const facts = { ...FACTS, rowCount, probedRows };
  const serving = { stages: { bytes: 0, rowMicroseconds: 0 }, estimator: { bytes: 0, rowMicroseconds } };
  const history = [];
  for (let spentSeconds = 0; ;) {
    const schedule = new AutomaticSchedule(budget);
    const standings = await Standings.of(history, 'rmse', weighBest);
    const step = new AutomaticPlanner(experiment, facts, schedule, BOUNDS, standings, spentSeconds).next();
    if (step.finalists) return { history, spentSeconds, ...step };
    const freeAt = new Array(workers).fill(spentSeconds);
    for (const trial of step.trials) {
      const { folds, rung, maxRows = Infinity, untilSeconds = Infinity } = trial.effort;
      const rows = Math.min(maxRows, 0.8 * rowCount);
      const elapsedSeconds = (rung && folds > 1 ? folds - 1 : folds) * rows * secondsPerRow;
      const [start] = freeAt.sort((a, b) => a - b);
      const end = start + elapsedSeconds;
      const cost =
        end <= untilSeconds ? { seconds: rows * secondsPerRow, rows, size: 1000, elapsedSeconds, serving } : undefined;
      freeAt[0] = Math.max(start, Math.min(end, untilSeconds));
      history.push({
        runId: String(history.length),
        trial,
        cost,
        metrics: cost ? { rmse: lossOf(trial, history.length) } : {},
      });
    }
    spentSeconds = Math.max(...freeAt);
  }
}

test('ends early when more search does not help', async () => {
  const { history, spentSeconds } = await play(1000, 1e-5);
  expect(spentSeconds).toBeLessThan(3);
  expect(history.every(({ trial }) => trial.effort.folds === 5)).toBe(true);
  expect(new Set(history.map(({ trial }) => JSON.stringify(trial.params))).size).toBe(history.length);
});

test.each([0.9, 1.1])('later trials keep generated features only if they won, at %d of the loss', async (share) => {
  const hasThem = ({ params }) => params['encoding.generated'] > 0;
  const { history } = await play(1000, 1e-5, {
    lossOf: (trial) => onlyTreesDoWell(trial) * (hasThem(trial) ? share : 1),
  });
  expect(hasThem(history.findLast(({ trial }) => trial.estimator === 'GBTRegressor').trial)).toBe(share < 1);
});

test('promotes a line that is close to the best, with no time limit', async () => {
  const isLine = ({ params }) => 'encoding.cycles' in params;
  const { finalists } = await play(100_000, 1e-5, { lossOf: (trial) => (isLine(trial) ? 1.05 : 1) });
  const { effort } = finalists.find(({ trial }) => isLine(trial)).trial;
  expect([effort.rung, effort.untilSeconds]).toEqual([1, undefined]);
});

test.each([
  [10_000, 5],
  [100_000, 1],
])('promotes only the better part of the trials on %d rows, to %d whole folds', async (rowCount, folds) => {
  const { history, finalists } = await play(rowCount, 1e-5);
  expect(finalists.length).toBeLessThan(history.length / 2);
  for (const { trial } of finalists)
    expect(trial).toMatchObject({
      estimator: expect.stringMatching(/GBT|Forest/),
      effort: { rung: 1, folds, maxRows: undefined },
    });
});

test.each([
  [1000, 1e-3],
  [20_000, 1e-4],
  [100_000, 1e-4],
  [300_000, 2e-5],
  [30_000_000, 2e-5],
])('keeps the budget on %d rows at %d s a row, even while it keeps improving', async (rowCount, secondsPerRow) => {
  const { history, spentSeconds } = await play(rowCount, secondsPerRow, { lossOf: everImproving });
  expect(spentSeconds).toBeGreaterThan(0.4 * 60);
  expect(spentSeconds).toBeLessThan(0.95 * 60);
  expect(history.filter(({ cost }) => !cost)).toEqual([]);
});

test('keeps time for refits when the bounds have no room for fold models, and for the check of the order', async () => {
  const lossOf = (trial, at) => everImproving(trial, at) * (trial.estimator === 'GBTRegressor' ? 1 : 3);
  const spent = async (options) => (await play(3000, 1e-3, { lossOf, budget: 300, ...options })).spentSeconds;
  const free = await spent();
  expect(await spent({ rowMicroseconds: 400 })).toBeLessThan(free);
  expect(await spent({ probedRows: 30_000 })).toBeLessThan(free - 20);
});

test('tries more with more workers, or with more time', async () => {
  const count = async (options) => (await play(3000, 3e-4, { lossOf: everImproving, ...options })).history.length;
  expect(await count({ workers: 8 })).toBeGreaterThan(5 * (await count()));
  expect(await count({ budget: 180 })).toBeGreaterThan(2.5 * (await count()));
});

test.each([
  [1250, 125],
  [5000, 250],
  [1_000_000, 300],
])('a refit on %d rows fixes the 100 rounds that early stopping found on 1,000 at %d', (rowCount, maxIter) => {
  const trial = { candidate: 0, params: { maxIter: 2000, earlyStoppingRounds: 40 } };
  expect(refitOf({ trial, cost: { rows: 1000, rounds: 100 } }, 'regression', rowCount).params).toEqual({
    maxIter,
    earlyStoppingRounds: null,
  });
});
