import { Random } from '../../../data/random.js';
import { lossOf, type SelectionMetric } from './selection-metric.js';

const STEPS = 20;
const MAX_MEMBERS = 6;
const RESAMPLES = 24;
/** A gain of at most this many bootstrap standard errors counts as noise. */
const NOISE = 0.5;
/**
 * A straight line is given up only for a gain of more standard errors, because validation rows cannot show what it is
 * worth beyond their range. A blend that adds a member with a t statistic of 4 gains about this much.
 */
const LINE_NOISE = 2;
/** A gain above this share of the loss is taken as real without the bootstrap, which costs a pass over the rows for each resample. */
const REAL_GAIN = 0.25;

/**
 * The share of the loss above which a gain over the line is real. Chance gains fall as 1/n. A larger gain that is not
 * significant comes from a few rows, such as outliers on which the line is far off.
 */
const realGainOverLine = (rowCount: number): number => Math.min(REAL_GAIN, Math.max(0.01, 15 / rowCount));

/** A finalist, as far as blending needs to know it. */
export interface BlendOption {
  /** The out-of-fold predictions, which cover the same rows for every finalist. */
  outOfFold: Float64Array;
  /** The estimated time to refit and export it. */
  refitSeconds: number;
  /** The size of the fitted estimator, as it reports it. */
  size: number;
  /** Whether it is a straight line, which is preferred to any model that is not clearly better. */
  isLine?: boolean;
}

export interface BlendProblem {
  metric: SelectionMetric;
  truth: Float64Array;
  rowWeights?: Float64Array;
  options: readonly BlendOption[];
  /** The time in which all members must be refitted. */
  secondsAvailable: number;
  seed: number;
}

export function blendPredictions(options: readonly BlendOption[], weights: readonly number[]): Float64Array {
  const mean = new Float64Array(options[0].outOfFold.length);
  options.forEach(({ outOfFold }, at) => {
    if (weights[at] > 0) for (let cell = 0; cell < mean.length; cell++) mean[cell] += weights[at] * outOfFold[cell];
  });
  return mean;
}

/**
 * Caruana's ensemble selection with replacement. Each step adds the finalist that lowers the blend's loss most, and the
 * weights of the best step are returned.
 */
function greedyWeights({ metric, truth, rowWeights, options, secondsAvailable }: BlendProblem): number[] {
  const counts = options.map(() => 0);
  const [sum, mean] = [1, 2].map(() => new Float64Array(options[0].outOfFold.length));
  let best = { loss: Infinity, weights: counts.map((_, at) => Number(at === 0)) };
  for (let step = 1; step <= STEPS; step++) {
    const members = options.filter((_, at) => counts[at] > 0);
    const secondsLeft = members.reduce((left, member) => left - member.refitSeconds, secondsAvailable);
    const losses = options.map((option, at) => {
      if (step > 1 && counts[at] === 0 && (members.length === MAX_MEMBERS || option.refitSeconds > secondsLeft))
        return Infinity;
      for (let cell = 0; cell < sum.length; cell++) mean[cell] = (sum[cell] + option.outOfFold[cell]) / step;
      const loss = lossOf(metric, truth, mean, rowWeights);
      return Number.isNaN(loss) ? Infinity : loss;
    });
    const loss = Math.min(...losses);
    if (loss === Infinity) break;
    const chosen = losses.indexOf(loss);
    counts[chosen]++;
    options[chosen].outOfFold.forEach((prediction, cell) => (sum[cell] += prediction));
    if (loss < best.loss) best = { loss, weights: counts.map((count) => count / step) };
  }
  return best.weights;
}

/** The losses on bootstrap resamples of the rows. Every call draws the same resamples, so losses can be paired. */
function resampledLosses({ metric, truth, rowWeights, seed }: BlendProblem, outOfFold: Float64Array): number[] {
  const random = new Random(seed);
  const width = outOfFold.length / truth.length;
  const [drawnTruth, drawnPredictions] = [new Float64Array(truth.length), new Float64Array(outOfFold.length)];
  const drawnWeights = rowWeights && new Float64Array(truth.length);
  return Array.from({ length: RESAMPLES }, () => {
    for (let at = 0; at < truth.length; at++) {
      const row = random.integer(truth.length);
      drawnTruth[at] = truth[row];
      if (drawnWeights) drawnWeights[at] = rowWeights[row];
      for (let column = 0; column < width; column++)
        drawnPredictions[at * width + column] = outOfFold[row * width + column];
    }
    return lossOf(metric, drawnTruth, drawnPredictions, drawnWeights);
  });
}

function deviationOf(values: readonly number[]): number {
  const finite = values.filter(Number.isFinite);
  const mean = finite.reduce((sum, value) => sum + value / finite.length, 0);
  return Math.hypot(...finite.map((value) => value - mean)) / Math.sqrt(Math.max(1, finite.length - 1));
}

/**
 * Weights the finalists as the greedy blend, unless that beats a single one only by noise. The first such line then wins,
 * or else the smallest such finalist.
 */
export function chooseWeights(problem: BlendProblem): number[] {
  const { metric, truth, rowWeights, options } = problem;
  const weights = greedyWeights(problem);
  const blended = blendPredictions(options, weights);
  const blendLoss = lossOf(metric, truth, blended, rowWeights);
  const blendLosses = resampledLosses(problem, blended);
  const isAsGood = ({ outOfFold, isLine }: BlendOption): boolean => {
    const gain = lossOf(metric, truth, outOfFold, rowWeights) - blendLoss;
    if (gain > (isLine ? realGainOverLine(truth.length) : REAL_GAIN) * blendLoss) return false;
    return (
      gain <=
      (isLine ? LINE_NOISE : NOISE) *
        deviationOf(resampledLosses(problem, outOfFold).map((loss, at) => loss - blendLosses[at]))
    );
  };
  const others = options
    .filter(({ isLine, refitSeconds }) => !isLine && refitSeconds <= problem.secondsAvailable)
    .sort((a, b) => a.size - b.size);
  const single = [...options.filter(({ isLine }) => isLine), ...others].find(isAsGood);
  return single ? options.map((option) => Number(option === single)) : weights;
}
