import { packFrame } from '../runtime/packed-rows.js';
import { useCompute } from '../../../../test/support/estimators.js';
import { frameOf } from '../../../../test/support/frames.js';
import { SHOP_QUESTIONS, shopSales } from '../../../../test/support/shops.js';
import { fitJob } from '../../../../test/support/training.js';
import { runInWebAssembly } from '../../../../test/support/web-runtime.js';
import { ESTIMATORS } from '../catalog.js';
import { ModelSession } from '../runtime/session.js';
import { findMismatch } from './export-check.js';
import { exportPipeline } from './export.js';
import { predict } from './predictor.js';

const compute = useCompute();
const TREES = ESTIMATORS.filter(({ type }) => /Tree|Forest|GBT/.test(type));

/** The file's answers natively and in WebAssembly. */
async function answersOnBoth(pipeline, frame) {
  const { signature } = pipeline.contract;
  const [file, rows] = [exportPipeline(pipeline), packFrame(frame, signature)];
  const session = await ModelSession.load(file, signature);
  return [await session.run(rows).finally(() => session.release()), await runInWebAssembly(file, rows)];
}

async function expectAgreement(pipeline, frame) {
  for (const answers of await answersOnBoth(pipeline, frame))
    expect(findMismatch(pipeline, predict(pipeline, frame, compute), answers)).toBeUndefined();
}

describe.each([34, 64, 300])('among %i categories', (shopCount) => {
  const training = frameOf(shopSales(12 * shopCount, shopCount));

  test.each(TREES)('$type sends missing and unseen ones the same way on every platform', async ({ type, task }) => {
    const job = { task, target: task === 'regression' ? 'sales' : 'tier', estimator: { type } };
    const features = [{ columns: ['shop'], stages: [{ type: 'StringIndexer' }] }, 'staff'];
    await expectAgreement(fitJob(training, { ...job, features }, compute).pipeline, frameOf(SHOP_QUESTIONS));
  });
});

describe('a row whose linear score is infinity minus infinity', () => {
  // The columns are so small that scaling makes infinities of the row's values, and their weights have one sign.
  const training = frameOf(
    shopSales().map(({ sales, tier }, row) => ({
      a: (sales + (row % 5)) / 1e6,
      b: (sales + (row % 7)) / 1e6,
      sales: sales + 50,
      tier,
    })),
  );
  const rows = frameOf([{ a: 1e308, b: -1e308 }]);
  const fit = (job) =>
    fitJob(training, { features: ['a', 'b'], stages: [{ type: 'StandardScaler' }], ...job }, compute).pipeline;

  test.each(['LogisticRegression', 'LinearSVC'])('gets NaN and the first class from %s', async (type) => {
    const pipeline = fit({ target: 'tier', estimator: { type, params: { regParam: 0.1 } } });
    for (const { predictions, probabilities } of await answersOnBoth(pipeline, rows))
      expect([...predictions, ...probabilities]).toEqual([pipeline.contract.classes[0], NaN, NaN, NaN]);
  });

  test.each([
    ['LinearRegression', {}, 'log1p'],
    ['GeneralizedLinearRegression', { family: 'poisson', link: 'sqrt' }, undefined],
  ])('gets NaN, and not a bound, from %s', async (type, params, targetTransform) => {
    const pipeline = fit({ target: 'sales', targetTransform, estimator: { type, params } });
    for (const { predictions } of await answersOnBoth(pipeline, rows)) expect(predictions).toEqual([NaN]);
  });
});
