import type { Warning } from '../errors.js';
import type { FitContext, FittedEstimator } from '../estimator.js';
import { baselinePredictions, baselineWarnings, oneClassWarnings } from '../evaluation/baseline.js';
import { defaultErrorBounds } from '../evaluation/error-ranges.js';
import type { Evaluation } from '../evaluation/evaluation-schema.js';
import { detailsOf, measure } from '../evaluation/evaluation.js';
import { leakageWarnings } from '../evaluation/leakage.js';
import { countSplits } from '../evaluation/split-counts.js';
import type { Metrics } from '../metrics/metric-names.js';
import type { Contract } from '../pipeline/contract.js';
import { explain, type Explanation } from '../pipeline/explanation.js';
import { checkExport } from '../pipeline/export-check.js';
import { exportPipeline } from '../pipeline/export.js';
import { fitPipeline, predict } from '../pipeline/pipeline.js';
import type { Experiment } from '../spec/experiment.js';
import { rareClassWarnings, type Partition } from './partition.js';
import { Stopwatch, type Timings } from './stopwatch.js';
import { pipelineSpecOf, type Trial } from './trials.js';

export interface FinalFit {
  contract: Contract;
  explanation: Explanation;
  metrics: Metrics;
  metricsOn: 'test' | 'train';
  baseline: Metrics;
  evaluation: Evaluation;
  details: FittedEstimator['details'];
  timings: Timings;
  warnings: Warning[];
}

/** Fits on all training rows, measures once on the test rows, and exports a file that has passed its check. */
export async function fitFinalModel(
  rows: Partition,
  experiment: Experiment,
  trial: Trial,
  context: FitContext,
): Promise<{ file: Uint8Array; fit: FinalFit }> {
  const stopwatch = new Stopwatch();
  const { training, test } = rows;
  const spec = pipelineSpecOf(experiment, trial);
  const pipeline = stopwatch.time('fitSeconds', () => fitPipeline(training, spec, context));

  const endEvaluation = stopwatch.start('evaluateSeconds');
  const { frame, target } = test ?? training;
  const predictions = predict(pipeline, frame, context.compute);
  const metrics = measure(target, predictions);
  const baseline = measure(target, baselinePredictions(training.target, frame.rowCount));
  const errorBounds = (): number[] => experiment.spec.errorRanges ?? defaultErrorBounds(training.target.values);
  const fit: FinalFit = {
    contract: pipeline.contract,
    explanation: explain(pipeline),
    metrics,
    metricsOn: test ? 'test' : 'train',
    baseline,
    evaluation: {
      ...countSplits([{ train: training.target, fitted: pipeline.fitted }], { test: test?.target }),
      ...detailsOf(target, predictions, 'final', errorBounds),
    },
    details: pipeline.estimator.details,
    timings: stopwatch.timings,
    warnings: [
      ...experiment.warnings,
      ...rareClassWarnings(rows, experiment),
      ...leakageWarnings(training, spec, context.seed),
      ...pipeline.warnings,
      ...baselineWarnings(experiment.metric, metrics, baseline),
      ...oneClassWarnings(target, predictions),
    ],
  };
  endEvaluation();

  const endExport = stopwatch.start('exportSeconds');
  const file = exportPipeline(pipeline);
  await checkExport(file, pipeline, training.frame, context.compute);
  endExport();
  return { file, fit };
}
