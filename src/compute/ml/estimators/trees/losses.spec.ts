import { denseRows, trainingSet, useCompute } from '../../../../../test/support/estimators.js';
import { Random } from '../../data/random.js';
import { gbtRegressor } from './gbt.js';

const compute = useCompute();
const GROUPS = 4;
const meanOf = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Fits one feature of a few values, and gives each value's answer and targets. */
function fitGroups(draw, params, weightOf) {
  const random = new Random(5);
  const groups = Array.from({ length: 2000 }, (_, row) => row % GROUPS);
  const target = groups.map((group) => draw(group, random));
  const features = { rowCount: groups.length, blocks: [denseRows(groups.map((group) => [group]))] };
  const data = trainingSet({ features, target, weights: weightOf && target.map(weightOf) });
  const all = gbtRegressor.params.parse({ maxIter: 150, stepSize: 0.3, ...params });
  const fitted = gbtRegressor.fit(data, all, { compute, seed: 1, onProgress() {} });
  return Array.from(fitted.predict(features, compute).slice(0, GROUPS), (answer, group) => ({
    answer,
    targets: target.filter((_, row) => row % GROUPS === group),
    rounds: fitted.details?.rounds,
  }));
}

test.each([0.05, 0.5, 0.9])('the quantile loss leaves a share of %d of the targets below the answer', (quantile) => {
  const draw = (group, random) => 10 * group + (1 + group) * random.normal();
  for (const { answer, targets } of fitGroups(draw, { lossType: 'quantile', quantile }))
    expect(meanOf(targets.map((target) => Number(target < answer)))).toBeCloseTo(quantile, 2);
});

test.each([1e-9, 1, 1e9])('huber ignores gross outliers in a target of scale %d', (scale) => {
  const draw = (group, random) => scale * (10 * group + random.normal() + (random.next() < 0.05 ? 1e4 : 0));
  fitGroups(draw, { lossType: 'huber' }).forEach(({ answer }, group) =>
    expect(Math.abs(answer / scale - 10 * group)).toBeLessThan(0.3),
  );
});

test('huber with a large epsilon aims at the mean', () => {
  const draw = (group, random) => group + Math.exp(random.normal());
  for (const { answer, targets } of fitGroups(draw, { lossType: 'huber', epsilon: 1000 }))
    expect(answer).toBeCloseTo(meanOf(targets), 4);
});

describe.each([
  [{ lossType: 'poisson' }, 0.7],
  [{ lossType: 'tweedie' }, 0.7],
  [{ lossType: 'tweedie', variancePower: 2 }, 0],
])('%j', (params, zeroShare) => {
  const draw = (group, random) => (random.next() < zeroShare ? 0 : 30 ** group * Math.exp(random.normal()));

  test('finds means that lie orders of magnitude apart', () => {
    for (const { answer, targets } of fitGroups(draw, { ...params, regLambda: 0 }))
      expect(answer / meanOf(targets)).toBeCloseTo(1, 3);
  });

  test('stops early, and ignores rows without weight', () => {
    const withFaults = (group, random) => (random.next() < 0.1 ? -1 : draw(group, random));
    const [first, , , last] = fitGroups(withFaults, { ...params, earlyStoppingRounds: 5 }, (target) =>
      Number(target >= 0),
    );
    expect(first.rounds).toBeLessThan(100);
    expect(last.answer / meanOf(last.targets.filter((target) => target >= 0))).toBeCloseTo(1, 0);
  });

  test('refuses a negative target, and one that is all 0', () => {
    expect(() => fitGroups((group) => group - 1, params)).toThrow(/needs a target .* the value -1/);
    expect(() => fitGroups(() => 0, params)).toThrow(/needs .*above 0/);
  });
});
