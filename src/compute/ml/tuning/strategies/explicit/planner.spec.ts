import { useCompute } from '../../../../../../test/support/estimators.js';
import { frameOf } from '../../../../../../test/support/frames.js';
import { HOME_FEATURES, homes } from '../../../../../../test/support/tables.js';
import { runJob, runTrials, submit } from '../../../../../../test/support/training.js';
import { TrialCache } from '../../trial-cache.js';
import { ExplicitPlanner } from './planner.js';

const compute = useCompute();
const frame = frameOf(homes(300), { garden: 'boolean' });
const base = { target: 'dear', features: HOME_FEATURES };
const boosted = (grid) => ({ estimator: { type: 'GBTClassifier' }, grid });
const RANGES = { stepSize: { min: 0.001, max: 1, log: true }, maxDepth: { min: 1, max: 20 } };

/** Runs a whole search against `objectiveOf` in place of fits. */
function simulate(spec, objectiveOf, spentSeconds = 0) {
  const planner = new ExplicitPlanner(submit(frame, { ...base, ...spec }).experiment, spec.search.timeBudgetSeconds);
  const history = [];
  for (;;) {
    const step = planner.next(history, spentSeconds);
    if (step.finalists) return { trials: history.map(({ trial }) => trial), best: step.finalists[0] };
    history.push(...step.trials.map((trial) => ({ trial, objective: objectiveOf(trial.params, trial) })));
  }
}

const bowl = ({ stepSize, maxDepth }) => -(Math.log10(stepSize / 0.02) ** 2) - ((maxDepth - 14) / 6) ** 2;

test('random draws fill their ranges, whole where they must be, and follow the seed', () => {
  const draw = (seed) =>
    simulate({ seed, candidates: [boosted(RANGES)], search: { strategy: 'random', maxTrials: 300 } }, bowl).trials.map(
      ({ params }) => params,
    );
  const params = draw(1);
  expect(new Set(params.map(({ maxDepth }) => maxDepth))).toEqual(
    new Set(Array.from({ length: 20 }, (_, at) => at + 1)),
  );
  expect(params.filter(({ stepSize }) => stepSize < 0.01).length / 300).toBeCloseTo(1 / 3, 0.8);
  expect(draw(1)).toEqual(params);
  expect(draw(2)).not.toEqual(params);
});

test('TPE gets nearer to an optimum than random search with as many trials', () => {
  const regret = (strategy) =>
    Array.from(
      { length: 12 },
      (_, seed) =>
        -simulate({ seed, candidates: [boosted(RANGES)], search: { strategy, maxTrials: 40 } }, bowl).best.objective,
    ).reduce((a, b) => a + b);
  expect(regret('tpe')).toBeLessThan(regret('random') / 2);
});

test('TPE spends most trials on the better estimator', () => {
  const candidates = [
    { estimator: { type: 'RandomForestClassifier' }, grid: { numTrees: { min: 1, max: 500 } } },
    boosted(RANGES),
  ];
  const { trials } = simulate({ candidates, search: { maxTrials: 60 } }, (params, { candidate }) =>
    candidate === 1 ? bowl(params) : -99,
  );
  expect(trials.filter(({ candidate }) => candidate === 1).length).toBeGreaterThan(45);
});

test.each(['grid', 'random', 'tpe'])('%s tries no params twice, and ends when none is left', (strategy) => {
  const { trials } = simulate(
    { candidates: [boosted({ maxDepth: [1, 2, 3, 4], maxIter: [5, 6, 7] })], search: { strategy, maxTrials: 50 } },
    ({ maxDepth }) => maxDepth,
  );
  expect(trials).toHaveLength(12);
  expect(new Set(trials.map(({ params }) => JSON.stringify(params))).size).toBe(12);
});

test('past its time budget a search plans no further round, and its first trial has no deadline', () => {
  const { trials } = simulate({ candidates: [boosted(RANGES)], search: { timeBudgetSeconds: 10 } }, bowl, 11);
  expect(trials.map(({ effort }) => effort?.untilSeconds)).toEqual([undefined, ...Array(7).fill(9)]);
});

test.each([
  [{ candidates: [boosted(RANGES)], search: { strategy: 'grid' } }, 'a grid needs lists'],
  [{ candidates: [boosted(RANGES)], search: { maxModelMegabytes: 5 } }, 'bound the automatic mode'],
  [{ candidates: [boosted({ stepSize: { min: 0.1, max: 5 } })] }, 'stepSize: 5 is not valid'],
  [{ candidates: [boosted({ maxDepth: [3, 'deep'] })], search: { strategy: 'random' } }, '"deep" is not valid'],
])('%j is refused', (spec, message) => {
  expect(() => submit(frame, { ...base, ...spec })).toThrow(message);
});

describe('the trial cache', () => {
  const candidates = [
    boosted({ maxBins: [8, 64], maxDepth: [2, 4], earlyStoppingRounds: [null, 2] }),
    { estimator: { type: 'LinearSVC' }, grid: { threshold: [-0.5, 0, 0.5], regParam: [0.01, 0.1] } },
  ];
  const figuresOf = (trials) => trials.map(({ foldMetrics }) => foldMetrics);

  test('changes no result, and fits the stages once for each fold and encoding', () => {
    const made = [];
    class Counting extends TrialCache {
      remember(key, make, bytesOf) {
        return super.remember(
          key,
          () => (made.push(key[0] === 'folds' ? 'folds' : (key[2]?.type ?? 'stages')), make()),
          bytesOf,
        );
      }
    }
    const shared = new Counting();
    expect(figuresOf(runTrials(frame, { ...base, candidates }, compute, () => shared))).toEqual(
      figuresOf(runTrials(frame, { ...base, candidates }, compute)),
    );
    expect(made.sort()).toEqual([...Array(2 * 3).fill('LinearSVC'), 'folds', ...Array(2 * 3).fill('stages')]);
  });

  test('a threshold alone trades recall for precision, in trials and in the final fit', async () => {
    const [low, , high] = runTrials(frame, { ...base, candidates: candidates.slice(1) }, compute);
    expect(low.metrics.areaUnderROC).toBe(high.metrics.areaUnderROC);
    expect(low.metrics.recall).toBeGreaterThan(high.metrics.recall);
    const final = await runJob(frame, { ...base, estimator: { type: 'LinearSVC', params: high.params } }, compute);
    expect(final.metrics.precision).toBeGreaterThanOrEqual(final.metrics.recall);
  });
});
