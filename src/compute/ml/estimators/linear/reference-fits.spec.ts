import { readFileSync } from 'node:fs';
import { denseRows, trainingSet, useCompute } from '../../../../../test/support/estimators.js';
import { generalizedLinearRegression } from './glm/generalized-linear-regression.js';
import { linearRegression } from './linear-regression.js';
import { linearSvc } from './svc/linear-svc.js';
import { logisticRegression } from './logistic-regression.js';

const compute = useCompute();

/** Checks the rows `[intercept, ...weights]` of a fit that converged. */
function expectFit(estimator, { features, label, weight, offset }, params, expected, tolerance) {
  const data = trainingSet({
    features: { rowCount: features.length, blocks: [denseRows(features)], offset: offset && Float64Array.from(offset) },
    target: label,
    weights: weight,
    classCount: estimator.task === 'regression' ? 0 : Math.max(...label) + 1,
  });
  const fitted = estimator.fit(data, estimator.params.parse(params), { compute, seed: 0, onProgress() {} });
  const digits = -Math.log10(2 * tolerance);
  expect(fitted.coefficients.map(({ intercept, weights }) => [intercept, ...weights])).toEqual(
    expected.map((row) => row.map((value) => expect.closeTo(value, digits))),
  );
  expect(fitted.warnings).toEqual([]);
}

describe("Spark's reference fits", () => {
  const { regression } = JSON.parse(readFileSync('test/fixtures/spark-reference-fits.json', 'utf8'));
  const cases = regression.flatMap(({ name, data, params, absTol, fits }) =>
    fits.map((fit) => [
      name,
      { ...params, ...fit.params },
      { data, absTol, expected: [[fit.intercept, ...fit.coefficients]] },
    ]),
  );
  const fitsOf = (prefix) => cases.filter(([name]) => name.startsWith(prefix));
  const leastSquaresParams = ({ regParam, elasticNetParam, fitIntercept, standardizeFeatures }) => ({
    regParam,
    elasticNetParam,
    fitIntercept,
    standardization: standardizeFeatures,
  });

  test('there are 87', () => {
    expect(cases).toHaveLength(87);
  });

  test.each(cases)('%s %j', (_, given, { data, absTol, expected }) => {
    if (given.standardizeLabel) expectFit(linearRegression, data, leastSquaresParams(given), expected, absTol);
    else
      expectFit(generalizedLinearRegression, data, { ...given, maxIter: undefined, tol: undefined }, expected, absTol);
  });

  test.each(fitsOf('wls_'))('%s %j by L-BFGS', (_, given, { data, absTol, expected }) => {
    // The two columns are nearly collinear, so a gradient of 1e-6 can leave a weight 2e-4 from its optimum.
    expectFit(linearRegression, data, { ...leastSquaresParams(given), solver: 'l-bfgs', tol: 1e-9 }, expected, absTol);
  });

  test.each(fitsOf('irls_binomial_logit'))(
    '%s %j by LogisticRegression',
    (_, { fitIntercept, maxIter, tol }, { data, absTol, expected }) => {
      expectFit(logisticRegression, data, { fitIntercept, maxIter, tol }, expected, absTol);
    },
  );
});

