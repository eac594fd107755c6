import { REGRESSION } from '../data/task.js';
import { decide } from '../pipeline/predictor.js';
import { baselinePredictions } from './baseline.js';
import { detailsOf, measure } from './evaluation.js';

const rows = Float64Array.from({ length: 60 }, (_, row) => row);
const weights = rows.map((row) => 0.25 + ((row * 7) % 11) ** 2 / 10);
const near = (figures) =>
  Object.fromEntries(Object.entries(figures).map(([name, value]) => [name, expect.closeTo(value, 11)]));

/** The probabilities have many ties. */
function classified(ids, classCount) {
  const classes = [...Array(classCount).keys()];
  const task = { kind: 'classification', classes };
  const values = ids.map((id) => ((id * 5) % 7) % classCount);
  const probabilities = [...ids].flatMap((id, row) => {
    const scores = classes.map((at) => 1 + ((id * (at + 3)) % 5) + 2 * (values[row] === at));
    return scores.map((score) => score / scores.reduce((sum, other) => sum + other));
  });
  return { target: { task, values }, predictions: decide(Float64Array.from(probabilities), task, 0.5) };
}

// The expected values are scikit-learn's, with sample_weight.
test.each([
  [
    2,
    {
      accuracy: 0.87439400617,
      weightedPrecision: 0.897921911685,
      weightedF1: 0.87082826497,
      macroF1: 0.868275944953,
      logLoss: 0.466326395192,
      precision: 1.0,
      recall: 0.72397094431,
      specificity: 1.0,
      f1: 0.839887640449,
      areaUnderROC: 0.9695285353,
      areaUnderPR: 0.942278106317,
    },
  ],
  [
    3,
    {
      accuracy: 0.769061260467,
      weightedPrecision: 0.814585203965,
      weightedF1: 0.737094557063,
      macroF1: 0.701580975144,
      logLoss: 0.67702865302,
      areaUnderROC: 0.992213921424,
      areaUnderPR: 0.992076199754,
    },
  ],
])('the weighted metrics of %i classes match scikit-learn', (classCount, expected) => {
  const { target, predictions } = classified(rows, classCount);
  expect(measure({ ...target, weights }, predictions)).toMatchObject(near(expected));
});

test('the weighted regression metrics match scikit-learn', () => {
  const values = rows.map((row) => row % 13);
  const predictions = { values: values.map((value, row) => value * 0.8 + (row % 4)) };
  expect(measure({ task: REGRESSION, values, weights }, predictions)).toMatchObject(
    near({ mse: 2.153336271485, mae: 1.248567650948, r2: 0.844758266488, rmsle: 0.397432036372 }),
  );
});

test('a weight counts like copies of the row in curves, class figures and the baseline, and not in counts', () => {
  const copies = rows.map((row) => 1 + (row % 4));
  const repeated = classified(Float64Array.from([...rows].flatMap((row) => Array(copies[row]).fill(row))), 2);
  const { target, predictions } = classified(rows, 2);
  const weighted = { ...target, weights: copies };
  const details = detailsOf(weighted, predictions, 'final');
  const expected = detailsOf(repeated.target, repeated.predictions, 'final');

  expect(details.curves).toEqual(expected.curves);
  expect(details.perClass).toMatchObject(
    expected.perClass.map((figures) =>
      near({ ...figures, rows: target.values.filter((value) => value === figures.class).length }),
    ),
  );
  expect(details.confusionMatrix).toEqual(detailsOf(target, predictions, 'final').confusionMatrix);
  expect(baselinePredictions(weighted, 1)).toEqual(baselinePredictions(repeated.target, 1));
});
