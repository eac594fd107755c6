import { evenlySpaced } from '../data/frame.js';
import { classificationMetrics, f1Of, precisionOf, recallOf, tallyPredictions } from './metrics/classification.js';
import { confusionMatrix } from './metrics/confusion.js';
import { higherIsBetter, type MetricName, type Metrics } from './metrics/metric-names.js';
import { areaUnderRoc, averagePrecision, rankProbabilities } from './metrics/ranking.js';
import { regressionMetrics } from './metrics/regression.js';
import type { Label } from '../data/task.js';
import type { Predictions } from '../pipeline/predictor.js';
import type { Target } from '../pipeline/target.js';
import { curvePoints } from './curves.js';
import { countErrors } from './error-ranges.js';
import type { ClassFigures, Evaluation } from './evaluation-schema.js';

const CURVE_POINTS = { twoClasses: 200, severalClasses: 50 };
const MAX_CURVES = 50;
const SAMPLE_ROWS = 1000;
/** The confusion matrix grows with the square of this, and a search stores one for each trial. */
const MAX_TRIAL_CLASSES = 100;

export function measure(
  { values: truth, task, weights }: Target,
  { values: predicted, probabilities }: Predictions,
): Metrics {
  return task.kind === 'classification' && probabilities
    ? classificationMetrics({ truth, predicted, probabilities, classCount: task.classes.length, weights })
    : regressionMetrics(truth, predicted, weights);
}

/** Signs the metric so that higher is better. */
export function scoreOf(metrics: Metrics, metric: MetricName): number | undefined {
  const value = metrics[metric];
  return value === undefined || higherIsBetter(metric) ? value : -value;
}

const orNull = (figure: number): number | null => (Number.isFinite(figure) ? figure : null);

type Details = Omit<Evaluation, 'rowCounts' | 'classCounts'>;

/** Rates are weighted. The confusion matrix and `rows` count rows. */
function classDetails(
  { values: truth, weights }: Target,
  classes: Label[],
  predicted: Float64Array,
  probabilities: Float64Array,
  withCurves: boolean,
): Details {
  const matrix = confusionMatrix(truth, predicted, classes.length);
  const tallies = tallyPredictions({ truth, predicted, probabilities, classCount: classes.length, weights });
  const curves: Evaluation['curves'] = withCurves && classes.length <= MAX_CURVES ? [] : undefined;
  const perClass = classes.map((label, index): ClassFigures => {
    const ranked = rankProbabilities(truth, probabilities, index, weights);
    if (classes.length > 2) curves?.push({ class: label, points: curvePoints(ranked, CURVE_POINTS.severalClasses) });
    else if (index === 1) curves?.push({ class: label, points: curvePoints(ranked, CURVE_POINTS.twoClasses) });
    return {
      class: label,
      rows: matrix[index].reduce((sum, count) => sum + count),
      precision: orNull(precisionOf(tallies[index])),
      recall: orNull(recallOf(tallies[index])),
      f1: orNull(f1Of(tallies[index])),
      areaUnderROC: orNull(areaUnderRoc(ranked)),
      areaUnderPR: orNull(averagePrecision(ranked)),
    };
  });
  return { classes, confusionMatrix: matrix, perClass, curves };
}

function evenSample(values: Float64Array): number[] {
  return Array.from(evenlySpaced(values.length, SAMPLE_ROWS), (row) => values[row]);
}

/** Computes the confusion matrix, curves or error distribution. `errorBounds` is called for regression only. */
export function detailsOf(
  target: Target,
  predictions: Predictions,
  kind: 'trial' | 'final',
  errorBounds: () => number[],
): Details {
  const { values, task } = target;
  if (task.kind === 'regression' || !predictions.probabilities) {
    const sample =
      kind === 'final' ? { actual: evenSample(values), predicted: evenSample(predictions.values) } : undefined;
    return { errorRanges: countErrors(values, predictions.values, errorBounds()), sample };
  }
  const classes = [...task.classes];
  if (kind === 'trial' && classes.length > MAX_TRIAL_CLASSES) return { classes };
  return classDetails(target, classes, predictions.values, predictions.probabilities, kind === 'final');
}
