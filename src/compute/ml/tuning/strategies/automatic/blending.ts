import { Random } from '../../../data/random.js';
import { errorOf, type Guide } from './guide.js';

const STEPS = 20;
const MAX_MEMBERS = 6;
const RESAMPLES = 24;
/** A gain below this many standard errors counts as noise. */
const NOISE = 0.5;

export interface Entrant {
  /** Out-of-fold scores, for the same rows in every entrant. */
  scores: Float64Array;
  /** What it would take to refit and export. */
  seconds: number;
  size: number;
}

export interface Contest {
  guide: Guide;
  truth: Float64Array;
  entrants: readonly Entrant[];
  /** The time that there is for refitting. */
  seconds: number;
  seed: number;
}

export function weightedScores(entrants: readonly Entrant[], weights: readonly number[]): Float64Array {
  const mean = new Float64Array(entrants[0].scores.length);
  entrants.forEach(({ scores }, at) => {
    if (weights[at] > 0) for (let cell = 0; cell < mean.length; cell++) mean[cell] += weights[at] * scores[cell];
  });
  return mean;
}

/** Caruana's forward selection with replacement: each step adds the entrant that helps the mean most. The best step wins. */
function greedyWeights({ guide, truth, entrants, seconds }: Contest): number[] {
  const counts = entrants.map(() => 0);
  const [sum, trying] = [1, 2].map(() => new Float64Array(entrants[0].scores.length));
  let best = { error: Infinity, weights: counts.map((_, at) => Number(at === 0)) };
  for (let step = 1; step <= STEPS; step++) {
    const members = entrants.filter((_, at) => counts[at] > 0);
    const secondsLeft = members.reduce((left, member) => left - member.seconds, seconds);
    const errors = entrants.map((entrant, at) => {
      if (step > 1 && counts[at] === 0 && (members.length === MAX_MEMBERS || entrant.seconds > secondsLeft))
        return Infinity;
      for (let cell = 0; cell < sum.length; cell++) trying[cell] = (sum[cell] + entrant.scores[cell]) / step;
      const error = errorOf(guide, truth, trying);
      return Number.isNaN(error) ? Infinity : error;
    });
    const error = Math.min(...errors);
    if (error === Infinity) break;
    const chosen = errors.indexOf(error);
    counts[chosen]++;
    entrants[chosen].scores.forEach((score, cell) => (sum[cell] += score));
    if (error < best.error) best = { error, weights: counts.map((count) => count / step) };
  }
  return best.weights;
}

/** The errors of `scores` on bootstrap resamples of the rows. The seed gives every caller the same ones. */
function resampledErrors({ guide, truth, seed }: Contest, scores: Float64Array): number[] {
  const random = new Random(seed);
  const width = scores.length / truth.length;
  const [drawnTruth, drawnScores] = [new Float64Array(truth.length), new Float64Array(scores.length)];
  return Array.from({ length: RESAMPLES }, () => {
    for (let at = 0; at < truth.length; at++) {
      const row = random.integer(truth.length);
      drawnTruth[at] = truth[row];
      for (let column = 0; column < width; column++) drawnScores[at * width + column] = scores[row * width + column];
    }
    return errorOf(guide, drawnTruth, drawnScores);
  });
}

function deviationOf(values: readonly number[]): number {
  const finite = values.filter(Number.isFinite);
  const mean = finite.reduce((sum, value) => sum + value / finite.length, 0);
  return Math.hypot(...finite.map((value) => value - mean)) / Math.sqrt(Math.max(1, finite.length - 1));
}

/** The weight of each entrant: the greedy blend, or the smallest single model that it beats only by noise. */
export function chooseWeights(contest: Contest): number[] {
  const { guide, truth, entrants } = contest;
  const weights = greedyWeights(contest);
  const blended = weightedScores(entrants, weights);
  const blendError = errorOf(guide, truth, blended);
  const blendErrors = resampledErrors(contest, blended);
  const isAsGood = ({ scores }: Entrant): boolean => {
    const gain = errorOf(guide, truth, scores) - blendError;
    // No gain this large is noise on any sample worth splitting, and the test costs a pass for each resample.
    if (gain > 0.25 * blendError) return false;
    return gain <= NOISE * deviationOf(resampledErrors(contest, scores).map((error, at) => error - blendErrors[at]));
  };
  const single = entrants
    .filter(({ seconds }) => seconds <= contest.seconds)
    .sort((a, b) => a.size - b.size)
    .find(isAsGood);
  return single ? entrants.map((entrant) => Number(entrant === single)) : weights;
}
