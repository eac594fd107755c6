import { limits, theLimit } from '../../../../shared/limits.js';
import { TrainingError } from '../../data/errors.js';
import type { Warning } from '../../../../shared/codes/codes.js';
import type { FitContext, FittedEstimator } from '../../estimators/estimator.js';
import { baselinePredictions, baselineWarnings, oneClassWarnings } from '../../evaluation/baseline.js';
import { defaultErrorBounds } from '../../evaluation/error-ranges.js';
import type { Evaluation } from '../../evaluation/evaluation-schema.js';
import { detailsOf, measure } from '../../evaluation/evaluation.js';
import { metricIntervals, type MetricIntervals } from '../../evaluation/intervals/metric-intervals.js';
import { leakageWarnings } from '../../evaluation/leakage.js';
import { sketchRows, STORED_SKETCH_ROWS, testDatasetWarnings, type RowSketch } from '../../evaluation/seen-rows.js';
import { timeOrderWarnings } from '../../evaluation/time-order.js';
import { rebalancingWarnings } from '../../evaluation/rebalancing.js';
import { countSplits } from '../../evaluation/split-counts.js';
import { taskGuessWarnings } from '../../evaluation/task-guess.js';
import type { Metrics } from '../../evaluation/metrics/metric-names.js';
import { summarizeInputs, type KnownInput } from '../../inputs/known-inputs.js';
import type { Contract } from '../../onnx/contract.js';
import type { Explanation } from '../../pipeline/explanation.js';
import { withIntervals } from '../../evaluation/intervals/conformal.js';
import { checkExport } from '../../pipeline/export-check.js';
import { exportPipeline } from '../../pipeline/export.js';
import type { Params } from '../../pipeline/pipeline-spec.js';
import { predict, type Predictor } from '../../pipeline/predictor.js';
import type { Experiment } from '../../spec/experiment.js';
import { duplicateWarnings, measuredRowCount, rareClassWarnings, thinned, type Partition } from '../partition.js';
import { withoutDuplicates } from '../split-rule.js';
import { Stopwatch, type Timings } from '../stopwatch.js';
import type { Trial } from '../trials.js';
import { BLEND } from '../../spec/training-spec.js';
import type { ModelChoice } from '../model-choice.js';
import { isWithin, measureServingCost } from '../serving-cost.js';
import { boundsWarnings, sampledFitWarnings, servingOf, type Serving } from './bounds.js';
import { calibrationRowsOf } from './calibration-rows.js';
import { MemberFits, type FittedChoice } from './member-fits.js';

/** The check for leakage samples far fewer, so it need not wait for the copies among more rows to be found. */
const ROWS_FOR_LEAKAGE = 100_000;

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
  serving?: Serving;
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

/** The warnings of the first model, and those of other kinds that later ones add. */
function modelWarnings({ models }: FittedChoice): Warning[] {
  return models.reduce<Warning[]>(
    (found, { model }) => [...found, ...model.warnings.filter(({ code }) => found.every((seen) => seen.code !== code))],
    [],
  );
}

/** Gives a model its intervals. Unless it `adapts`, they have one width for all rows. */
type Calibration = (pipeline: Predictor, choice: ModelChoice, adapts: boolean) => Predictor;

/**
 * Fits and exports the choice. While the file measures over the choice's bounds, a tighter choice takes its place. The last
 * saving is the model of the intervals' widths.
 */
async function fitWithinBounds(
  fits: MemberFits,
  choice: ModelChoice,
  calibrated: Calibration,
  context: FitContext,
  stopwatch: Stopwatch,
) {
  for (let adapts = true; ;) {
    const fitted = stopwatch.time('fitSeconds', () => fits.fit(choice, context));
    const pipeline = stopwatch.time('evaluateSeconds', () => calibrated(fitted.pipeline, choice, adapts));
    const endExport = stopwatch.start('exportSeconds');
    const file = exportPipeline(pipeline);
    const { bounds } = choice;
    const cost = bounds && (await measureServingCost(file, pipeline.contract.signature, fits.rows.frame));
    endExport();
    const isOver = cost && !isWithin(cost, bounds.limits);
    const tighter = isOver && bounds.tighten(cost);
    if (tighter) choice = tighter;
    else if (isOver && adapts && pipeline.spread) adapts = false;
    else return { ...fitted, pipeline, choice, file, cost };
  }
}

