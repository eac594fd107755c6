import { weightBelow, weightOfAll, type RankedProbabilities } from './metrics/ranking.js';
import type { CurvePoint } from './evaluation-schema.js';

/**
 * The points of the ROC and precision-recall curves, from the highest threshold down. Every point is exact. Beyond
 * `maxPoints` thresholds, points are spaced evenly along the ROC curve, so its steep start keeps its detail.
 */
export function curvePoints(ranked: RankedProbabilities, maxPoints: number): CurvePoint[] {
  const [positives, negatives] = [ranked.positives.sorted, ranked.negatives.sorted];
  const [positiveWeight, negativeWeight] = [weightOfAll(ranked.positives), weightOfAll(ranked.negatives)];
  if (positives.length === 0 || negatives.length === 0) return [];
  const spacing = positives.length + negatives.length <= maxPoints ? 0 : 2 / (maxPoints - 2);
  const points: CurvePoint[] = [];
  let [positivesLeft, negativesLeft, nextAt] = [positives.length, negatives.length, 0];
  while (positivesLeft + negativesLeft > 0) {
    const threshold = Math.max(positives[positivesLeft - 1] ?? -Infinity, negatives[negativesLeft - 1] ?? -Infinity);
    while (positivesLeft > 0 && !(positives[positivesLeft - 1] < threshold)) positivesLeft--;
    while (negativesLeft > 0 && !(negatives[negativesLeft - 1] < threshold)) negativesLeft--;
    const hits = positiveWeight - weightBelow(ranked.positives, positivesLeft);
    const falseAlarms = negativeWeight - weightBelow(ranked.negatives, negativesLeft);
    const [truePositiveRate, falsePositiveRate] = [hits / positiveWeight, falseAlarms / negativeWeight];
    const travelled = truePositiveRate + falsePositiveRate;
    if (travelled < nextAt && travelled < 2) continue;
    points.push({ threshold, truePositiveRate, falsePositiveRate, precision: hits / (hits + falseAlarms) || 0 });
    nextAt = travelled + spacing;
  }
  return points;
}
