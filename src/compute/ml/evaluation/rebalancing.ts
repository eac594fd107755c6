import type { Warning } from '../../../shared/codes/codes.js';
import { quote } from '../../../shared/messages.js';
import { classesOf } from '../data/task.js';
import { totalWeight, weightedMean, withUnitMean } from '../data/weights.js';
import type { PipelineSpec } from '../pipeline/pipeline-spec.js';
import type { Predictions } from '../pipeline/predictor.js';
import { countClasses, type Target } from '../pipeline/target.js';

/** Shares really differ when their odds are this far apart, and by this many standard errors. */
const MIN_LOG_ODDS = Math.log(1.5);
const MIN_ERRORS = 3;
/** The job's weights are class weights when the class explains this share of the variance of their logarithms. */
const BY_CLASS = 0.8;

export interface RebalancedFit {
  spec: Pick<PipelineSpec, 'balance' | 'weightCol'>;
  training: Target;
  /** The weight of each class in the fit. */
  classWeights?: number[];
}

const logOdds = (share: number): number => Math.log(share / (1 - share));

function sharesOf(amounts: readonly number[] = []): number[] {
  const total = amounts.reduce((sum, amount) => sum + amount, 0);
  return amounts.map((amount) => amount / total);
}

function hasClassWeights(target: Target): boolean {
  if (!target.weights) return false;
  const logs = target.weights.map(Math.log);
  const [counts = [], sums = []] = [countClasses(target), countClasses(target, logs)];
  const mean = weightedMean(logs, undefined);
  const within = logs.reduce(
    (sum, log, row) => sum + (log - sums[target.values[row]] / counts[target.values[row]]) ** 2,
    0,
  );
  return within < (1 - BY_CLASS) * logs.reduce((sum, log) => sum + (log - mean) ** 2, 0);
}

/** Finds the class that the fit gave more weight than it has, and whose mean probability is furthest above its rate. */
function mostInflated({ training, classWeights }: RebalancedFit, target: Target, probabilities: Float64Array) {
  const rowCount = target.values.length;
  const weights = target.weights && withUnitMean(target.weights);
  const size =
    rowCount ** 2 /
    totalWeight(
      weights?.map((weight) => weight * weight),
      rowCount,
    );
  const [fitted, natural, rates] = [
    classWeights,
    countClasses(training, training.weights),
    countClasses(target, weights),
  ].map(sharesOf);
  return rates
    .flatMap((rate, index) => {
      if (!(logOdds(fitted[index]) - logOdds(natural[index]) >= MIN_LOG_ODDS)) return [];
      const mean = weightedMean(
        target.values.map((_, row) => probabilities[row * rates.length + index]),
        weights,
      );
      const errors = (mean - rate) / Math.sqrt((mean * (1 - mean)) / size);
      return logOdds(mean) - logOdds(rate) >= MIN_LOG_ODDS && errors >= MIN_ERRORS
        ? [{ index, mean, rate, errors }]
        : [];
    })
    .sort((a, b) => b.errors - a.errors)
    .at(0);
}

/**
 * Warns when rebalancing has moved the probabilities away from the true rates. The job's weights say what the true rates
 * are, unless they only tell the classes apart.
 */
export function rebalancingWarnings(fit: RebalancedFit, target: Target, { probabilities }: Predictions): Warning[] {
  if (!probabilities) return [];
  const { spec, training } = fit;
  const byJob = hasClassWeights(training);
  if (!byJob && !spec.balance && spec.weightCol === undefined) return [];
  const counted = (rows: Target): Target => (byJob ? { ...rows, weights: undefined } : rows);
  const inflated = mostInflated({ ...fit, training: counted(training) }, counted(target), probabilities);
  if (!inflated) return [];
  const { index, mean, rate } = inflated;
  const cause = spec.balance ? 'balance' : 'weightCol';
  const exception = spec.balance
    ? ''
    : ' If the weights undo a sampling of the classes, the probabilities are right as they are.';
  const message = `The mean probability of ${quote(classesOf(target.task)[index])} is ${mean.toPrecision(2)}, but its rate in the rows is ${rate.toPrecision(2)}, because ${cause} changed the classes' shares. The probabilities can rank rows, but are no rates. To get rates, leave out ${cause}; to find more of a rare class, lower the threshold instead.${exception}`;
  return [{ code: 'rebalanced_probabilities', message }];
}
