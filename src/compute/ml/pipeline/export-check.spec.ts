import { useCompute } from '../../../../test/support/estimators.js';
import { frameOf } from '../../../../test/support/frames.js';
import { HOME_FEATURES, homes } from '../../../../test/support/tables.js';
import { fitJob } from '../../../../test/support/training.js';
import { ESTIMATORS } from '../catalog.js';
import { checkExport } from './export-check.js';
import { exportPipeline } from './export.js';

const compute = useCompute();

function fit(type, task, rows = homes(200), features = HOME_FEATURES) {
  const spec = { target: task === 'regression' ? 'price' : 'dear', features, estimator: { type } };
  return fitJob(frameOf(rows, { garden: 'boolean', district: 'category' }), spec, compute);
}

const check = ({ pipeline, frame }, exported = pipeline) =>
  checkExport(exportPipeline(exported), pipeline, frame, compute);

describe.each(ESTIMATORS)('$type', ({ type, task }) => {
  const blank = homes(50).map((home) => ({ ...home, age: null, district: null }));

  test.each([
    ['mixed columns', homes(200), HOME_FEATURES],
    ['numbers alone', homes(200), ['age']],
    ['strings alone', homes(200), ['district']],
    ['columns without a value', blank, HOME_FEATURES],
  ])('passes the check with %s', async (_, rows, names) => {
    await expect(check(fit(type, task, rows, names))).resolves.toBeUndefined();
  });
});

test('a pipeline that is left with no feature is refused', () => {
  const blank = homes(50).map((home) => ({ ...home, district: null }));
  expect(() => fit('LinearRegression', 'regression', blank, ['district'])).toThrow('no value in any training row');
});

describe('the check fails a file', () => {
  const mismatch = { code: 'export_mismatch' };

  test('of another model', async () => {
    const other = fit('LinearRegression', 'regression', homes(200, 2));
    await expect(check(fit('LinearRegression', 'regression'), other.pipeline)).rejects.toMatchObject(mismatch);
  });

  test('with the labels swapped', async () => {
    const fitted = fit('GBTClassifier', 'classification');
    const contract = { ...fitted.pipeline.contract, classes: ['Yes', 'No'] };
    await expect(check(fitted, { ...fitted.pipeline, contract })).rejects.toMatchObject(mismatch);
  });

  test('that differs only on missing values, although the rows have none', async () => {
    const fitted = fit('LinearRegression', 'regression', homes(200), ['area']);
    const shifted = fit('LinearRegression', 'regression', homes(200, 2), ['area']);
    const otherFill = {
      ...fitted.pipeline,
      addToGraph: (graph, inputs) =>
        fitted.pipeline.estimator.addToGraph(graph, shifted.pipeline.featurizer.addToGraph(graph, inputs).features),
    };
    await expect(check(fitted, otherFill)).rejects.toMatchObject(mismatch);
  });
});
