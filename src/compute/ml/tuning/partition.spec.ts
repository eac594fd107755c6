import { useCompute } from '../../../../test/support/estimators.js';
import { frameOf } from '../../../../test/support/frames.js';
import { prepare } from '../../../../test/support/training.js';
import { Random } from '../data/random.js';
import { foldsOf } from './partition.js';
import { tuneThreshold } from './threshold.js';

const compute = useCompute(1);
const random = new Random(1);
const frame = frameOf(
  Array.from({ length: 600 }, (_, row) => ({
    row,
    patient: `p${row % 60}`,
    day: random.integer(100),
    y: Number(row % 60 < 15),
  })),
);

function splitsFor(split, effort) {
  const { rows, experiment } = prepare(
    frame,
    { target: 'y', split, validation: { folds: 4 }, candidates: [{ estimator: { type: 'GBTClassifier' } }] },
    compute,
  );
  return {
    experiment,
    splits: [{ train: rows.training, held: rows.test }, ...foldsOf(rows.training, experiment, effort)],
  };
}

const patientsOf = ({ frame }) => new Set(frame.strings('patient').codes);
const shareOf = ({ target }) => target.values.reduce((a, b) => a + b) / target.values.length;

test('a group is never on both sides, and classes keep their share', () => {
  const { splits, experiment } = splitsFor({ groupBy: 'patient' });
  expect(splits.map(({ held }) => held.frame.rowCount)).toEqual([120, 120, 120, 120, 120]);
  for (const { train, held } of splits) {
    expect([...patientsOf(held)].filter((patient) => patientsOf(train).has(patient))).toEqual([]);
    expect(shareOf(held)).toBe(0.25);
  }
  expect(experiment.candidates[0].automatic.map(({ name }) => name)).not.toContain('patient');
});

test('in time order every fit comes before its held rows, and the test rows come last', () => {
  const [test, ...folds] = splitsFor({ orderBy: 'day' }).splits;
  const daysOf = (examples) => [...examples.frame.numbers('day')];
  for (const { train, held } of [test, ...folds])
    expect(Math.max(...daysOf(train))).toBeLessThan(Math.min(...daysOf(held)));
  expect(Math.max(...daysOf(folds[0].held))).toBeLessThan(Math.min(...daysOf(test.held)));
  expect(test.held.frame.rowCount / 600).toBeCloseTo(0.2, 1);
});

test('a cheaper effort takes the first folds, thinned', () => {
  const [, ...folds] = splitsFor({}, { folds: 2, maxRows: 100 }).splits;
  expect(folds.map(({ train }) => [train.frame.rowCount, shareOf(train)])).toEqual([
    [100, 0.25],
    [100, 0.25],
  ]);
});

test('too few groups are named as the cause', () => {
  expect(() => splitsFor({ groupBy: 'y', test: 0.5 })).toThrow('too few groups');
});

describe('the tuned threshold', () => {
  const tune = (metric, positives, negatives) => {
    const values = Float64Array.from([...positives.map(() => 1), ...negatives.map(() => 0)]);
    return tuneThreshold(
      { values, task: { kind: 'classification', classes: [0, 1] } },
      Float64Array.from([...positives, ...negatives].flatMap((p) => [1 - p, p])),
      metric,
    );
  };

  test('lies between the classes', () => {
    expect(tune('f1', [0.3, 0.4], [0.05, 0.1])).toBeCloseTo(0.2, 12);
    expect(tune('accuracy', Array(30).fill(0.3), Array(30).fill(0.1))).toBeCloseTo(0.2, 12);
  });

  test('stays at 0.5 for a gain in accuracy that is noise, and is not set for an area', () => {
    expect(tune('accuracy', [0.45, 0.9], [0.05, 0.1])).toBe(0.5);
    expect(tune('areaUnderROC', [0.3], [0.1])).toBeUndefined();
  });
});
