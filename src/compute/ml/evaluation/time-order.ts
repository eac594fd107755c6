import type { Warning } from '../../../shared/codes/codes.js';
import { quote } from '../../../shared/messages.js';
import { unlessRefused } from '../data/errors.js';
import { allRows, evenlySpaced, gatherNumbers, isTemporal, rowsWhere, type Frame } from '../data/frame.js';
import type { FitContext } from '../estimators/estimator.js';
import { takeExamples, type Examples } from '../pipeline/examples.js';
import type { PipelineSpec } from '../pipeline/pipeline-spec.js';
import { fitPipeline } from '../pipeline/pipeline.js';
import { predict, type Predictions } from '../pipeline/predictor.js';
import type { Target } from '../pipeline/target.js';
import { stratified } from '../splits/split.js';
import { splitRows, type SplitRule } from '../splits/splitter.js';
import { measure } from './evaluation.js';
import type { MetricName, Metrics } from './metrics/metric-names.js';

/** Large data is probed on evenly spaced runs of neighbouring rows, which keep both autocorrelation and drift. */
const SAMPLE = { runs: 200, runLength: 20 };
const MIN_ROWS = 60;
const MIN_TIMES = 5;
const HELD_SHARE = 0.25;
/** Order matters when the loss on the latest rows is higher by this factor, and by this many standard errors. */
const WORSE = { factor: 1.2, standardErrors: 3 };
/** The smallest Unix time that is taken for one: 1973 in seconds. */
const MIN_EPOCH = 1e8;
const MAX_MISSING_SHARE = 0.1;
/** Each column that is probed costs two fits. */
const MAX_PROBES = 2;

const isSorted = (values: Float64Array, sign: 1 | -1): boolean =>
  values.every((value, row) => !(sign * (value - values[row - 1]) < 0));

/** A date is a time wherever its rows stand. A plain number must be sorted or be a Unix time, as `year` may be a car's. */
function holdsTimes(frame: Frame, name: string): boolean {
  const column = frame.column(name);
  if (column.kind !== 'numbers') return false;
  const times = column.values.filter((time) => !Number.isNaN(time));
  if (times.length < Math.max(MIN_ROWS, (1 - MAX_MISSING_SHARE) * frame.rowCount)) return false;
  return (
    isTemporal(column.type) || isSorted(times, 1) || isSorted(times, -1) || times.every((time) => time > MIN_EPOCH)
  );
}

function sampleRows(times: Float64Array): Int32Array {
  const rows = rowsWhere(times.length, (row) => !Number.isNaN(times[row]));
  const { runs, runLength } = SAMPLE;
  if (rows.length <= runs * runLength) return rows;
  if (!isSorted(gatherNumbers(times, rows), 1)) rows.sort((a, b) => times[a] - times[b]);
  const starts = evenlySpaced(rows.length, runs);
  return allRows(runs * runLength).map((at) => rows[starts[Math.floor(at / runLength)] + (at % runLength)]);
}

/** The absolute error or the Brier score of each row. Both are less swayed by one outlier than RMSE or log loss. */
function rowLosses({ values: truth }: Target, { values, probabilities }: Predictions): Float64Array {
  if (!probabilities) return truth.map((value, row) => Math.abs(value - values[row]));
  const width = probabilities.length / truth.length;
  return truth.map((label, row) =>
    probabilities
      .subarray(row * width, (row + 1) * width)
      .reduce((sum, probability, index) => sum + (probability - Number(index === label)) ** 2, 0),
  );
}

interface Validation {
  metrics: Metrics;
  loss: number;
  /** The squared standard error of `loss`. */
  variance: number;
}

function validate(
  examples: Examples,
  rule: SplitRule | undefined,
  spec: PipelineSpec,
  context: FitContext,
): Validation | undefined {
  const [{ fit, held }] = splitRows(stratified(examples.frame.rowCount), rule, { share: HELD_SHARE }, context.seed);
  if (Math.min(fit.length, held.length) < HELD_SHARE * MIN_ROWS) return undefined;
  const { frame, target } = takeExamples(examples, held);
  const predictions = predict(fitPipeline(takeExamples(examples, fit), spec, context), frame, context.compute);
  const losses = rowLosses(target, predictions);
  const loss = losses.reduce((sum, value) => sum + value) / losses.length;
  const variance = losses.reduce((sum, value) => sum + (value - loss) ** 2, 0) / losses.length ** 2;
  return { metrics: measure(target, predictions), loss, variance };
}

function probe(training: Examples, name: string, spec: PipelineSpec, context: FitContext): Metrics[] | undefined {
  const times = training.frame.numbers(name);
  const rows = sampleRows(times);
  const [sample, keys] = [takeExamples(training, rows), gatherNumbers(times, rows)];
  if (new Set(keys).size < MIN_TIMES) return undefined;
  const later = validate(sample, { kind: 'time', keys }, spec, context);
  const shuffled = later && validate(sample, sample.splitRule, spec, context);
  if (!later || !shuffled) return undefined;
  const noise = Math.sqrt(later.variance + shuffled.variance);
  const isWorse =
    later.loss > WORSE.factor * shuffled.loss && later.loss - shuffled.loss > WORSE.standardErrors * noise;
  return isWorse ? [shuffled.metrics, later.metrics] : undefined;
}

const probedColumns = (frame: Frame, timeColumns: readonly string[]): string[] =>
  timeColumns.filter((column) => holdsTimes(frame, column)).slice(0, MAX_PROBES);

/** The most rows that `timeOrderWarnings` fits, summed over its fits. */
export function probedRowCount(frame: Frame, timeColumns: readonly string[]): number {
  const fitRows = (1 - HELD_SHARE) * Math.min(frame.rowCount, SAMPLE.runs * SAMPLE.runLength);
  return 2 * fitRows * probedColumns(frame, timeColumns).length;
}

/** Fits the pipeline twice on a sample, holding out random rows and then the latest, and warns if the latest go much worse. */
export function timeOrderWarnings(
  training: Examples,
  { timeColumns, metric }: { timeColumns: readonly string[]; metric: MetricName },
  spec: PipelineSpec,
  context: FitContext,
): Warning[] {
  for (const name of probedColumns(training.frame, timeColumns)) {
    const found = unlessRefused(() => probe(training, name, spec, { ...context, onProgress: () => undefined }));
    if (!found) continue;
    const shown = [metric, 'logLoss' as const, 'mae' as const].find((name) => found.every((each) => name in each));
    const [shuffled, later] = found.map((metrics) => Number(metrics[shown ?? metric]?.toPrecision(3)));
    const message = `The rows were split at random, but their order in ${quote(name)} matters: in a trial fit, ${shown} was ${shuffled} on random rows and ${later} on the latest. If the model will predict later rows, set split.orderBy to ${quote(name)}.`;
    return [{ code: 'time_ordered', message }];
  }
  return [];
}
