import { curvePoints } from '../evaluation/curves.js';
import type { MetricName } from '../evaluation/metrics/metric-names.js';
import {
  countBelow,
  rankProbabilities,
  weightBelow,
  weightOfAll,
  type RankedRows,
} from '../evaluation/metrics/ranking.js';
import { DEFAULT_THRESHOLD } from '../pipeline/predictor.js';
import type { Target } from '../pipeline/target.js';
import { isBinary } from '../data/task.js';

const CANDIDATES = 500;

interface Counts {
  hits: number;
  falseAlarms: number;
  positives: number;
  negatives: number;
}

const f1 = ({ hits, falseAlarms, positives }: Counts): number => (2 * hits) / (positives + hits + falseAlarms);
const negativeF1 = ({ hits, falseAlarms, positives, negatives }: Counts): number =>
  f1({ hits: negatives - falseAlarms, falseAlarms: positives - hits, positives: negatives, negatives: positives });
const correct = ({ hits, falseAlarms, negatives }: Counts): number => hits + negatives - falseAlarms;

/** The objectives of threshold tuning, higher being better. Precision, recall and specificity are left out, as each is best at 0 or 1. */
const OBJECTIVES: Partial<Record<MetricName, (counts: Counts) => number>> = {
  accuracy: correct,
  errorRate: correct,
  weightedRecall: correct,
  f1,
  macroF1: (counts) => f1(counts) + negativeF1(counts),
  weightedF1: (counts) => counts.positives * f1(counts) + counts.negatives * negativeF1(counts),
};

/** Finds the decision threshold that maximizes `metric` on out-of-fold probabilities. Returns undefined where none applies. */
export function tuneThreshold(
  { values, task, weights }: Target,
  probabilities: Float64Array,
  metric: MetricName,
): number | undefined {
  const objective = OBJECTIVES[metric];
  if (!objective || !isBinary(task)) return undefined;
  const ranked = rankProbabilities(values, probabilities, 1, weights);
  const totals = { positives: weightOfAll(ranked.positives), negatives: weightOfAll(ranked.negatives) };
  const above = (rows: RankedRows): number =>
    weightOfAll(rows) - weightBelow(rows, countBelow(rows.sorted, DEFAULT_THRESHOLD, true));
  // Counts of rows are whole, and rounding them keeps ties exact.
  const part = (rate: number, total: number): number => (weights ? rate * total : Math.round(rate * total));
  const usual = {
    ...totals,
    hits: above(ranked.positives),
    falseAlarms: above(ranked.negatives),
    threshold: DEFAULT_THRESHOLD,
  };
  const best = curvePoints(ranked, CANDIDATES)
    .map(({ threshold, truePositiveRate, falsePositiveRate }) => ({
      ...totals,
      hits: part(truePositiveRate, totals.positives),
      falseAlarms: part(falsePositiveRate, totals.negatives),
      threshold,
    }))
    .reduce((leader, point) => (objective(point) > objective(leader) ? point : leader), usual);

  // For calibrated probabilities 0.5 maximizes accuracy, so another threshold must win by two standard errors (McNemar's test).
  const variance = values.reduce((sum, _, row) => {
    const probability = probabilities[2 * row + 1];
    const isChanged = probability >= best.threshold !== probability > DEFAULT_THRESHOLD;
    return isChanged ? sum + (weights ? weights[row] ** 2 : 1) : sum;
  }, 0);
  if (
    best === usual ||
    variance === 0 ||
    (objective === correct && correct(best) - correct(usual) <= 2 * Math.sqrt(variance))
  )
    return DEFAULT_THRESHOLD;
  const below = ({ sorted }: RankedRows): number => sorted.findLast((probability) => probability < best.threshold) ?? 0;
  return (best.threshold + Math.max(below(ranked.positives), below(ranked.negatives))) / 2;
}
