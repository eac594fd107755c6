import fc from 'fast-check';
import { z } from 'zod';
import {
  denseRows,
  predictWithOnnx,
  sparseRows,
  trainingSet,
  useCompute,
} from '../../../../../../test/support/estimators.js';
import { Random } from '../../../data/random.js';
import { generalizedLinearRegression as glm } from './generalized-linear-regression.js';
import { normalCdf } from './normal-distribution.js';
import { FAMILY_LINKS } from './params.js';

const compute = useCompute();
const otherComputes = [useCompute(1), useCompute(3)];

const SETUPS = [
  ...Object.entries(FAMILY_LINKS).flatMap(([family, links]) => links.map((link) => ({ family, link }))),
  { family: 'tweedie', variancePower: 1.5 },
  { family: 'tweedie', variancePower: 1.2, linkPower: 0 },
  { family: 'tweedie', variancePower: 3, linkPower: 0.3 },
];

const matrixOf = (rows, offset) => ({
  rowCount: rows.length,
  blocks: [sparseRows(rows.map((row) => row.slice(0, 1))), denseRows(rows.map((row) => row.slice(1)))],
  offset: offset && Float64Array.from(offset),
});
const relativeGap = (left, right) => left.reduce((gap, value, at) => Math.max(gap, Math.abs(value / right[at] - 1)), 0);

function fit(features, target, { weights, on = compute, ...params }) {
  const data = trainingSet({ features, target, weights });
  return glm.fit(data, glm.params.parse(params), { compute: on, seed: 0, onProgress() {} });
}
const fittedMeans = (features, target, options) => fit(features, target, options).predict(features, compute);

/** Targets between 0 and 1, which every family takes. */
function generate(seed, rowCount) {
  const random = new Random(seed);
  const rows = Array.from({ length: rowCount }, () => [random.integer(2), random.next(), random.next()]);
  return { rows, target: rows.map(([a, b]) => (0.2 + 0.1 * a + 0.3 * b) * (0.5 + random.next())) };
}

describe.each(SETUPS)('%j', (setup) => {
  const { rows, target } = generate(1, 90);

  test('a weight counts as that many copies of a row, and a weightless row may hold anything', () => {
    const weights = rows.map((_, index) => index % 3);
    const copies = (items) => items.flatMap((item, index) => Array(weights[index]).fill(item));
    const options = { ...setup, regParam: 0.01 };
    const weighted = fit(matrixOf(rows.with(0, [0, -1e6, 1e6])), target.with(0, -5), { ...options, weights });
    const copied = fit(matrixOf(copies(rows)), copies(target), options);
    expect(
      relativeGap(weighted.predict(matrixOf(rows), compute), copied.predict(matrixOf(rows), compute)),
    ).toBeLessThan(1e-6);
    expect(weighted.warnings).toEqual([]);
  });

  test('constant, repeated and complementary columns change nothing', () => {
    const padded = rows.map(([a, b, c]) => [a, b, c, 1 - a, b, 7]);
    expect(
      relativeGap(fittedMeans(matrixOf(padded), target, setup), fittedMeans(matrixOf(rows), target, setup)),
    ).toBeLessThan(1e-6);
  });

  test('an offset that follows a column comes out of its coefficient', () => {
    const offset = rows.map(([, b]) => 0.5 * b);
    const options = { ...setup, tol: 1e-10 };
    expect(
      relativeGap(fittedMeans(matrixOf(rows, offset), target, options), fittedMeans(matrixOf(rows), target, options)),
    ).toBeLessThan(1e-5);
  });

  test('a constant target is predicted', () => {
    expect(
      relativeGap(
        fittedMeans(
          matrixOf(rows),
          target.map(() => 0.25),
          setup,
        ),
        target.map(() => 0.25),
      ),
    ).toBeLessThan(1e-6);
  });

  test('the graph agrees with predict, which stays in range far from the training rows', async () => {
    const cases = fc.record({ seed: fc.nat(), fitIntercept: fc.boolean(), hasOffset: fc.boolean() });
    const property = fc.asyncProperty(cases, async ({ seed, fitIntercept, hasOffset }) => {
      const data = generate(seed, 40);
      const withOffset = (some) => matrixOf(some, hasOffset ? some.map((_, index) => (index % 5) / 50) : undefined);
      const fitted = fit(withOffset(data.rows), data.target, { ...setup, fitIntercept });
      const factors = [1, -1, 3, -5, 10, -10, -20, 30, -30, 100, -100, 1e4, -1e4, 1e100, -1e100];
      const unseen = withOffset(
        factors.flatMap((factor) => data.rows.slice(0, 4).map((row) => row.map((x) => x * factor))),
      );
      const means = fitted.predict(unseen, compute);
      expect(relativeGap(means, await predictWithOnnx(fitted, unseen, 1))).toBeLessThan(1e-8);
      expect(Math.max(...means)).toBeLessThan(setup.family === 'binomial' ? 1 : 1e31);
      expect(Math.min(...means)).toBeGreaterThan(setup.family === 'gaussian' ? -1e31 : 0);
    });
    await fc.assert(property, { seed: 1, numRuns: 5 });
  });
});

