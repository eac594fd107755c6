import { classificationMetrics } from './classification.js';
import { confusionMatrix } from './confusion.js';

const closeTo = (metrics) =>
  Object.fromEntries(Object.entries(metrics).map(([name, value]) => [name, expect.closeTo(value, 10)]));

function metricsOf(truth, rows) {
  return classificationMetrics({
    truth: Float64Array.from(truth),
    predicted: Float64Array.from(rows, (row) => row.indexOf(Math.max(...row))),
    probabilities: Float64Array.from(rows.flat()),
    classCount: rows[0]?.length ?? 2,
  });
}

const binary = (truth, scores) =>
  metricsOf(
    truth,
    scores.map((score) => [1 - score, score]),
  );

describe('against scikit-learn 1.2.1', () => {
  test('two classes with tied scores', () => {
    expect(
      binary([1, 0, 1, 1, 0, 0, 1, 0, 0, 1, 0, 0], [0.9, 0.9, 0.7, 0.6, 0.6, 0.6, 0.4, 0.4, 0.2, 0.2, 0.1, 0.05]),
    ).toEqual(
      closeTo({
        accuracy: 0.583333333333,
        errorRate: 0.416666666667,
        weightedPrecision: 0.597222222222,
        weightedRecall: 0.583333333333,
        weightedF1: 0.586247086247,
        macroF1: 0.58041958042,
        logLoss: 0.710364939128,
        precision: 0.5,
        recall: 0.6,
        specificity: 0.571428571429,
        f1: 0.545454545455,
        areaUnderROC: 0.671428571429,
        areaUnderPR: 0.533333333333,
      }),
    );
  });

  test('four classes, one without rows and one never predicted', () => {
    const probabilities = [
      [0.6, 0.2, 0.1, 0.1],
      [0.3, 0.4, 0.1, 0.2],
      [0.2, 0.2, 0.5, 0.1],
      [0.3, 0.4, 0.1, 0.2],
      [0.1, 0.7, 0.1, 0.1],
      [0.5, 0.3, 0.1, 0.1],
      [0.1, 0.5, 0.1, 0.3],
      [0.2, 0.4, 0.1, 0.3],
      [0.6, 0.1, 0.1, 0.2],
    ];
    expect(metricsOf([0, 0, 0, 1, 1, 1, 1, 3, 3], probabilities)).toEqual(
      closeTo({
        accuracy: 0.444444444444,
        errorRate: 0.555555555556,
        weightedPrecision: 0.377777777778,
        weightedRecall: 0.444444444444,
        weightedF1: 0.407407407407,
        macroF1: 0.25,
        logLoss: 1.034192524221,
        areaUnderROC: 0.770105820106,
        areaUnderPR: 0.569841269841,
      }),
    );
  });
});

test('a constant score ranks no better than chance and has no precision', () => {
  const metrics = binary([0, 0, 0, 1], [0.2, 0.2, 0.2, 0.2]);
  expect(metrics).toMatchObject({ areaUnderROC: 0.5, areaUnderPR: 0.25, recall: 0, f1: 0 });
  expect(metrics).not.toHaveProperty('precision');
});

test.each(['recall', 'f1', 'areaUnderROC', 'areaUnderPR'])('%s is left out without positives', (name) => {
  expect(binary([0, 0], [0.1, 0.3])).not.toHaveProperty(name);
});

test('a certain mistake has a finite log loss', () => {
  expect(binary([1], [0]).logLoss).toBeCloseTo(-Math.log(1e-15));
});

test('no rows give no metrics', () => {
  expect(binary([], [])).toEqual({});
});

test('the confusion matrix has a row for each true class', () => {
  expect(confusionMatrix(Float64Array.of(0, 0, 0, 2), Float64Array.of(0, 1, 1, 0), 3)).toEqual([
    [1, 2, 0],
    [0, 0, 0],
    [1, 0, 0],
  ]);
});
