import { SMALLEST_PROBABILITY } from '../../../evaluation/metrics/classification.js';

const STEPS = 40;
/** The lightest members are dropped while the loss stays within this share of the whole blend's. */
const PRUNING = 0.0005;
/** A gain of at most this many standard errors counts as noise. */
const NOISE = 0.5;
/**
 * A straight line is given up only for a gain of more standard errors, because validation rows cannot show what it is
 * worth beyond their range. A blend that adds a member with a t statistic of 4 gains about this much.
 */
const LINE_NOISE = 2;
/** A gain above this share of the loss is real, however few rows it comes from. */
const REAL_GAIN = 0.25;

/**
 * The share of the loss above which a gain over the line is real. Chance gains fall as 1/n. A larger gain that is not
 * significant comes from a few rows, such as outliers on which the line is far off.
 */
const realGainOverLine = (rowCount: number): number => Math.min(REAL_GAIN, Math.max(0.01, 15 / rowCount));

/** Each loss is a mean over rows of a function of one number that blends linearly: a row's `outcome`. */
const ROW_LOSSES = {
  logLoss: (probability: number) => -Math.log(Math.max(probability, SMALLEST_PROBABILITY)),
  rmse: (residual: number) => residual * residual,
  mae: Math.abs,
};

/** A finalist, as far as blending needs to know it. */
export interface BlendOption {
  /** For each validation row, the out-of-fold probability of its true class, or its residual. */
  outcomes: Float64Array;
  /** The size of the fitted estimator, as it reports it. */
  size: number;
  /** Whether it is a straight line, which is preferred to any model that is not clearly better. */
  isLine?: boolean;
}

export interface BlendProblem {
  loss: keyof typeof ROW_LOSSES;
  /** They have a mean of 1. */
  rowWeights?: Float64Array;
}

export function weightedSum(vectors: readonly Float64Array[], weights: readonly number[]): Float64Array {
  const sum = new Float64Array(vectors[0].length);
  vectors.forEach((vector, at) => {
    if (weights[at] > 0) for (let cell = 0; cell < sum.length; cell++) sum[cell] += weights[at] * vector[cell];
  });
  return sum;
}

/** The loss of `scale * (base + added)`. */
function lossOf({ loss, rowWeights }: BlendProblem, base: Float64Array, added?: Float64Array, scale = 1): number {
  const rowLoss = ROW_LOSSES[loss];
  let sum = 0;
  for (let row = 0; row < base.length; row++)
    sum += (rowWeights ? rowWeights[row] : 1) * rowLoss(scale * (base[row] + (added ? added[row] : 0)));
  const mean = loss === 'rmse' ? Math.sqrt(sum / base.length) : sum / base.length;
  return Number.isNaN(mean) ? Infinity : mean;
}

/**
 * Caruana's ensemble selection with replacement. Each step adds the option that lowers the blend's loss most, and the
 * weights of the best step are returned.
 */
function greedyWeights(problem: BlendProblem, outcomes: readonly Float64Array[]): number[] {
  const counts = outcomes.map(() => 0);
  const sum = new Float64Array(outcomes[0].length);
  let best = { loss: Infinity, weights: counts.map((_, at) => Number(at === 0)) };
  for (let step = 1; step <= STEPS; step++) {
    const losses = outcomes.map((added) => lossOf(problem, sum, added, 1 / step));
    const loss = Math.min(...losses);
    if (loss === Infinity) break;
    const chosen = losses.indexOf(loss);
    counts[chosen]++;
    outcomes[chosen].forEach((outcome, row) => (sum[row] += outcome));
    if (loss < best.loss) best = { loss, weights: counts.map((count) => count / step) };
  }
  return best.weights;
}

function pruned(problem: BlendProblem, outcomes: readonly Float64Array[], whole: number[]): number[] {
  const limit = (1 + PRUNING) * lossOf(problem, weightedSum(outcomes, whole));
  const lightestFirst = [...whole.keys()].filter((at) => whole[at] > 0).sort((a, b) => whole[a] - whole[b]);
  return lightestFirst.slice(0, -1).reduce((weights, dropped) => {
    const others = weights.map((weight, at) => (at === dropped ? 0 : weight / (1 - weights[dropped])));
    return lossOf(problem, weightedSum(outcomes, others)) <= limit ? others : weights;
  }, whole);
}

/** The weights of the greedy blend, without the members that add next to nothing. */
export function blendWeights(problem: BlendProblem, options: readonly BlendOption[]): number[] {
  const outcomes = options.map((option) => option.outcomes);
  return pruned(problem, outcomes, greedyWeights(problem, outcomes));
}

/** The blend's gain over one option, in standard errors of the rows' paired differences. */
function significance({ loss, rowWeights }: BlendProblem, single: Float64Array, blended: Float64Array): number {
  const rowLoss = ROW_LOSSES[loss];
  const gains = single.map((outcome, row) => (rowWeights?.[row] ?? 1) * (rowLoss(outcome) - rowLoss(blended[row])));
  const mean = gains.reduce((sum, gain) => sum + gain / gains.length, 0);
  return mean <= 0 ? 0 : (mean * gains.length) / Math.sqrt(gains.reduce((sum, gain) => sum + (gain - mean) ** 2, 0));
}

/**
 * Weights the options as the greedy blend, unless that beats a single one only by noise. The first such line then wins,
 * or else the smallest such option.
 */
export function chooseWeights(problem: BlendProblem, options: readonly BlendOption[]): number[] {
  const outcomes = options.map((option) => option.outcomes);
  const weights = blendWeights(problem, options);
  const blended = weightedSum(outcomes, weights);
  const blendLoss = lossOf(problem, blended);
  const isAsGood = ({ outcomes: own, isLine }: BlendOption): boolean => {
    const gain = lossOf(problem, own) - blendLoss;
    if (gain <= PRUNING * blendLoss) return true;
    if (gain > (isLine ? realGainOverLine(own.length) : REAL_GAIN) * blendLoss) return false;
    return significance(problem, own, blended) <= (isLine ? LINE_NOISE : NOISE);
  };
  const others = options.filter(({ isLine }) => !isLine).sort((a, b) => a.size - b.size);
  const single = [...options.filter(({ isLine }) => isLine), ...others].find(isAsGood);
  // Rounding must not leave a lone member with a weight just beside 1.
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  return options.map((option, at) => (single ? Number(option === single) : weights[at] / total));
}
