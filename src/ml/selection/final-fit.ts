import type { Warning } from '../errors.js';
import type { FitContext } from '../estimator.js';
import type { Metrics } from '../metrics/metric-names.js';
import type { Contract } from '../pipeline/contract.js';
import { explain, type Explanation } from '../pipeline/explanation.js';
import { checkExport } from '../pipeline/export-check.js';
import { exportPipeline } from '../pipeline/export.js';
import { fitPipeline, predict } from '../pipeline/pipeline.js';
import type { Experiment } from '../spec/experiment.js';
import { baselinePredictions } from './baseline.js';
import { evaluate, measure, type Evaluation } from './evaluation.js';
import { rareClassWarnings, type Partition } from './partition.js';
import { Stopwatch, type Timings } from './stopwatch.js';
import type { Trial } from './trials.js';

export interface FinalFit {
  contract: Contract;
  explanation: Explanation;
  metrics: Metrics;
  metricsOn: 'test' | 'train';
  baseline: Metrics;
  evaluation: Evaluation;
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
  const pipeline = stopwatch.time('fitSeconds', () =>
    fitPipeline(training, { ...trial, columns: experiment.features }, context),
  );

  const endEvaluation = stopwatch.start('evaluateSeconds');
  const { frame, target } = test ?? training;
  const predictions = predict(pipeline, frame, context.compute);
  const fit: FinalFit = {
    contract: pipeline.contract,
    explanation: explain(pipeline),
    metrics: measure(target, predictions),
    metricsOn: test ? 'test' : 'train',
    baseline: measure(target, baselinePredictions(training.target, frame.rowCount)),
    evaluation: evaluate(rows, predictions),
    timings: stopwatch.timings,
    warnings: [...(pipeline.estimator.warnings ?? []), ...rareClassWarnings(rows)],
  };
  endEvaluation();

  const endExport = stopwatch.start('exportSeconds');
  const file = exportPipeline(pipeline);
  await checkExport(file, pipeline, training.frame, context.compute);
  endExport();
  return { file, fit };
}
