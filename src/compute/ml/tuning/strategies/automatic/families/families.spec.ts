import { frameOf } from '../../../../../../../test/support/frames.js';
import { HOME_FEATURES, homes } from '../../../../../../../test/support/tables.js';
import { submit } from '../../../../../../../test/support/training.js';
import { estimatorNamed } from '../../../../catalog.js';
import { REGRESSION } from '../../../../data/task.js';
import { valueAt } from '../../../space.js';
import { trialOf } from '../../../trials.js';
import { familiesFor, portfolioFor } from './portfolio.js';

const frame = frameOf(homes(50), { garden: 'boolean' });

test.each([
  [
    'classification',
    [
      'GBTClassifier',
      'LogisticRegression',
      'RandomForestClassifier',
      'ExtraTreesClassifier',
      'MultilayerPerceptronClassifier',
      'NaiveBayes',
    ],
  ],
  [
    'regression',
    [
      'GBTRegressor',
      'LinearRegression',
      'RandomForestRegressor',
      'ExtraTreesRegressor',
      'MultilayerPerceptronRegressor',
    ],
  ],
])('the candidates for %s keep the indices that stored trials hold', (task, released) => {
  const estimators = familiesFor(task).map(({ estimator }) => estimator);
  expect(estimators.slice(0, released.length)).toEqual(released);
});

test.each([
  ['dear', { kind: 'classification', classes: [false, true] }],
  ['price', REGRESSION],
])('every family for the target %s is tried, with params that its estimator accepts', (target, task) => {
  const { experiment } = submit(frame, { target, features: HOME_FEATURES });
  const facts = {
    task,
    width: 10,
    logTarget: 'both',
    deviations: { plain: 1, log: 1 },
    foldSeconds: 60,
    switches: { generated: true, pairs: true, characters: true },
    codes: [],
    cycles: [],
    texts: [],
    hasQuantities: true,
  };
  const entries = [false, true].flatMap((hasText) =>
    [20, 3000, 1_000_000].flatMap((rows) => portfolioFor({ ...facts, hasText, rowCount: rows, fitRows: rows })),
  );
  expect(new Set(entries.map(({ candidate }) => candidate))).toEqual(new Set(experiment.candidates.keys()));

  for (const { candidate, initialParams, space } of entries) {
    const definition = estimatorNamed(experiment.candidates[candidate].estimator.type);
    expect(definition.task).toBe(task.kind);
    const ends = Object.entries(space).flatMap(([name, dimension]) =>
      [0, 1].map((position) => ({ ...initialParams[0], [name]: valueAt(dimension, position) })),
    );
    for (const params of [...initialParams, ...ends]) {
      expect(Object.keys(definition.params.shape)).toEqual(
        expect.arrayContaining(Object.keys(params).filter((name) => !name.includes('.'))),
      );
      expect(() => trialOf(experiment, candidate, params)).not.toThrow();
    }
  }
});
