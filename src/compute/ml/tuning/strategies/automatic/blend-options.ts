import { evenlySpaced, gatherNumbers } from '../../../data/frame.js';
import { classesOf, type TaskKind } from '../../../data/task.js';
import { withUnitMean } from '../../../data/weights.js';
import { toLogs } from '../../../pipeline/blend.js';
import type { Examples } from '../../../pipeline/examples.js';
import { foldsOf, heldRowsOf } from '../../partition.js';
import type { FinishedTrial, WeighingInput } from '../../search-strategy.js';
import { adjustmentOf, TARGET_MIN } from '../../trials.js';
import type { BlendOption, BlendProblem } from './blending.js';
import { extrapolates } from './families/portfolio.js';
import { selectionMetricOf, type SelectionMetric } from './selection-metric.js';

/** A line is no trend to prefer if it falls below the target's floor on more than this share of the validation rows. */
const MAX_FLOORED = 0.05;
/** More validation rows than this would change the weights little. */
const MAX_BLENDED_ROWS = 30_000;

export interface Finalist extends FinishedTrial {
  /** The out-of-fold predictions. All finalists had the same effort, so theirs cover the same rows. */
  outOfFold: Float64Array;
}

export interface Option extends BlendOption {
  finalist: Finalist;
  /** The out-of-fold predictions as they are blended: with the scale and the floor, or as logs. */
  predictions: Float64Array;
  scale: number;
}

export interface BlendOptions {
  metric: SelectionMetric;
  /** The validation rows, in the order of the options' predictions. */
  held: Examples;
  problem: BlendProblem;
  options: Option[];
}

function isStraightLine({ trial, outOfFold }: Finalist, task: TaskKind): boolean {
  if (!extrapolates(task, trial.candidate)) return false;
  const floored = TARGET_MIN in trial.params ? outOfFold.filter((value) => value < 0).length : 0;
  return floored <= MAX_FLOORED * outOfFold.length;
}

/** Reads the finalists' out-of-fold predictions, and brings them into the form in which they are blended. */
export async function blendOptionsOf(input: WeighingInput): Promise<BlendOptions> {
  const { experiment, rows, finalists, readOutOfFold, cache } = input;
  const { task } = rows.training.target;
  const metric = selectionMetricOf(experiment.metric, task);
  const held = heldRowsOf(rows.training, foldsOf(rows.training, experiment, finalists[0].trial.effort, cache));
  const { target } = held;
  const truth = metric === 'rmsle' ? toLogs(target.values) : target.values;
  const blendedRows = evenlySpaced(truth.length, MAX_BLENDED_ROWS);
  const classCount = classesOf(task).length;
  const optionOf = (finalist: Finalist): Option => {
    const { scale, adjust } = adjustmentOf(experiment, finalist.trial, target, finalist.outOfFold);
    const predictions = metric === 'rmsle' ? toLogs(finalist.outOfFold) : adjust(finalist.outOfFold);
    const outcomes = new Float64Array(blendedRows).map((row) =>
      classCount > 0 ? predictions[row * classCount + truth[row]] : predictions[row] - truth[row],
    );
    const size = finalist.cost?.size ?? 0;
    return { finalist, predictions, scale, outcomes, size, isLine: isStraightLine(finalist, task.kind) };
  };
  const problem: BlendProblem = {
    // The areas under curves are too rough for weights, which would follow their noise.
    loss: classCount > 0 ? 'logLoss' : metric === 'mae' ? 'mae' : 'rmse',
    rowWeights: target.weights && withUnitMean(gatherNumbers(target.weights, blendedRows)),
  };
  const options = finalists.map(async (finalist) =>
    optionOf({ ...finalist, outOfFold: await readOutOfFold(finalist) }),
  );
  return { metric, held, problem, options: await Promise.all(options) };
}
