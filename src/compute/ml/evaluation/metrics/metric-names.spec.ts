import { higherIsBetter, METRIC_NAMES, taskOfMetric } from './metric-names.js';

test('only errors and losses are minimised', () => {
  expect(METRIC_NAMES.filter((name) => !higherIsBetter(name))).toEqual([
    'errorRate',
    'logLoss',
    'mse',
    'rmse',
    'mae',
    'rmsle',
  ]);
});

test('a metric names its task', () => {
  expect([taskOfMetric('r2'), taskOfMetric('logLoss')]).toEqual(['regression', 'classification']);
});
