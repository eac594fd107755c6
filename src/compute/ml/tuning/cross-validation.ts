import { joinNumbers } from '../data/frame.js';
import type { Warning } from '../../../shared/codes/codes.js';
import { TrainingError } from '../data/errors.js';
import type { FitContext } from '../estimators/estimator.js';
import { baselinePredictions, baselineWarnings, oneClassWarnings } from '../evaluation/baseline.js';
import { defaultErrorBounds } from '../evaluation/error-ranges.js';
import type { Evaluation } from '../evaluation/evaluation-schema.js';
import { detailsOf, measure, scoreOf } from '../evaluation/evaluation.js';
import { countSplits } from '../evaluation/split-counts.js';
import { METRIC_NAMES, type Metrics } from '../evaluation/metrics/metric-names.js';
import type { Examples } from '../pipeline/examples.js';
import { decide } from '../pipeline/predictor.js';
import { estimateServingCost, type PipelineCost } from './serving-cost.js';
import type { Experiment } from '../spec/experiment.js';
import { fitFold, type FoldFit } from './fold-fit.js';
import { foldsOf, heldRowsOf } from './partition.js';
import type { TrialCache } from './trial-cache.js';
import type { Timings } from './stopwatch.js';
import { tuneThreshold } from './threshold.js';
import { adjustmentOf, pipelineSpecOf, type Trial } from './trials.js';

/** The cost of one fit and its predictions, averaged over the folds. The automatic mode plans by it. */
export interface TrialCost {
  seconds: number;
  rows: number;
  size: number;
  /** The boosting rounds or epochs that early stopping kept. */
  rounds?: number;
  /** The time to predict one row, in bulk. */
  secondsPerRow?: number;
  /** What the first fold model would cost to serve. */
  serving?: PipelineCost;
  /** The time that the whole trial really took, in which reused work does not count. */
  elapsedSeconds?: number;
}

export interface TrialResult {
  /** The mean of the job's metric over the folds, signed so that higher is better. */
  objective: number;
  /** Each metric's mean over the folds on which it is defined. */
  metrics: Metrics;
  /** Each metric's sample standard deviation, if it is defined on several folds. */
  deviations: Metrics;
  foldMetrics: Metrics[];
  baseline: Metrics;
  evaluation: Evaluation;
  cost: TrialCost;
  details: Record<string, number>;
  timings: Timings;
  warnings: Warning[];
}

function costOf(fits: readonly FoldFit[], heldRows: number): { cost: TrialCost; timings: Timings } {
  const sum = (figure: (fit: FoldFit) => number): number => fits.reduce((total, fit) => total + figure(fit), 0);
  const [fitSeconds, evaluateSeconds] = [sum((fit) => fit.fitSeconds), sum((fit) => fit.predictSeconds)].map(
    (seconds) => Math.round(seconds * 1000) / 1000,
  );
  const [rows, size, rounds] = [
    sum((fit) => fit.train.values.length),
    sum((fit) => fit.size ?? 0),
    sum((fit) => Number(fit.details?.rounds ?? 0)),
  ].map((total) => Math.round(total / fits.length));
  const [{ pipeline }] = fits;
  return {
    cost: {
      seconds: (fitSeconds + evaluateSeconds) / fits.length,
      rows,
      size,
      rounds: rounds || undefined,
      secondsPerRow: sum((fit) => fit.predictSeconds) / heldRows,
      serving: pipeline && estimateServingCost(pipeline),
    },
    timings: { fitSeconds, evaluateSeconds },
  };
}

function summarise(foldMetrics: readonly Metrics[]): Pick<TrialResult, 'metrics' | 'deviations'> {
  const metrics: Metrics = {};
  const deviations: Metrics = {};
  for (const name of METRIC_NAMES) {
    const values = foldMetrics.flatMap((fold) => fold[name] ?? []);
    if (values.length === 0) continue;
    const mean = values.reduce((sum, value) => sum + value / values.length, 0);
    metrics[name] = mean;
    if (values.length > 1)
      deviations[name] = Math.hypot(...values.map((value) => value - mean)) / Math.sqrt(values.length - 1);
  }
  return { metrics, deviations };
}

/** Fits the whole pipeline anew in each fold, so no validation row leaks into the fit that predicts it. */
export function crossValidate(
  training: Examples,
  experiment: Experiment,
  trial: Trial,
  context: FitContext,
  { cache, tunesThreshold }: { cache: TrialCache; tunesThreshold: boolean },
): { result: TrialResult; outOfFold: Float64Array } {
  const started = performance.now();
  const spec = pipelineSpecOf(experiment, trial);
  const folds = foldsOf(training, experiment, trial.effort, cache);
  const fits = folds.map((fold, at) => {
    const onProgress = (fraction: number): void => context.onProgress((at + fraction) / folds.length);
    onProgress(0);
    return fitFold(fold, spec, { ...context, onProgress }, { cache, isServed: trial.effort?.servesFolds });
  });

  const validation = heldRowsOf(training, folds).target;
  // `outOfFold` has no floor and no scale. The metrics get both, and so does the final choice.
  const outOfFold = joinNumbers(fits.map((fit) => fit.predictions));
  const threshold = tunesThreshold ? tuneThreshold(validation, outOfFold, experiment.metric) : undefined;
  const { scale, adjust } = adjustmentOf(experiment, trial, validation, outOfFold);
  const foldPredictions = fits.map((fit) =>
    decide(adjust(fit.predictions), validation.task, threshold ?? fit.threshold),
  );
  const foldMetrics = folds.map(({ held }, at) => measure(held.target, foldPredictions[at]));
  const summary = summarise(foldMetrics);
  const objective = scoreOf(summary.metrics, experiment.metric);
  if (objective === undefined) {
    throw new TrainingError(
      'undefined_metric',
      `${experiment.metric} is undefined on every validation fold, as when a fold holds a single class or value. ` +
        'Add rows, or choose another metric or fewer folds.',
    );
  }
  const baseline = summarise(
    folds.map(({ train, held }) => measure(held.target, baselinePredictions(train.target, held.frame.rowCount))),
  ).metrics;
  const predictions = {
    values: joinNumbers(foldPredictions.map(({ values }) => values)),
    probabilities: validation.task.kind === 'classification' ? outOfFold : undefined,
  };
  const errorBounds = (): number[] => experiment.spec.errorRanges ?? defaultErrorBounds(training.target.values);
  const evaluation = {
    ...countSplits(fits, { validation }),
    ...detailsOf(validation, predictions, 'trial', errorBounds),
  };
  const warnings = [
    ...new Map(fits.flatMap((fit) => fit.warnings).map((warning) => [warning.code, warning])).values(),
    ...baselineWarnings(experiment.metric, summary.metrics, baseline),
    ...oneClassWarnings(validation, predictions),
  ];
  const { cost, timings } = costOf(fits, validation.values.length);
  cost.elapsedSeconds = (performance.now() - started) / 1000;
  const details = {
    ...(scale !== 1 && { targetScale: scale }),
    ...(cost.rounds && { rounds: cost.rounds }),
    ...(threshold !== undefined && { threshold }),
  };
  return {
    result: { objective, ...summary, foldMetrics, baseline, evaluation, cost, details, timings, warnings },
    outOfFold,
  };
}
