import { sortDoubles } from '../../data/sort-doubles.js';
import type { Weights } from '../../data/weights.js';

/** The probabilities of some rows, in ascending order. */
export interface RankedRows {
  sorted: Float64Array;
  /** Entry i is the weight of the first i rows. Of tied rows, the first carries the weight of all. */
  cumulative?: Float64Array;
}

/** One class's probability on its own rows and on all others. */
export interface RankedProbabilities {
  positives: RankedRows;
  negatives: RankedRows;
}

/** The weight of the `count` rows with the lowest probabilities. `count` must not cut through a tie. */
export const weightBelow = ({ cumulative }: RankedRows, count: number): number =>
  cumulative ? cumulative[count] : count;

export const weightOfAll = (rows: RankedRows): number => weightBelow(rows, rows.sorted.length);

/** Counts the values below `bound`, or up to it if `inclusive`, by binary search. */
export function countBelow(sorted: Float64Array | Int32Array, bound: number, inclusive = false): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < bound || (inclusive && sorted[middle] === bound)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Weights find their places after the sort, so it can be a plain numeric one with no index to carry along. */
function ranked(probabilities: Float64Array, weights: Weights): RankedRows {
  if (!weights) return { sorted: sortDoubles(probabilities), cumulative: undefined };
  const sorted = sortDoubles(probabilities.slice());
  const cumulative = new Float64Array(sorted.length + 1);
  for (let row = 0; row < sorted.length; row++) cumulative[countBelow(sorted, probabilities[row]) + 1] += weights[row];
  for (let at = 1; at < cumulative.length; at++) cumulative[at] += cumulative[at - 1];
  return { sorted, cumulative };
}

export function rankProbabilities(
  truth: Float64Array,
  probabilities: Float64Array,
  positiveClass: number,
  weights?: Float64Array,
): RankedProbabilities {
  const classCount = probabilities.length / truth.length;
  const grouped = new Float64Array(truth.length);
  const groupedWeights = weights && new Float64Array(truth.length);
  let positiveCount = 0;
  let firstNegative = truth.length;
  for (let row = 0; row < truth.length; row++) {
    const slot = truth[row] === positiveClass ? positiveCount++ : --firstNegative;
    grouped[slot] = probabilities[row * classCount + positiveClass];
    if (groupedWeights) groupedWeights[slot] = weights[row];
  }
  return {
    positives: ranked(grouped.subarray(0, positiveCount), groupedWeights?.subarray(0, positiveCount)),
    negatives: ranked(grouped.subarray(positiveCount), groupedWeights?.subarray(positiveCount)),
  };
}

/** ROC AUC is the probability that a positive outranks a negative, with ties counting half. It is NaN without both classes. */
export function areaUnderRoc({ positives, negatives }: RankedProbabilities): number {
  const [own, others] = [positives.sorted, negatives.sorted];
  let below = 0;
  let belowOrTied = 0;
  let halfWins = 0;
  for (let index = 0; index < own.length; index++) {
    const probability = own[index];
    while (below < others.length && others[below] < probability) below++;
    while (belowOrTied < others.length && others[belowOrTied] <= probability) belowOrTied++;
    const weight = weightBelow(positives, index + 1) - weightBelow(positives, index);
    halfWins += weight * (weightBelow(negatives, below) + weightBelow(negatives, belowOrTied));
  }
  // Sums of weights can round to just above 1.
  return Math.min(1, halfWins / (2 * weightOfAll(positives) * weightOfAll(negatives)));
}

/** Average precision is the mean of the precision at each positive row's probability. It is NaN without positives. */
export function averagePrecision({ positives, negatives }: RankedProbabilities): number {
  const [own, others] = [positives.sorted, negatives.sorted];
  const [positiveWeight, negativeWeight] = [weightOfAll(positives), weightOfAll(negatives)];
  let positivesBelow = 0;
  let negativesBelow = 0;
  let sum = 0;
  for (let index = 0; index < own.length; index++) {
    const probability = own[index];
    while (own[positivesBelow] < probability) positivesBelow++;
    while (negativesBelow < others.length && others[negativesBelow] < probability) negativesBelow++;
    const weight = weightBelow(positives, index + 1) - weightBelow(positives, index);
    const hits = positiveWeight - weightBelow(positives, positivesBelow);
    if (weight > 0) sum += weight * (hits / (hits + (negativeWeight - weightBelow(negatives, negativesBelow))));
  }
  return Math.min(1, sum / positiveWeight);
}