// The peer was given the same rows, divided by their weighted deviations where the penalty is standardized, with
// C = 1 / (regParam × total weight). Both sides run to convergence, so the tolerance is the optimizers' last digits.
describe('against scikit-learn 1.2.1', () => {
  let state = 1;
  const uniform = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const features = Array.from({ length: 150 }, () => [0, 1, 2, 3].map((j) => uniform() * (j + 1) + j));
  const values = features.map(([a, b, c]) => 2 * a - b + 0.3 * c + 2 * uniform());
  const weight = features.map(() => 0.5 + uniform());
  const labels = {
    two: values.map((y) => Number(y > 0.8)),
    amount: values.map(Math.exp),
    three: values.map((y) => Number(y > 0.8) + Number(y > 1.6)),
  };

  // prettier-ignore
  test.each([
    ['two', {}, [[1.9698525, 7.2719633, -3.2613886, 0.5114499, -0.1205116]]],
    ['two', {regParam: 0.05}, [[1.3233628, 3.8401813, -1.7322955, 0.2925333, -0.1340362]]],
    ['two', {regParam: 0.05, standardization: false}, [[1.8615637, 1.0032651, -1.1037763, 0.2450566, -0.1918264]]],
    ['two', {regParam: 0.04, elasticNetParam: 0.8}, [[1.2738932, 4.3331191, -1.9518812, 0.1697152, 0.0]]],
    ['two', {regParam: 0.02, fitIntercept: false}, [[0.0, 5.1729467, -2.1148325, 0.5147298, -0.0054855]]],
    ['three', {}, [[-0.5666615, -5.1246557, 2.3332944, -0.3952642, 0.0429225], [1.4307644, 0.5500392, -0.1812166, -0.1320829, -0.1742221], [-0.8641029, 4.5746164, -2.1520778, 0.5273471, 0.1312995]]],
    ['three', {regParam: 0.05}, [[-0.431006, -2.8853625, 1.3078699, -0.2184773, 0.0858439], [0.7975543, 0.3027594, -0.1234866, -0.0928259, -0.1291722], [-0.3665483, 2.5826031, -1.1843833, 0.3113032, 0.0433283]]],
    ['three', {regParam: 0.05, standardization: false}, [[-0.8584661, -0.8899675, 0.8351016, -0.1664153, 0.1349922], [0.6116669, 0.0958131, -0.0819639, -0.0814457, -0.1287273], [0.2467992, 0.7941545, -0.7531377, 0.247861, -0.0062648]]],
    ['three', {regParam: 0.04, elasticNetParam: 0.8}, [[-0.4271334, -3.293697, 1.4760176, -0.0223053, 0.0], [0.2908897, 0.0, 0.0, 0.0, -0.0365292], [0.1362437, 2.10034, -0.9865037, 0.3021089, 0.0]]],
    ['three', {regParam: 0.02, fitIntercept: false}, [[0.0, -3.7050634, 1.6102486, -0.3276611, 0.0360638], [0.0, 0.5460576, -0.0519717, -0.0151929, -0.0594726], [0.0, 3.1590057, -1.5582769, 0.342854, 0.0234088]]],
  ])('%s classes with %j', (classes, params, expected) => {
    expectFit(logisticRegression, { features, weight, label: labels[classes] }, { ...params, tol: 1e-10 }, expected, 1e-5);
  });

  // prettier-ignore
  test.each([
    [{}, [[1.2648293, 2.0931399, -0.9862095, 0.3006666, -0.0767643]]],
    [{regParam: 0.1, elasticNetParam: 1}, [[1.129276, 1.7617011, -0.8228521, 0.1817899, 0.0]]],
    [{regParam: 0.2, elasticNetParam: 0.5}, [[1.1381459, 1.6031497, -0.7492053, 0.1656711, -0.0040182]]],
  ])('regression with %j', (params, expected) => {
    expectFit(linearRegression, { features, weight, label: values }, { ...params, tol: 1e-10 }, expected, 1e-6);
  });

  // The peer's alpha is regParam × the mean working weight. It has no probit or cloglog: SciPy maximized those likelihoods.
  // prettier-ignore
  test.each([
    ['amount', {family: 'gaussian', link: 'log'}, [[1.164901, 1.804565, -0.845, 0.318126, -0.042021]]],
    ['amount', {family: 'poisson'}, [[1.342172, 2.078826, -0.944148, 0.288665, -0.062314]]],
    ['amount', {family: 'gamma', link: 'log'}, [[1.40108, 2.149395, -1.022378, 0.303035, -0.065378]]],
    ['amount', {family: 'tweedie', variancePower: 1.5, linkPower: 0}, [[1.38582, 2.14439, -0.994997, 0.289486, -0.062274]]],
    ['amount', {family: 'gamma', link: 'log', regParam: 0.3}, [[2.045329, 0.419676, -0.538485, 0.196459, -0.112028]]],
    ['amount', {family: 'poisson', regParam: 0.1}, [[2.005629, 0.86125, -0.698162, 0.226105, -0.088759]]],
    ['two', {family: 'binomial', link: 'probit'}, [[1.132321, 4.202627, -1.868938, 0.31657, -0.086686]]],
    ['two', {family: 'binomial', link: 'cloglog'}, [[0.579451, 4.98247, -2.290024, 0.36412, -0.024074]]],
  ])('a generalized model of %s with %j', (label, params, expected) => {
    expectFit(generalizedLinearRegression, { features, weight, label: labels[label] }, params, expected, 1e-4);
  });

  // The peer is SVC with a linear kernel, whose hinge is exact and whose intercept is not penalized.
  // prettier-ignore
  test.each([
    [{regParam: 0.01, standardization: true}, [[0.779314, 4.488771, -1.796259, 0.267968, -0.085812]]],
    [{regParam: 0.2, standardization: true}, [[1.200436, 2.275716, -1.142363, 0.196915, -0.153155]]],
    [{regParam: 0.05, standardization: false}, [[1.712927, 1.409451, -1.198971, 0.263385, -0.176687]]],
  ])('a support vector machine with %j', (params, expected) => {
    expectFit(linearSvc, { features, weight, label: labels.two }, params, expected, 0.02);
  });
});
