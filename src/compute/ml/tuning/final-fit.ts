import { limits, theLimit } from '../../../shared/limits.js';
import { TrainingError } from '../data/errors.js';
import type { Warning } from '../../../shared/codes/codes.js';
import type { FitContext, FittedEstimator } from '../estimators/estimator.js';
import { baselinePredictions, baselineWarnings, oneClassWarnings } from '../evaluation/baseline.js';
import { defaultErrorBounds } from '../evaluation/error-ranges.js';
import type { Evaluation } from '../evaluation/evaluation-schema.js';
import { detailsOf, measure } from '../evaluation/evaluation.js';
import { metricIntervals, type MetricIntervals } from '../evaluation/intervals/metric-intervals.js';
import { leakageWarnings } from '../evaluation/leakage.js';
import { sketchRows, STORED_SKETCH_ROWS, testDatasetWarnings, type RowSketch } from '../evaluation/seen-rows.js';
import { timeOrderWarnings } from '../evaluation/time-order.js';
import type { Examples } from '../pipeline/examples.js';
import { rebalancingWarnings } from '../evaluation/rebalancing.js';
import { countSplits } from '../evaluation/split-counts.js';
import { taskGuessWarnings } from '../evaluation/task-guess.js';
import type { Metrics } from '../evaluation/metrics/metric-names.js';
import { summarizeInputs, type KnownInput } from '../inputs/known-inputs.js';
import type { Contract } from '../onnx/contract.js';
import { blendOf } from '../pipeline/blend.js';
import type { Explanation } from '../pipeline/explanation.js';
import { checkExport } from '../pipeline/export-check.js';
import { exportPipeline } from '../pipeline/export.js';
import type { Params } from '../pipeline/pipeline-spec.js';
import { fitPipeline } from '../pipeline/pipeline.js';
import { predict } from '../pipeline/predictor.js';
import type { Experiment } from '../spec/experiment.js';
import { sampledFitWarnings } from './budget.js';
import { duplicateWarnings, rareClassWarnings, thinned, type Partition } from './partition.js';
import { withoutDuplicates } from './split-rule.js';
import { Stopwatch, type Timings } from './stopwatch.js';
import { pipelineSpecOf, type Trial } from './trials.js';

/** What the final fit builds: one trial, or a blend with several as its members. */
export interface ModelChoice {
  members: { runId?: string; trial: Trial; weight: number }[];
  /** Whether several members are averaged on the log scale. */
  inLogs?: boolean;
  threshold?: number;
  /** The training rows are subsampled to this many when the time budget has no room for all. */
  maxRows?: number;
  /** The metrics on the out-of-fold predictions from which the model was chosen. */
  validation?: Metrics;
}

export const BLEND = 'Blend';

export interface FinalFit {
  /** The model's only member, or a `Blend` whose params list its members. */
  trial: Trial;
  validation?: Metrics;
  contract: Contract;
  explanation: Explanation;
  metrics: Metrics;
  metricsOn: 'test' | 'train';
  metricIntervals?: MetricIntervals;
  baseline: Metrics;
  evaluation: Evaluation;
  details: FittedEstimator['details'];
  timings: Timings;
  warnings: Warning[];
}

function describe({ members, threshold }: ModelChoice): Trial {
  const tuned: Params = threshold === undefined ? {} : { threshold };
  const [{ trial: first }] = members;
  if (members.length === 1)
    return { candidate: first.candidate, estimator: first.estimator, params: { ...first.params, ...tuned } };
  const listed = members.map(({ runId, weight, trial: { estimator, params } }) => ({
    runId,
    weight,
    estimator,
    params,
  }));
  return { candidate: first.candidate, estimator: BLEND, params: { members: listed, ...tuned } };
}

function fitChoice(rows: Examples, experiment: Experiment, choice: ModelChoice, context: FitContext) {
  const members = choice.members.map(({ trial, weight }, at, { length }) => {
    const spec = pipelineSpecOf(experiment, trial);
    const onProgress = (fraction: number): void => context.onProgress((at + fraction) / length);
    return { spec, weight, predictor: fitPipeline(rows, spec, { ...context, onProgress }) };
  });
  const blend = blendOf(members, choice.inLogs ?? false);
  const [{ spec, predictor: first }] = members;
  return { rows, spec, first, pipeline: { ...blend, threshold: choice.threshold ?? blend.threshold } };
}

