import { sortDoubles } from '../../data/sort-doubles.js';

/** One class's probability on its own rows and on all others, each in ascending order. */
export interface RankedScores {
  positives: Float64Array;
  negatives: Float64Array;
}

/** Splitting by label first lets a plain numeric sort do the work, with no index to carry along. */
export function rankScores(truth: Float64Array, probabilities: Float64Array, positiveClass: number): RankedScores {
  const classCount = probabilities.length / truth.length;
  const scores = new Float64Array(truth.length);
  let positiveCount = 0;
  let firstNegative = truth.length;
  for (let row = 0; row < truth.length; row++) {
    const slot = truth[row] === positiveClass ? positiveCount++ : --firstNegative;
    scores[slot] = probabilities[row * classCount + positiveClass];
  }
  return {
    positives: sortDoubles(scores.subarray(0, positiveCount)),
    negatives: sortDoubles(scores.subarray(positiveCount)),
  };
}

/** The chance that a positive outranks a negative, a tie counting half. NaN unless there are both. */
export function areaUnderRoc({ positives, negatives }: RankedScores): number {
  let below = 0;
  let belowOrTied = 0;
  let halfWins = 0;
  for (let index = 0; index < positives.length; index++) {
    const score = positives[index];
    while (below < negatives.length && negatives[below] < score) below++;
    while (belowOrTied < negatives.length && negatives[belowOrTied] <= score) belowOrTied++;
    halfWins += below + belowOrTied;
  }
  return halfWins / (2 * positives.length * negatives.length);
}

/** The mean, over positives, of the precision among rows that score at least as high. NaN without positives. */
export function averagePrecision({ positives, negatives }: RankedScores): number {
  let positivesBelow = 0;
  let negativesBelow = 0;
  let sum = 0;
  for (let index = 0; index < positives.length; index++) {
    const score = positives[index];
    while (positives[positivesBelow] < score) positivesBelow++;
    while (negativesBelow < negatives.length && negatives[negativesBelow] < score) negativesBelow++;
    const hits = positives.length - positivesBelow;
    sum += hits / (hits + negatives.length - negativesBelow);
  }
  return sum / positives.length;
}