/**
 * Fits on the training rows, measures once on the test rows, refits if asked, and exports a file that has passed its check.
 * `fits` are those of the training rows. The choice that is returned is the one that was served.
 */
export async function fitFinalModel(
  rows: Partition,
  experiment: Experiment,
  given: ModelChoice,
  context: FitContext,
  fits = new MemberFits(rows.training, experiment),
): Promise<{ file: Uint8Array; fit: FinalFit; choice: ModelChoice; inputs: KnownInput[]; rowSketch: RowSketch }> {
  const stopwatch = new Stopwatch();
  const { training, test } = rows;
  const servedFits = experiment.spec.refit && test ? new MemberFits(rows.all(), experiment) : fits;
  const passes = servedFits === fits ? 1 : 2;
  const pass = (at: number): FitContext => ({
    ...context,
    onProgress: (fraction) => context.onProgress((at + fraction) / passes),
  });
  const calibrated: Calibration = (pipeline, choice, adapts) => {
    const afterFit = { ...context, onProgress: () => context.onProgress(1 / passes) };
    const held = pipeline.contract.classes ? undefined : calibrationRowsOf(rows, experiment, choice, fits, afterFit);
    if (!held) return pipeline;
    const isNonNegative = !servedFits.rows.target.values.some((value) => value < 0);
    return withIntervals(pipeline, held, { isNonNegative, adapts }, afterFit);
  };
  const served = await fitWithinBounds(servedFits, given, calibrated, pass(0), stopwatch);
  const { pipeline, choice, file, cost } = served;
  const measured = passes === 1 ? served : stopwatch.time('fitSeconds', () => fits.fit(choice, pass(1)));
  const servedFrame = servedFits.rows.frame;
  const { signature } = pipeline.contract;
  const hasDuplicates = rows.duplicates !== undefined;
  const [{ spec, model: first }] = measured.models;

  const endEvaluation = stopwatch.start('evaluateSeconds');
  const { frame, target } = test ?? thinned(training, experiment, choice.bounds && measuredRowCount(rows));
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
      ...countSplits([{ train: training.target, fitted: first.fitted }], { test: test?.target }),
      ...detailsOf(target, predictions, 'final', errorBounds),
    },
    details: choice.members.length === 1 ? served.models[0].model.estimator.details : undefined,
    serving: cost && choice.bounds && servingOf(cost, choice.bounds),
    timings: stopwatch.timings,
    warnings: [
      ...experiment.warnings,
      ...rareClassWarnings(rows, experiment),
      ...duplicateWarnings(rows),
      ...(test && experiment.spec.split.testDatasetId
        ? testDatasetWarnings(training.frame, test.frame, signature, hasDuplicates)
        : []),
      ...(test || choice.validation ? timeOrderWarnings(training, experiment, spec, context) : []),
      // Among copies, any nearly unique column would seem to give the target away.
      ...leakageWarnings(
        hasDuplicates ? withoutDuplicates(thinned(training, experiment, ROWS_FOR_LEAKAGE), experiment) : training,
        measured.models.map((fit) => fit.spec),
        context.seed,
      ),
      ...sampledFitWarnings(served.fittedRows, Math.round(servedFrame.rowCount / (rows.keptShare ?? 1)), choice.bounds),
      ...(cost && choice.bounds ? boundsWarnings(cost, choice.bounds) : []),
      // The automatic mode sets maxIter itself, by validation.
      ...modelWarnings(served).filter(({ code }) => !choice.bounds || code !== 'not_converged'),
      ...baselineWarnings(experiment.metric, metrics, baseline),
      ...oneClassWarnings(target, predictions),
      ...rebalancingWarnings({ spec, training: training.target, ...first.fitted }, target, predictions),
      ...taskGuessWarnings(training, experiment),
    ],
  };
  endEvaluation();

  const endExport = stopwatch.start('exportSeconds');
  if (file.length > limits.MAX_MODEL_MB * 2 ** 20) {
    throw new TrainingError(
      'model_too_large',
      `The model's file would have ${Math.ceil(file.length / 2 ** 20)} MB, over ${theLimit('MAX_MODEL_MB')}. Use fewer or smaller trees, or fewer features.`,
    );
  }
  await checkExport(file, pipeline, training.frame, context.compute);
  const inputs = summarizeInputs(servedFrame, signature, file);
  const rowSketch = sketchRows(servedFrame, signature, hasDuplicates, STORED_SKETCH_ROWS);
  endExport();
  return { file, fit, choice, inputs, rowSketch };
}
