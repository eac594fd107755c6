import { decisionMetrics, type ClassCounts, type ClassifiedRows } from '../metrics/classification.js';
import type { MetricName } from '../metrics/metric-names.js';
import {
  areaUnderRoc,
  averagePrecision,
  countBelow,
  rankProbabilities,
  weightBelow,
  weightOfAll,
} from '../metrics/ranking.js';

/** A row's influence on a metric is the metric's derivative by that row's weight. */
export type Influence = (row: number) => number;

const RELATIVE_STEP = 1e-6;

/** Differentiates the decision metrics by each class's counts, numerically, so that their formulas stay in one place. */
export function decisionInfluences(
  { truth, predicted }: ClassifiedRows,
  classes: readonly ClassCounts[],
): (metric: MetricName) => Influence {
  const base = decisionMetrics(classes);
  const moves = (['actual', 'predicted', 'correct'] as const).map((field) =>
    classes.map((counts, at) => {
      const step = RELATIVE_STEP * counts[field];
      // No row adds to an empty count, so its slope is never read.
      return {
        step,
        moved: step > 0 ? decisionMetrics(classes.with(at, { ...counts, [field]: counts[field] + step })) : base,
      };
    }),
  );
  return (metric) => {
    const [byActual, byPredicted, byCorrect] = moves.map((ofField) =>
      ofField.map(({ step, moved }) => ((moved[metric] ?? NaN) - (base[metric] ?? NaN)) / step),
    );
    return (row) =>
      byActual[truth[row]] + byPredicted[predicted[row]] + (truth[row] === predicted[row] ? byCorrect[truth[row]] : 0);
  };
}

/** The rows' influences on the mean ROC AUC (DeLong's placement values) and mean PR AUC of `positiveClasses`. */
export function rankingInfluences(
  { truth, probabilities, classCount, weights }: ClassifiedRows,
  positiveClasses: readonly number[],
): Record<'areaUnderROC' | 'areaUnderPR', Influence> {
  const [onRoc, onPr] = [new Float64Array(truth.length), new Float64Array(truth.length)];
  for (const positiveClass of positiveClasses) {
    const ranked = rankProbabilities(truth, probabilities, positiveClass, weights);
    const { positives, negatives } = ranked;
    const [positiveWeight, negativeWeight] = [weightOfAll(positives), weightOfAll(negatives)];
    const [roc, pr] = [areaUnderRoc(ranked), averagePrecision(ranked)];

    // A row changes the precision at each positive at or below it. Entry i sums those changes over the first i positives.
    const [gains, losses, precisions] = [0, 1, 2].map(() => new Float64Array(positives.sorted.length + 1));
    positives.sorted.forEach((probability, at) => {
      const weight = weightBelow(positives, at + 1) - weightBelow(positives, at);
      const hits = positiveWeight - weightBelow(positives, countBelow(positives.sorted, probability));
      const falseAlarms = negativeWeight - weightBelow(negatives, countBelow(negatives.sorted, probability));
      const called = hits + falseAlarms || 1;
      precisions[at + 1] = hits / called;
      gains[at + 1] = gains[at] + (weight * falseAlarms) / called ** 2;
      losses[at + 1] = losses[at] + (weight * hits) / called ** 2;
    });

    for (let row = 0; row < truth.length; row++) {
      const probability = probabilities[row * classCount + positiveClass];
      const isPositive = truth[row] === positiveClass;
      const reached = countBelow(positives.sorted, probability, true);
      const others = isPositive ? negatives : positives;
      const upTo = isPositive ? countBelow(others.sorted, probability, true) : reached;
      const below = upTo > 0 && others.sorted[upTo - 1] === probability ? countBelow(others.sorted, probability) : upTo;
      const outranked = (weightBelow(others, below) + weightBelow(others, upTo)) / 2;
      onRoc[row] += isPositive
        ? (outranked / negativeWeight - roc) / positiveWeight
        : (1 - outranked / positiveWeight - roc) / negativeWeight;
      onPr[row] += (isPositive ? precisions[reached] - pr + gains[reached] : -losses[reached]) / positiveWeight;
    }
  }
  return {
    areaUnderROC: (row) => onRoc[row] / positiveClasses.length,
    areaUnderPR: (row) => onPr[row] / positiveClasses.length,
  };
}
