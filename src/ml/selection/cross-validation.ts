import { TrainingError, type Warning } from '../errors.js';
import type { FitContext } from '../estimator.js';
import { baselinePredictions, baselineWarnings, oneClassWarnings } from '../evaluation/baseline.js';
import { defaultErrorBounds } from '../evaluation/error-ranges.js';
import type { Evaluation } from '../evaluation/evaluation-schema.js';
import { detailsOf, measure, scoreOf } from '../evaluation/evaluation.js';
import { countSplits } from '../evaluation/split-counts.js';
import { METRIC_NAMES, type Metrics } from '../metrics/metric-names.js';
import { takeExamples, type Examples } from '../pipeline/examples.js';
import { fitPipeline, predict, type Predictions } from '../pipeline/pipeline.js';
import type { Experiment } from '../spec/experiment.js';
import { validationSplits } from './partition.js';
import { Stopwatch, type Timings } from './stopwatch.js';
import { pipelineSpecOf, type Trial } from './trials.js';

export interface TrialResult {
  score: number;
  /** Means over the folds on which each metric is defined. */
  metrics: Metrics;
  /** Sample standard deviations, where there are several such folds. */
  deviations: Metrics;
  foldMetrics: Metrics[];
  baseline: Metrics;
  evaluation: Evaluation;
  timings: Timings;
  warnings: Warning[];
}

function joined(parts: readonly Float64Array[]): Float64Array {
  const whole = new Float64Array(parts.reduce((length, part) => length + part.length, 0));
  parts.reduce((start, part) => (whole.set(part, start), start + part.length), 0);
  return whole;
}

function pooled(parts: readonly Predictions[]): Predictions {
  const probabilities = parts.flatMap((part) => part.probabilities ?? []);
  return {
    values: joined(parts.map(({ values }) => values)),
    probabilities: probabilities.length > 0 ? joined(probabilities) : undefined,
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

/** Fits the whole pipeline anew in each fold, so nothing learned from a fold's held rows reaches its score. */
export function crossValidate(
  training: Examples,
  experiment: Experiment,
  trial: Trial,
  context: FitContext,
): TrialResult {
  const stopwatch = new Stopwatch();
  const spec = pipelineSpecOf(experiment, trial);
  const folds = validationSplits(training, experiment).map(({ fit, held }, fold, { length }) => {
    const onProgress = (fraction: number): void => context.onProgress((fold + fraction) / length);
    const [train, { frame, target }] = [takeExamples(training, fit), takeExamples(training, held)];
    const pipeline = stopwatch.time('fitSeconds', () => fitPipeline(train, spec, { ...context, onProgress }));
    return stopwatch.time('evaluateSeconds', () => {
      const predictions = predict(pipeline, frame, context.compute);
      const [metrics, baseline] = [predictions, baselinePredictions(train.target, frame.rowCount)].map((answers) =>
        measure(target, answers),
      );
      return {
        train: train.target,
        fitted: pipeline.fitted,
        warnings: pipeline.warnings,
        target,
        predictions,
        metrics,
        baseline,
      };
    });
  });

  const foldMetrics = folds.map(({ metrics }) => metrics);
  const summary = summarise(foldMetrics);
  const score = scoreOf(summary.metrics, experiment.metric);
  if (score === undefined) {
    throw new TrainingError(
      'undefined_metric',
      `${experiment.metric} is undefined on every validation fold, as when a fold holds a single class or value. ` +
        'Add rows, or choose another metric or fewer folds.',
    );
  }
  const baseline = summarise(folds.map((fold) => fold.baseline)).metrics;
  const validation = { ...training.target, values: joined(folds.map(({ target }) => target.values)) };
  const predictions = pooled(folds.map((fold) => fold.predictions));
  const errorBounds = (): number[] => experiment.spec.errorRanges ?? defaultErrorBounds(training.target.values);
  const evaluation = {
    ...countSplits(folds, { validation }),
    ...detailsOf(validation, predictions, 'trial', errorBounds),
  };
  const warnings = [
    ...new Map(folds.flatMap((fold) => fold.warnings).map((warning) => [warning.code, warning])).values(),
    ...baselineWarnings(experiment.metric, summary.metrics, baseline),
    ...oneClassWarnings(validation, predictions),
  ];
  return { score, ...summary, foldMetrics, baseline, evaluation, timings: stopwatch.timings, warnings };
}
