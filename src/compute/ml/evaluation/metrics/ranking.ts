import { sortDoubles } from '../../data/sort-doubles.js';

/** One class's probability on its own rows and on all others, each in ascending order. */
export interface RankedProbabilities {
  positives: Float64Array;
  negatives: Float64Array;
}

/** Splitting by label first lets a plain numeric sort do the work, with no index to carry along. */
export function rankProbabilities(
  truth: Float64Array,
  probabilities: Float64Array,
  positiveClass: number,
): RankedProbabilities {
  const classCount = probabilities.length / truth.length;
  const grouped = new Float64Array(truth.length);
  let positiveCount = 0;
  let firstNegative = truth.length;
  for (let row = 0; row < truth.length; row++) {
    const slot = truth[row] === positiveClass ? positiveCount++ : --firstNegative;
    grouped[slot] = probabilities[row * classCount + positiveClass];
  }
  return {
    positives: sortDoubles(grouped.subarray(0, positiveCount)),
    negatives: sortDoubles(grouped.subarray(positiveCount)),
  };
}

/** ROC AUC is the probability that a positive outranks a negative, with ties counting half. It is NaN without both classes. */
export function areaUnderRoc({ positives, negatives }: RankedProbabilities): number {
  let below = 0;
  let belowOrTied = 0;
  let halfWins = 0;
  for (let index = 0; index < positives.length; index++) {
    const probability = positives[index];
    while (below < negatives.length && negatives[below] < probability) below++;
    while (belowOrTied < negatives.length && negatives[belowOrTied] <= probability) belowOrTied++;
    halfWins += below + belowOrTied;
  }
  return halfWins / (2 * positives.length * negatives.length);
}

/** Average precision is the mean of the precision at each positive row's probability. It is NaN without positives. */
export function averagePrecision({ positives, negatives }: RankedProbabilities): number {
  let positivesBelow = 0;
  let negativesBelow = 0;
  let sum = 0;
  for (let index = 0; index < positives.length; index++) {
    const probability = positives[index];
    while (positives[positivesBelow] < probability) positivesBelow++;
    while (negativesBelow < negatives.length && negatives[negativesBelow] < probability) negativesBelow++;
    const hits = positives.length - positivesBelow;
    sum += hits / (hits + negatives.length - negativesBelow);
  }
  return sum / positives.length;
}
