import { useCompute } from '../../../../test/support/estimators.js';
import { frameOf } from '../../../../test/support/frames.js';
import { runAutomatic, runJob, submit } from '../../../../test/support/training.js';
import { Random } from '../data/random.js';
import { packFrame } from '../runtime/packed-rows.js';
import { ModelSession } from '../runtime/session.js';

const compute = useCompute();
const TYPES = { late: 'boolean' };
const random = new Random(4);
// The true effect of income rises and falls, so a free fit is not monotone.
const loans = Array.from({ length: 1500 }, () => {
  const [income, debt, age] = [random.next(), random.integer(20), random.next()];
  const score = 2 * income + Math.sin(12 * income) * age - debt / 10 + 0.3 * random.normal();
  const isUnknown = random.next() < 0.1;
  const limit = Math.exp(isUnknown ? -2 : score);
  return { income: isUnknown ? NaN : income, debt, age, kind: 'abc'[debt % 3], limit, late: score > 0 };
});
const frame = frameOf(loans, TYPES);
const monotone = { income: 'increasing', debt: 'decreasing' };
const jobFor = (target) => ({ target, features: ['income', 'debt', 'age', 'kind'], monotone, split: { test: 0 } });

/** The answers of the ONNX file, or the probabilities of the positive class. */
async function answers({ file, contract: { signature } }, rows) {
  const session = await ModelSession.load(file, signature);
  const { predictions, probabilities } = await session.run(packFrame(frameOf(rows, TYPES), signature));
  await session.release();
  return probabilities ? probabilities.filter((_, at) => at % 2 === 1) : predictions;
}

/** Counts the steps along a column on which the answer rises and on which it falls. */
async function movesAlong(model, column, values) {
  const rows = loans.slice(0, 40).flatMap((loan) => values.map((value) => ({ ...loan, [column]: value })));
  const found = await answers(model, rows);
  const steps = [...found].flatMap((answer, at) => (at % values.length ? answer - found[at - 1] : []));
  return { rises: steps.filter((step) => step > 0).length, falls: steps.filter((step) => step < 0).length };
}

const INCOMES = Array.from({ length: 60 }, (_, at) => at / 50 - 0.1);
const DEBTS = Array.from({ length: 24 }, (_, at) => at - 2);

async function expectMonotone(model) {
  const [income, debt] = [await movesAlong(model, 'income', INCOMES), await movesAlong(model, 'debt', DEBTS)];
  expect([income.falls, debt.rises]).toEqual([0, 0]);
  expect(Math.min(income.rises, debt.falls)).toBeGreaterThan(40);
}

const gbt = (type, params) => ({ type, params: { maxIter: 40, maxBins: 255, ...params } });

test.each([
  ['limit', {}],
  ['limit', { lossType: 'quantile', quantile: 0.8, maxLeaves: 20, maxDepth: null }],
  ['limit', { lossType: 'huber', subsamplingRate: 0.7 }],
  ['limit', { lossType: 'tweedie', leafBits: 4 }],
  ['late', { randomSplits: true, maxDepth: 10 }],
  ['late', { featureSubsetStrategy: 'sqrt', earlyStoppingRounds: 10 }],
])('GBT on %s with %j keeps the directions', async (target, params) => {
  const estimator = gbt(target === 'late' ? 'GBTClassifier' : 'GBTRegressor', params);
  await expectMonotone(await runJob(frame, { ...jobFor(target), estimator }, compute));
});

test('a free fit does not, and missing values are not bound by the direction', async () => {
  const job = { ...jobFor('limit'), estimator: gbt('GBTRegressor', { maxIter: 100 }) };
  const free = await runJob(frame, { ...job, monotone: undefined }, compute);
  expect((await movesAlong(free, 'income', INCOMES)).falls).toBeGreaterThan(0);
  const unknown = await answers(
    await runJob(frame, job, compute),
    loans.filter(({ income }) => Number.isNaN(income)),
  );
  expect(unknown.reduce((sum, answer) => sum + answer / unknown.length, 0)).toBeCloseTo(Math.exp(-2), 1);
});

test('the automatic mode keeps them with every encoding, and so does its spec', async () => {
  const search = { maxTrials: 5, timeBudgetSeconds: 5 };
  const found = await runAutomatic(frame, { ...jobFor('limit'), validation: { folds: 2 }, search }, compute);
  expect(found.history.some(({ trial }) => trial.params['encoding.generated'] || trial.params['encoding.pairs'])).toBe(
    true,
  );
  expect(found.spec.monotone).toEqual(monotone);
  await expectMonotone(found);
});

test.each([
  [{ estimator: { type: 'RandomForestRegressor' } }, /RandomForestRegressor cannot keep a direction/],
  [{ monotone: { kind: 'increasing' } }, /"kind" is a category column/],
  [{ monotone: { incme: 'increasing' } }, /Did you mean "income"/],
  [{ features: ['age', 'debt'] }, /"income" is not a feature/],
  [{ stages: [{ type: 'PCA', params: { k: 2 } }] }, /goes through stages/],
  [
    { derived: { gap: '1 - income', twice: '2 * gap' }, features: ['income', 'debt', 'twice'] },
    /"twice" is derived from "income"/,
  ],
  [{ target: 'kind', features: ['income', 'debt'], estimator: gbt('GBTClassifier') }, /has 3 classes/],
])('refuses %j', (change, message) => {
  expect(() => submit(frame, { ...jobFor('limit'), estimator: gbt('GBTRegressor'), ...change })).toThrow(message);
});
