// Split conformal prediction with normalised residuals (Papadopoulos, Gammerman and Vovk, 2008). A small model predicts the
// size of a row's error, and the quantiles of the errors in units of that give the intervals.
import { allRows, evenlySpaced, gatherNumbers, rowsWhere, type ColumnSchema, type Frame } from '../../data/frame.js';
import type { FitContext } from '../../estimators/estimator.js';
import { FILE_LEVEL, LEVELS } from '../../onnx/intervals.js';
import { stratified } from '../../splits/split.js';
import { splitRows } from '../../splits/splitter.js';
import { takeExamples, type Examples } from '../../pipeline/examples.js';
import type { PipelineSpec } from '../../pipeline/pipeline-spec.js';
import { fitPipeline } from '../../pipeline/pipeline.js';
import type { Predictor, Spread } from '../../pipeline/predictor.js';

export const MAX_CALIBRATION_ROWS = 20_000;
/** With fewer rows than this, the sizes of errors cannot be told apart. */
const MIN_MODELLED_ROWS = 100;
const FOLDS = 3;
const MAX_COLUMNS = 8;
const MAX_CATEGORIES = 255;
/** Larger errors than this quantile are lowered to it for the model, so that one outlier does not set a region's width. */
const CLIPPED_FROM = 0.99;
/** The model's estimates are noisy, so the spread is a power of them. A power of 0 gives every row the same width. */
const POWERS = [0, 0.25, 0.5, 0.75, 1];
const SPREAD_MODEL = { lossType: 'poisson', maxIter: 30, stepSize: 0.15, maxDepth: 3, regLambda: 10, leafBits: 8 };

/** Rows with the predictions of a model that had not fitted them. */
export interface HeldOut extends Examples {
  predictions: Float64Array;
}

const meanOf = (values: Float64Array): number => values.reduce((sum, value) => sum + value / values.length, 0);

/** The conformal quantile of ascending scores. It is undefined if the level needs more of them. */
const scoreAt = (sorted: Float64Array, level: number): number | undefined =>
  sorted.at(Math.ceil((sorted.length + 1) * level - 1e-9) - 1);

/** The most important raw columns that trees can take as they are. */
function leadingColumns(predictor: Predictor, frame: Frame): ColumnSchema[] {
  const { numbers, strings } = predictor.contract.signature;
  const isFew = (name: string): boolean => frame.strings(name).dictionary.length <= MAX_CATEGORIES;
  const categories = strings.filter(({ name, type, lowercase }) => type === 'category' && !lowercase && isFew(name));
  const shares = new Map(predictor.explain().importances);
  return [...numbers, ...categories]
    .sort((a, b) => (shares.get(b.name) ?? 0) - (shares.get(a.name) ?? 0))
    .slice(0, MAX_COLUMNS)
    .map(({ name, type }) => ({ name, type }));
}

/** The model of the errors also sees the prediction. It goes by the target's name, which no feature has. */
const withPredictions = (frame: Frame, name: string, values: Float64Array): Frame =>
  frame.with({ kind: 'numbers', name, type: 'number', values });

function constantSpread(typical: number): Spread {
  return {
    predict: (_, predictions) => new Float64Array(predictions.length).fill(typical),
    addToGraph: (graph, _, predictions) =>
      graph.op('Expand', [graph.scalar(typical), graph.op('Shape', [predictions])]),
  };
}

/** Returns the spread, and its values for the rows from fits that left them out. It returns nothing if one width for all is as narrow. */
function fitSpread(predictor: Predictor, held: HeldOut, errors: Float64Array, context: FitContext) {
  const { name } = held.target;
  const { length } = errors;
  const largest = scoreAt(errors.toSorted(), CLIPPED_FROM);
  if (length < MIN_MODELLED_ROWS || !largest) return undefined;
  const typical = meanOf(errors);
  const values = errors.map((error) => Math.min(error, largest) / typical);
  const frame = withPredictions(held.frame, name, held.predictions);
  const examples = { frame, target: { ...held.target, values, weights: undefined } };
  const spec: PipelineSpec = {
    derived: [],
    groups: [{ columns: [{ name, type: 'number' }, ...leadingColumns(predictor, held.frame)], stages: [] }],
    stages: [],
    estimator: { type: 'GBTRegressor', params: { ...SPREAD_MODEL, minInstancesPerNode: Math.ceil(Math.sqrt(length)) } },
    hasOwnStages: false,
  };
  const sizes = new Float64Array(length);
  for (const { fit, held: rows } of splitRows(stratified(length), undefined, { folds: FOLDS }, context.seed)) {
    const model = fitPipeline(takeExamples(examples, fit), spec, context);
    model.predict(frame.take(rows), context.compute).forEach((size, at) => (sizes[rows[at]] = size));
  }
  const widths = POWERS.map((power) => {
    const spreads = sizes.map((size) => size ** power);
    const scores = errors.map((error, row) => error / spreads[row]).sort();
    return meanOf(spreads) * (scoreAt(scores, FILE_LEVEL) ?? Infinity);
  });
  const power = POWERS[widths.indexOf(Math.min(...widths))];
  if (!power) return undefined;
  const model = fitPipeline(examples, spec, context);
  const spreadOf = (size: number): number => typical * size ** power;
  const spread: Spread = {
    predict: (rows, predictions, compute) =>
      model.predict(withPredictions(rows, name, predictions), compute).map(spreadOf),
    addToGraph(graph, inputs, predictions) {
      inputs.numbers.add(name, predictions);
      return graph.op('Mul', [
        graph.op('Pow', [model.addToGraph(graph, inputs), graph.scalar(power)]),
        graph.scalar(typical),
      ]);
    },
  };
  return { spread, spreads: sizes.map(spreadOf) };
}

function usableRows(held: HeldOut): HeldOut {
  const finite = rowsWhere(held.frame.rowCount, (row) =>
    Number.isFinite(held.predictions[row] - held.target.values[row]),
  );
  const rows = evenlySpaced(finite.length, MAX_CALIBRATION_ROWS).map((at) => finite[at]);
  return { ...takeExamples(held, rows), predictions: gatherNumbers(held.predictions, rows) };
}

/**
 * Gives a regression model its intervals, unless there are too few rows for the file's level. `isNonNegative` tells that no
 * training target was below 0. Without `adapts`, all rows get the same width, which costs nothing to serve.
 */
export function withIntervals(
  predictor: Predictor,
  given: HeldOut,
  { isNonNegative, adapts }: { isNonNegative: boolean; adapts: boolean },
  context: FitContext,
): Predictor {
  const held = usableRows(given);
  const errors = held.predictions.map((prediction, row) => Math.abs(prediction - held.target.values[row]));
  if (scoreAt(errors, FILE_LEVEL) === undefined) return predictor;
  const typical = meanOf(errors) || 1;
  const { spread = constantSpread(typical), spreads } = (adapts && fitSpread(predictor, held, errors, context)) || {};
  const scores = errors.map((error, row) => error / (spreads?.[row] ?? typical)).sort();
  const factors = Array.from(allRows(LEVELS.highest - LEVELS.lowest + 1), (at) =>
    scoreAt(scores, (LEVELS.lowest + at) / 100),
  )
    .filter((factor) => factor !== undefined)
    // The margin keeps the factor that is rounded to 4 digits above the score.
    .map((factor) => Number((1.0005 * factor).toPrecision(4)));
  const intervals = { calibrationRows: errors.length, factors, isNonNegative };
  return { ...predictor, contract: { ...predictor.contract, intervals }, spread };
}
