import { useCompute } from '../../../../test/support/estimators.js';
import { frameOf } from '../../../../test/support/frames.js';
import { prepare, runJob, runTrials, submit } from '../../../../test/support/training.js';
import { Random } from '../data/random.js';
import { partition } from './partition.js';
import { tuneThreshold } from './threshold.js';

const compute = useCompute(1);
const random = new Random(1);
/** The few heavy rows have a slope of 3, and the others one of -1. */
const rows = Array.from({ length: 600 }, () => {
  const [x, isHeavy] = [random.normal(), random.next() < 0.3];
  return { x, w: isHeavy ? 50 : 1, y: (isHeavy ? 3 : -1) * x + 0.3 * random.normal() };
});
const frame = frameOf(rows);
const LINEAR = { type: 'LinearRegression' };
const job = { target: 'y', weightCol: 'w', estimator: LINEAR };
const changed = (change) => frameOf(rows.map((row, at) => ({ ...row, ...change(row, at) })));

test('weights reach the fit and the metrics, and predictions do not need them', async () => {
  const { metrics, contract } = await runJob(frame, job, compute);
  expect(metrics.r2).toBeGreaterThan(0.85);
  expect(contract.signature.numbers.map(({ name }) => name)).toEqual(['x']);
});

test("a search ranks trials by the job's weights, and warns when only the estimator has any", () => {
  const search = (fields, params) => ({
    target: 'y',
    ...fields,
    candidates: [{ estimator: { ...LINEAR, params }, grid: { regParam: [0, 100] } }],
  });
  const [both, own] = [search({ weightCol: 'w' }, { weightCol: 'w' }), search({}, { weightCol: 'w' })];
  const objectives = (spec) => runTrials(frame, spec, compute).map(({ objective }) => objective);
  const [weighted, unweighted] = [objectives(search({ weightCol: 'w' }, {})), objectives(own)];

  expect(weighted[0]).toBeGreaterThan(weighted[1]);
  expect(unweighted[0]).toBeLessThan(unweighted[1]);
  expect(objectives(both)).toEqual(weighted.map((objective) => expect.closeTo(objective, 8)));
  expect(submit(frame, own).experiment.warnings).toMatchObject([{ code: 'metrics_unweighted' }]);
  expect(submit(frame, both).experiment.warnings).toEqual([]);
});

test('the unit of the weights does not change a boosted model', async () => {
  const boosted = { ...job, estimator: { type: 'GBTRegressor' } };
  const { metrics } = await runJob(
    changed(({ w }) => ({ w: w / 2 ** 20 })),
    boosted,
    compute,
  );
  expect(metrics).toEqual((await runJob(frame, boosted, compute)).metrics);
});

test('rows of weight 0 are left out, and a test dataset has its own weights', () => {
  const { experiment } = prepare(frame, job, compute);
  const { test } = partition(
    frame,
    experiment,
    changed((_, at) => ({ w: at < 3 ? at : 0 })),
  );
  expect([...test.target.weights]).toEqual([1, 2]);
});

test.each([
  [(_, at) => ({ w: at === 5 ? null : 1 }), {}, 'has missing values, in 1 row'],
  [(_, at) => ({ w: at - 2 }), {}, 'has negative values, in 2 rows'],
  [() => ({ w: 0 }), {}, 'is 0 in every row'],
  [() => ({ w: 1e308 }), {}, 'too large'],
  [() => ({ w: 'heavy' }), {}, 'not a numeric one'],
  [(_, at) => ({ y: at % 2, w: at % 2 }), { estimator: { type: 'NaiveBayes' } }, 'only one class'],
  [() => ({}), { features: ['x', 'w'] }, 'never a feature'],
])('unusable weights are refused (%#)', (change, fields, message) => {
  expect(() => prepare(changed(change), { ...job, ...fields }, compute)).toThrow(message);
});

test('the threshold follows the heavy rows', () => {
  const values = Float64Array.from({ length: 400 }, (_, row) => row % 2);
  const weights = values.map((_, row) => (row < 100 ? 20 : 1));
  // At 0.3, the 50 heavy rows are positive and the 150 light ones negative.
  const shares = values.map((value, row) => (row < 100 ? [0.1, 0.3] : [0.3, 0.9])[value]);
  const probabilities = Float64Array.from([...shares].flatMap((share) => [1 - share, share]));
  const target = { task: { kind: 'classification', classes: [0, 1] }, values };
  expect(tuneThreshold(target, probabilities, 'accuracy')).toBe(0.5);
  expect(tuneThreshold({ ...target, weights }, probabilities, 'accuracy')).toBeCloseTo(0.2);
});
