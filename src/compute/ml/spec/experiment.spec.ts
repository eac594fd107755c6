import { strategyOf } from '../tuning/strategies/choose-strategy.js';
import { checkTestColumns, resolveExperiment } from './experiment.js';
import { tuneSpecSchema } from './training-spec.js';

const column = (name, type, distinct = 50) => ({ name, type, distinct, missing: 0 });
const columns = [
  ...['V1', 'V2', 'V10', 'a*b', 'axb'].map((name) => column(name, 'number')),
  column('rooms', 'integer', 4),
  column('visits', 'integer'),
  column('kind', 'category', 2),
];

function resolve(fields, raw = columns) {
  const spec = tuneSpecSchema.parse({ type: 'tune', target: 'kind', ...fields });
  return resolveExperiment(spec, raw, strategyOf(spec));
}

test.each([
  [{ target: 'kind' }, 'classification', 'areaUnderROC'],
  [{ target: 'rooms' }, 'classification', 'accuracy'],
  [{ target: 'visits' }, 'regression', 'rmse'],
  [{ target: 'rooms', metric: 'mae' }, 'regression', 'mae'],
  [{ target: 'visits', candidates: [{ estimator: { type: 'GBTClassifier' } }] }, 'classification', 'accuracy'],
])('%j is %s by %s', (spec, task, metric) => {
  expect(resolve(spec)).toMatchObject({ task, metric });
});

test.each([
  [{ features: ['V*'] }, ['V1', 'V2', 'V10']],
  [{ features: ['rooms', 'V*', 'V1'], ignore: ['*0'] }, ['rooms', 'V1', 'V2']],
  [{ features: ['a*b'] }, ['a*b']],
  [{ features: ['*i*'] }, ['visits']],
  [{ ignore: ['V*', 'a*'] }, ['rooms', 'visits']],
])('%j chooses %j', (spec, names) => {
  expect(resolve(spec).candidates[0].automatic.map(({ name }) => name)).toEqual(names);
});

test.each([
  [{ ignore: ['W*'] }, 'ignore: the dataset has no column "W*"'],
  [{ ignore: ['*'] }, 'No column is left'],
  [{ target: 'Kind' }, 'Did you mean "kind"?'],
])('%j is refused', (spec, message) => {
  expect(() => resolve(spec)).toThrow(message);
});

describe('a timestamp with mixed offsets', () => {
  const withTimes = (offsets) => [...columns, { ...column('at', 'timestamp'), reading: { offsets } }];

  test.each([
    [{}, ['mixed_offsets']],
    [{ derived: { late: 'hour(at) > 17' }, features: ['late'] }, ['mixed_offsets']],
    [{ ignore: ['at'], split: { orderBy: 'at' } }, []],
  ])('gives %j the warnings %j', (spec, codes) => {
    expect(resolve(spec, withTimes('mixed')).warnings.map(({ code }) => code)).toEqual(codes);
  });

  test('cannot test a model of local times', () => {
    const experiment = resolve({}, withTimes('ignored'));
    expect(() => checkTestColumns(experiment, withTimes('mixed'))).toThrow('the same offsets option');
    expect(() => checkTestColumns(experiment, withTimes('ignored'))).not.toThrow();
  });
});