/** Fits on the training rows, measures once on the test rows, refits if asked, and exports a file that has passed its check. */
export async function fitFinalModel(
  rows: Partition,
  experiment: Experiment,
  choice: ModelChoice,
  context: FitContext,
): Promise<{ file: Uint8Array; fit: FinalFit; inputs: KnownInput[]; rowSketch: RowSketch }> {
  const stopwatch = new Stopwatch();
  const { training, test } = rows;
  const fittedRows = experiment.spec.refit && test ? [training, rows.all()] : [training];
  const fits = fittedRows.map((examples, at, { length }) => {
    const onProgress = (fraction: number): void => context.onProgress((at + fraction) / length);
    const sample = thinned(examples, experiment, choice.maxRows);
    return stopwatch.time('fitSeconds', () => fitChoice(sample, experiment, choice, { ...context, onProgress }));
  });
  const [measured, served] = [fits[0], fits[fits.length - 1]];
  const { pipeline } = served;
  const { signature } = pipeline.contract;
  const hasDuplicates = rows.duplicates !== undefined;
  const isSingle = choice.members.length === 1;

  const endEvaluation = stopwatch.start('evaluateSeconds');
  const { frame, target } = test ?? training;
  const predictions = predict(measured.pipeline, frame, context.compute);
  const metrics = measure(target, predictions);
  const baseline = measure(target, baselinePredictions(training.target, frame.rowCount));
  const errorBounds = (): number[] => experiment.spec.errorRanges ?? defaultErrorBounds(training.target.values);
  const fit: FinalFit = {
    trial: describe(choice),
    validation: choice.validation,
    contract: pipeline.contract,
    explanation: pipeline.explain(),
    metrics,
    metricsOn: test ? 'test' : 'train',
    metricIntervals: test && metricIntervals(test, predictions, metrics),
    baseline,
    evaluation: {
      ...countSplits([{ train: training.target, fitted: measured.first.fitted }], { test: test?.target }),
      ...detailsOf(target, predictions, 'final', errorBounds),
    },
    details: isSingle ? served.first.estimator.details : undefined,
    timings: stopwatch.timings,
    warnings: [
      ...experiment.warnings,
      ...rareClassWarnings(rows, experiment),
      ...duplicateWarnings(rows),
      ...(test && experiment.spec.split.testDatasetId
        ? testDatasetWarnings(training.frame, test.frame, signature, hasDuplicates)
        : []),
      ...(test || choice.validation ? timeOrderWarnings(training, experiment, measured.spec, context) : []),
      // Among copies, any nearly unique column would seem to give the target away.
      ...leakageWarnings(
        hasDuplicates ? withoutDuplicates(training, experiment) : training,
        measured.spec,
        context.seed,
      ),
      ...sampledFitWarnings(served.rows.frame.rowCount, fittedRows[fits.length - 1].frame.rowCount),
      ...(isSingle ? served.first.warnings : []),
      ...baselineWarnings(experiment.metric, metrics, baseline),
      ...oneClassWarnings(target, predictions),
      ...rebalancingWarnings(
        { spec: measured.spec, training: training.target, ...measured.first.fitted },
        target,
        predictions,
      ),
      ...taskGuessWarnings(training, experiment),
    ],
  };
  endEvaluation();

  const endExport = stopwatch.start('exportSeconds');
  const file = exportPipeline(pipeline);
  if (file.length > limits.MAX_MODEL_MB * 2 ** 20) {
    throw new TrainingError(
      'model_too_large',
      `The model's file would have ${Math.ceil(file.length / 2 ** 20)} MB, over ${theLimit('MAX_MODEL_MB')}. Use fewer or smaller trees, or fewer features.`,
    );
  }
  await checkExport(file, pipeline, training.frame, context.compute);
  const inputs = summarizeInputs(served.rows.frame, signature, file);
  const rowSketch = sketchRows(served.rows.frame, signature, hasDuplicates, STORED_SKETCH_ROWS);
  endExport();
  return { file, fit, inputs, rowSketch };
}
