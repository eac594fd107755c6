import { TrainingError, type Warning } from '../errors.js';
import type { FitContext } from '../estimator.js';
import { METRIC_NAMES, type Metrics } from '../metrics/metric-names.js';
import { takeExamples, type Examples } from '../pipeline/examples.js';
import { fitPipeline, predict } from '../pipeline/pipeline.js';
import type { Experiment } from '../spec/experiment.js';
import { measure, scoreOf } from './evaluation.js';
import { validationSplits } from './partition.js';
import { Stopwatch, type Timings } from './stopwatch.js';
import type { Trial } from './trials.js';

export interface TrialResult {
  score: number;
  /** Means over the folds on which each metric is defined. */
  metrics: Metrics;
  /** Sample standard deviations, where there are several such folds. */
  deviations: Metrics;
  foldMetrics: Metrics[];
  timings: Timings;
  warnings: Warning[];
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

/** Fits the whole pipeline anew in each fold, so nothing learned from a fold's held rows reaches its score. */
export function crossValidate(
  training: Examples,
  experiment: Experiment,
  trial: Trial,
  context: FitContext,
): TrialResult {
  const stopwatch = new Stopwatch();
  const warnings = new Map<string, Warning>();
  const foldMetrics = validationSplits(training, experiment).map(({ fit, held }, fold, { length: folds }) => {
    const foldContext = { ...context, onProgress: (fraction: number) => context.onProgress((fold + fraction) / folds) };
    const pipeline = stopwatch.time('fitSeconds', () =>
      fitPipeline(takeExamples(training, fit), { ...trial, columns: experiment.features }, foldContext),
    );
    for (const warning of pipeline.estimator.warnings ?? []) warnings.set(warning.code, warning);
    const { frame, target } = takeExamples(training, held);
    return stopwatch.time('evaluateSeconds', () => measure(target, predict(pipeline, frame, context.compute)));
  });
  const summary = summarise(foldMetrics);
  const score = scoreOf(summary.metrics, experiment.metric);
  if (score === undefined) {
    throw new TrainingError(
      'undefined_metric',
      `${experiment.metric} is undefined on every validation fold, as when a fold holds a single class or value. ` +
        'Add rows, or choose another metric or fewer folds.',
    );
  }
  return { score, ...summary, foldMetrics, timings: stopwatch.timings, warnings: [...warnings.values()] };
}
