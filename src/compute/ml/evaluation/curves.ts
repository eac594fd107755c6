import type { RankedProbabilities } from './metrics/ranking.js';
import type { CurvePoint } from './evaluation-schema.js';

/**
 * The points of the ROC and precision-recall curves, from the highest threshold down. Every point is exact. Beyond
 * `maxPoints` thresholds, points are spaced evenly along the ROC curve, so its steep start keeps its detail.
 */
export function curvePoints({ positives, negatives }: RankedProbabilities, maxPoints: number): CurvePoint[] {
  if (positives.length === 0 || negatives.length === 0) return [];
  const spacing = positives.length + negatives.length <= maxPoints ? 0 : 2 / (maxPoints - 2);
  const points: CurvePoint[] = [];
  let [positivesLeft, negativesLeft, nextAt] = [positives.length, negatives.length, 0];
  while (positivesLeft + negativesLeft > 0) {
    const threshold = Math.max(positives[positivesLeft - 1] ?? -Infinity, negatives[negativesLeft - 1] ?? -Infinity);
    while (positivesLeft > 0 && !(positives[positivesLeft - 1] < threshold)) positivesLeft--;
    while (negativesLeft > 0 && !(negatives[negativesLeft - 1] < threshold)) negativesLeft--;
    const [hits, falseAlarms] = [positives.length - positivesLeft, negatives.length - negativesLeft];
    const [truePositiveRate, falsePositiveRate] = [hits / positives.length, falseAlarms / negatives.length];
    const travelled = truePositiveRate + falsePositiveRate;
    if (travelled < nextAt && travelled < 2) continue;
    points.push({ threshold, truePositiveRate, falsePositiveRate, precision: hits / (hits + falseAlarms) });
    nextAt = travelled + spacing;
  }
  return points;
}
