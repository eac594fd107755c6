import { totalWeight, weightedMean, withUnitMean } from '../../data/weights.js';
import type { Examples } from '../../pipeline/examples.js';
import type { Predictions } from '../../pipeline/predictor.js';
import type { Target } from '../../pipeline/target.js';
import {
  rankedClasses,
  SMALLEST_PROBABILITY,
  tallyPredictions,
  type ClassifiedRows,
} from '../metrics/classification.js';
import { CLASSIFICATION_METRICS, METRIC_NAMES, type MetricName, type Metrics } from '../metrics/metric-names.js';
import { regressionMetrics, squaredLogError } from '../metrics/regression.js';
import { lossInterval, rateInterval, type Interval } from './bounds.js';
import { decisionInfluences, rankingInfluences, type Influence } from './influence.js';
import { SamplingUnits } from './sampling-units.js';

export type MetricIntervals = Partial<Record<MetricName, Interval>>;

/** The influence on the logarithm of a mean loss. */
const onLogMean =
  (mean: number, total: number, lossOf: (row: number) => number): Influence =>
  (row) =>
    (lossOf(row) / mean - 1) / total;

function classificationIntervals(rows: ClassifiedRows, metrics: Metrics, units: SamplingUnits): MetricIntervals {
  const { truth, predicted, probabilities, classCount, weights } = rows;
  const classes = tallyPredictions(rows);
  const onDecision = decisionInfluences(rows, classes);
  const onRanking = rankingInfluences(rows, rankedClasses(classes));

  const byClass = units.sizesBy(classCount, (row) => truth[row]);
  const present = byClass.filter((size) => size > 0);
  const size = units.sizeOf();
  // A mean over classes is as uncertain as its small classes make it.
  const macroSize = Math.min(size, present.length ** 2 / present.reduce((sum, ofClass) => sum + 1 / ofClass, 0));
  const sizes: Metrics =
    classCount > 2
      ? { macroF1: macroSize, areaUnderROC: macroSize, areaUnderPR: macroSize }
      : {
          macroF1: macroSize,
          precision: units.sizeOf((row) => predicted[row] === 1),
          recall: byClass[1],
          specificity: byClass[0],
          f1: units.sizeOf((row) => predicted[row] === 1 || truth[row] === 1),
          areaUnderROC: Math.min(...byClass),
          areaUnderPR: byClass[1],
        };

  const intervals: MetricIntervals = {};
  for (const name of CLASSIFICATION_METRICS) {
    const value = metrics[name];
    if (value === undefined || name === 'logLoss') continue;
    const influence = name === 'areaUnderROC' || name === 'areaUnderPR' ? onRanking[name] : onDecision(name);
    intervals[name] = rateInterval(value, units.spreadOf(influence), sizes[name] ?? size);
  }

  const { logLoss = NaN, errorRate = 0 } = metrics;
  const lossOf = (row: number): number =>
    -Math.log(Math.max(probabilities[row * classCount + truth[row]], SMALLEST_PROBABILITY));
  const { lower, upper } = lossInterval(
    logLoss,
    units.spreadOf(onLogMean(logLoss, totalWeight(weights, truth.length), lossOf)),
  );
  // The test rows may have missed some mistakes, each of which costs at least ln 2.
  const unseen = ((intervals.errorRate?.upper ?? 0) - errorRate) * Math.LN2;
  return { ...intervals, logLoss: { lower, upper: Math.max(upper, logLoss + unseen) } };
}

function regressionIntervals(
  { values: truth, weights }: Target,
  predicted: Float64Array,
  metrics: Metrics,
  units: SamplingUnits,
): MetricIntervals {
  const { mse = NaN, mae = NaN, rmsle = NaN, r2 = NaN } = metrics;
  const total = totalWeight(weights, truth.length);
  const mean = weightedMean(truth, weights);
  const ofMean = regressionMetrics(truth, new Float64Array(truth.length).fill(mean), weights);
  const { mse: variance = NaN, mae: deviation = NaN, rmsle: logDeviation = NaN } = ofMean;
  /** Without any error, the bound is that of as many rows as the test may have missed, erring as much as the mean does. */
  const bounded = (value: number, lossOfMean: number, influence: Influence): Interval => {
    const spread = units.spreadOf(value > 0 ? influence : () => 0);
    return value > 0
      ? lossInterval(value, spread)
      : { lower: 0, upper: lossOfMean * rateInterval(0, spread, units.sizeOf()).upper };
  };
  const root = ({ lower, upper }: Interval): Interval => ({ lower: Math.sqrt(lower), upper: Math.sqrt(upper) });

  const onMse = onLogMean(mse, total, (row) => (predicted[row] - truth[row]) ** 2);
  const onVariance = onLogMean(variance, total, (row) => (truth[row] - mean) ** 2);
  const squared = bounded(mse, variance, onMse);
  const unexplained = bounded(1 - r2, 1, (row) => onMse(row) - onVariance(row));
  return {
    mse: squared,
    rmse: root(squared),
    mae: bounded(
      mae,
      deviation,
      onLogMean(mae, total, (row) => Math.abs(predicted[row] - truth[row])),
    ),
    r2: { lower: 1 - unexplained.upper, upper: 1 - unexplained.lower },
    rmsle: root(
      bounded(
        rmsle ** 2,
        logDeviation ** 2,
        onLogMean(rmsle ** 2, total, (row) => squaredLogError(truth[row], predicted[row])),
      ),
    ),
  };
}

/**
 * Gives each of `metrics` a 95% interval, for this model on new rows like these. Variances come from the infinitesimal
 * jackknife, which is what resampling the units converges to, at the cost of one more pass and with no random draws.
 * A single unit shows no variation, so it gets no intervals.
 */
export function metricIntervals(
  { target, splitRule }: Pick<Examples, 'target' | 'splitRule'>,
  { values: predicted, probabilities }: Predictions,
  metrics: Metrics,
): MetricIntervals | undefined {
  const { values: truth, task } = target;
  const weights = target.weights && withUnitMean(target.weights);
  const units = new SamplingUnits(truth.length, weights, splitRule);
  if (units.count < 2) return undefined;
  const intervals =
    task.kind === 'classification' && probabilities
      ? classificationIntervals(
          { truth, predicted, probabilities, classCount: task.classes.length, weights },
          metrics,
          units,
        )
      : regressionIntervals({ ...target, weights }, predicted, metrics, units);
  return Object.fromEntries(
    METRIC_NAMES.flatMap((name) => {
      const [value, interval] = [metrics[name], intervals[name]];
      if (value === undefined || !interval || !Number.isFinite(interval.upper - interval.lower)) return [];
      // Rounding can leave a bound on the wrong side of the value.
      return [[name, { lower: Math.min(interval.lower, value), upper: Math.max(interval.upper, value) }]];
    }),
  );
}