test.each([{ family: 'gamma' }, { family: 'binomial', link: 'probit' }])(
  'any number of threads gives the same bits for %j',
  (setup) => {
    const { rows, target } = generate(2, 10_000);
    const { coefficients } = fit(matrixOf(rows), target, setup);
    for (const on of otherComputes)
      expect(fit(matrixOf(rows), target, { ...setup, on }).coefficients).toEqual(coefficients);
  },
);

test.each(FAMILY_LINKS.binomial)('separable rows get finite coefficients with %s', (link) => {
  const line = matrixOf([1, 2, 3, 4].map((x) => [0, x]));
  for (const options of [{}, { tol: 0, maxIter: 300 }]) {
    const fitted = fit(line, [0, 0, 1, 1], { family: 'binomial', link, ...options });
    expect([...fitted.predict(line, compute)]).toEqual([0, 0, 1, 1].map((label) => expect.closeTo(label, 4)));
    expect(Number.isFinite(fitted.coefficients[0].intercept)).toBe(true);
  }
});

test.each(FAMILY_LINKS.poisson)('a group, or a whole target, of zero counts is predicted near 0 with %s', (link) => {
  const groups = matrixOf([0, 0, 1, 1].map((x) => [x, 1]));
  expect([...fittedMeans(groups, [0, 0, 3, 5], { family: 'poisson', link })]).toEqual(
    [0, 0, 4, 4].map((mean) => expect.closeTo(mean, 3)),
  );
  expect(Math.max(...fittedMeans(groups, [0, 0, 0, 0], { family: 'poisson', link }))).toBeLessThan(1e-6);
});

test('more than 4096 indicators give each group its mean', () => {
  const [width, rowCount] = [5000, 10_000];
  const block = {
    ...sparseRows([[1]]),
    width,
    rowStarts: Int32Array.from({ length: rowCount + 1 }, (_, row) => row),
    indices: Int32Array.from({ length: rowCount }, (_, row) => row >> 1),
    values: new Float64Array(rowCount).fill(1),
  };
  const means = Array.from(block.indices, (group) => 2 + (group % 50));
  const target = means.map((mean, row) => mean + (row % 2 ? 1 : -1));
  expect(relativeGap(fittedMeans({ rowCount, blocks: [block] }, target, { family: 'poisson' }), means)).toBeLessThan(
    1e-4,
  );
});

test('running out of iterations is reported', () => {
  const { rows, target } = generate(3, 50);
  expect(fit(matrixOf(rows), target, { family: 'gamma', maxIter: 1 }).warnings).toMatchObject([
    { code: 'not_converged' },
  ]);
});

test.each([
  [{ family: 'binomial' }, [0, 2], 'target_out_of_range', 'from 0 to 1, but it has the value 2'],
  [{ family: 'poisson' }, [-1, 2], 'target_out_of_range', '0 or more, but it has the value -1'],
  [{ family: 'gamma' }, [0, 2], 'target_out_of_range', 'above 0, but it has the value 0'],
  [{ family: 'tweedie', variancePower: 2.5 }, [0, 2], 'target_out_of_range', 'variancePower 2.5'],
  [{ link: 'log' }, [-3, 1], 'target_out_of_range', 'its mean is -1'],
  [{ family: 'gamma', fitIntercept: false }, [1, 2], 'no_valid_start', 'fitIntercept'],
  [{ family: 'gamma', weights: [0, 0] }, [1, 2], 'invalid_weights', 'add up to 0'],
])('%j on %j names its cause', (options, target, code, cause) => {
  expect(() => fit(matrixOf([-1, 1].map((x) => [0, x])), target, options)).toThrow(
    expect.objectContaining({ name: 'TrainingError', code, message: expect.stringContaining(cause) }),
  );
});

test.each([
  [{ family: 'poisson', link: 'logit' }, 'sqrt'],
  [{ family: 'tweedie', link: 'log' }, 'linkPower'],
  [{ family: 'tweedie', variancePower: 0.5 }, 'at least 1'],
  [{ aggregationDepth: 2 }, 'aggregationDepth'],
])('the schema refuses %j', (params, hint) => {
  expect(() => glm.params.parse(params)).toThrow(hint);
});

test('parameters survive JSON and convert to a JSON schema', () => {
  const parsed = glm.params.parse({ family: 'tweedie', variancePower: 1.5, offsetCol: 'exposure' });
  expect(glm.params.parse(JSON.parse(JSON.stringify(parsed)))).toEqual(parsed);
  expect(z.toJSONSchema(glm.params, { io: 'input' }).properties.maxIter.default).toBe(25);
});

test('the normal distribution keeps its relative accuracy in the tail', () => {
  const known = [6.22096057427178e-16, 2.866515718791939e-7, 0.15865525393145707, 0.5, 0.9772498680518208];
  expect(relativeGap([-8, -5, -1, 0, 2].map(normalCdf), known)).toBeLessThan(1e-12);
});
