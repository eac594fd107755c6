import { regressionMetrics } from './regression.js';

const metricsOf = (truth, predicted) => regressionMetrics(Float64Array.from(truth), Float64Array.from(predicted));

test.each(
  Object.entries({ mse: 2.098333333333, rmse: 1.448562505843, mae: 1.05, r2: 0.881459395842, rmsle: 0.235858518586 }),
)('%s matches scikit-learn 1.2.1, with RMSLE on clamped predictions', (name, expected) => {
  expect(metricsOf([3, 0.5, 2, 7, 0, 12], [2.5, -1, 2, 8, 0.3, 9])[name]).toBeCloseTo(expected, 10);
});

test('R² keeps its precision under a huge offset', () => {
  const shifted = (values) => values.map((value) => value + 1e12);
  expect(metricsOf(shifted([1, 2, 3]), shifted([1, 2, 4])).r2).toBeCloseTo(0.5, 12);
});

test('undefined metrics are left out', () => {
  expect(metricsOf([0.1, 0.1, 0.1], [0, 1, 2])).not.toHaveProperty('r2');
  expect(metricsOf([-0.5, 1], [0, 1])).not.toHaveProperty('rmsle');
  expect(Object.keys(metricsOf([1, 2], [1e200, 2]))).toEqual(['mae', 'rmsle']);
  expect(metricsOf([], [])).toEqual({});
});
