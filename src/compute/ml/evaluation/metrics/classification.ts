import { totalWeight } from '../../data/weights.js';
import { definedMetrics } from './defined-metrics.js';
import type { Metrics } from './metric-names.js';
import { areaUnderRoc, averagePrecision, rankProbabilities } from './ranking.js';

export interface ClassifiedRows {
  /** The true class indices. With two classes, index 1 is the positive one. */
  truth: Float64Array;
  predicted: Float64Array;
  /** Row-major `[rows, classCount]`. */
  probabilities: Float64Array;
  classCount: number;
  weights?: Float64Array;
}

/** The weights of one class's actual rows, predicted rows and true positives. */
export interface ClassCounts {
  actual: number;
  predicted: number;
  correct: number;
}

/** Probabilities are clipped to this, so the log loss stays finite. */
export const SMALLEST_PROBABILITY = 1e-15;

export const precisionOf = (counts: ClassCounts): number => counts.correct / counts.predicted;
export const recallOf = (counts: ClassCounts): number => counts.correct / counts.actual;
export const f1Of = (counts: ClassCounts): number => (2 * counts.correct) / (counts.actual + counts.predicted);
const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const mean = (values: number[]): number => sum(values) / values.length;

export function classificationMetrics(rows: ClassifiedRows): Metrics {
  const classes = tallyPredictions(rows);
  return definedMetrics({ ...decisionMetrics(classes), ...rankingMetrics(rows, classes), logLoss: logLoss(rows) });
}

/** The metrics that depend on the predicted classes alone. An undefined one is NaN. */
export function decisionMetrics(classes: readonly ClassCounts[]): Metrics {
  const total = sum(classes.map((counts) => counts.actual));
  const correct = sum(classes.map((counts) => counts.correct));
  // A class that is never predicted has no precision, and adds 0 to the average.
  const weighted = (metricOf: (counts: ClassCounts) => number): number =>
    sum(classes.map((counts) => counts.actual * (metricOf(counts) || 0))) / total;
  return {
    accuracy: correct / total,
    errorRate: (total - correct) / total,
    ...(classes.length === 2 && binaryMetrics(classes)),
    weightedPrecision: weighted(precisionOf),
    weightedRecall: weighted(recallOf),
    weightedF1: weighted(f1Of),
    macroF1: mean(classes.filter((counts) => counts.actual + counts.predicted > 0).map(f1Of)),
  };
}

export function tallyPredictions({ truth, predicted, classCount, weights }: ClassifiedRows): ClassCounts[] {
  const classes = Array.from({ length: classCount }, () => ({ actual: 0, predicted: 0, correct: 0 }));
  for (let row = 0; row < truth.length; row++) {
    const weight = weights ? weights[row] : 1;
    classes[truth[row]].actual += weight;
    classes[predicted[row]].predicted += weight;
    if (truth[row] === predicted[row]) classes[truth[row]].correct += weight;
  }
  return classes;
}

function binaryMetrics([negative, positive]: readonly ClassCounts[]): Metrics {
  return {
    precision: precisionOf(positive),
    recall: recallOf(positive),
    specificity: recallOf(negative),
    f1: f1Of(positive),
  };
}

/** ROC AUC and PR AUC are those of the positive class, or with more classes the one-vs-rest macro average over those present. */
export const rankedClasses = (classes: readonly ClassCounts[]): number[] =>
  classes.length === 2 ? [1] : [...classes.keys()].filter((index) => classes[index].actual > 0);

function rankingMetrics({ truth, probabilities, weights }: ClassifiedRows, classes: ClassCounts[]): Metrics {
  const areas = rankedClasses(classes).map((positiveClass) => {
    const ranked = rankProbabilities(truth, probabilities, positiveClass, weights);
    return { roc: areaUnderRoc(ranked), pr: averagePrecision(ranked) };
  });
  return { areaUnderROC: mean(areas.map(({ roc }) => roc)), areaUnderPR: mean(areas.map(({ pr }) => pr)) };
}

function logLoss({ truth, probabilities, classCount, weights }: ClassifiedRows): number {
  let total = 0;
  for (let row = 0; row < truth.length; row++) {
    total -=
      (weights ? weights[row] : 1) *
      Math.log(Math.max(probabilities[row * classCount + truth[row]], SMALLEST_PROBABILITY));
  }
  return total / totalWeight(weights, truth.length);
}
