import { evenlySpaced, gatherNumbers } from '../../../data/frame.js';
import { classesOf, type TaskKind } from '../../../data/task.js';
import { withUnitMean } from '../../../data/weights.js';
import { measure } from '../../../evaluation/evaluation.js';
import { tempered, toLogs } from '../../../pipeline/blend.js';
import { decide, DEFAULT_THRESHOLD } from '../../../pipeline/predictor.js';
import type { Target } from '../../../pipeline/target.js';
import { outOfFoldTarget } from '../../cross-validation.js';
import type { Member, ModelChoice } from '../../model-choice.js';
import { foldsOf, measuredRowCount } from '../../partition.js';
import type { ChoiceInput, FinishedTrial } from '../../search-strategy.js';
import { isWithin, type ServingCost } from '../../serving-cost.js';
import { tuneThreshold } from '../../threshold.js';
import { adjustmentOf, TARGET_MIN, TARGET_SCALE, TARGET_TRANSFORM } from '../../trials.js';
import { chooseWeights, weightedSum, type BlendOption, type BlendProblem } from './blending.js';
import { fitTemperature } from './calibration.js';
import { fitsRoom, formsOf, placeMembers, servingCostOf, type Form, type Room } from './member-forms.js';
import { extrapolates } from './families/portfolio.js';
import { lossIn, selectionMetricOf, type SelectionMetric } from './selection-metric.js';
import { mayCrossZero } from './zero-crossing.js';

export interface Finalist extends FinishedTrial {
  /** The out-of-fold predictions. All finalists had the same effort, so theirs cover the same rows. */
  outOfFold: Float64Array;
}

interface Option extends BlendOption {
  finalist: Finalist;
  /** The out-of-fold predictions as they are blended: with the scale and the floor, or as logs. */
  predictions: Float64Array;
  scale: number;
}

interface Placed {
  option: Option;
  form: Form;
  weight: number;
}

/** A line is no trend to prefer if it falls below the target's floor on more than this share of the validation rows. */
const MAX_FLOORED = 0.05;
/** More validation rows than this would change the weights little. */
const MAX_BLENDED_ROWS = 30_000;
/** A tighter choice aims this far below a limit that was missed, so that one retry usually does. */
const TIGHTER = 0.9;
const UNBOUNDED: ServingCost = { bytes: Infinity, rowMicroseconds: Infinity };

function isStraightLine({ trial, outOfFold }: Finalist, task: TaskKind): boolean {
  if (!extrapolates(task, trial.candidate)) return false;
  const floored = TARGET_MIN in trial.params ? outOfFold.filter((value) => value < 0).length : 0;
  return floored <= MAX_FLOORED * outOfFold.length;
}

/** Chooses the blend's members and their forms, the temperature and the threshold, from out-of-fold predictions. */
export class FinalChoice {
  private readonly metric: SelectionMetric;
  private readonly target: Target;
  private readonly problem: BlendProblem;
  private readonly options: Option[];

  /** `secondsLeft` gives the time in which the members must be finished. */
  constructor(
    private readonly input: ChoiceInput,
    finalists: readonly Finalist[],
    private readonly limits: ServingCost,
    private readonly secondsLeft: () => number,
  ) {
    const { experiment, rows, cache } = input;
    const { task } = rows.training.target;
    const metric = (this.metric = selectionMetricOf(experiment.metric, task));
    const target = (this.target = outOfFoldTarget(
      foldsOf(rows.training, experiment, finalists[0].trial.effort, cache),
    ));
    const truth = metric === 'rmsle' ? toLogs(target.values) : target.values;
    const blendedRows = evenlySpaced(truth.length, MAX_BLENDED_ROWS);
    const classCount = classesOf(task).length;
    this.problem = {
      // The areas under curves are too rough for weights, which would follow their noise.
      loss: classCount > 0 ? 'logLoss' : metric === 'mae' ? 'mae' : 'rmse',
      rowWeights: target.weights && withUnitMean(gatherNumbers(target.weights, blendedRows)),
    };
    this.options = finalists.map((finalist) => {
      const { scale, adjust } = adjustmentOf(experiment, finalist.trial, target, finalist.outOfFold);
      const predictions = metric === 'rmsle' ? toLogs(finalist.outOfFold) : adjust(finalist.outOfFold);
      const outcomes = Float64Array.from(blendedRows, (row) =>
        classCount > 0 ? predictions[row * classCount + truth[row]] : predictions[row] - truth[row],
      );
      const size = finalist.cost?.size ?? 0;
      return { finalist, predictions, scale, outcomes, size, isLine: isStraightLine(finalist, task.kind) };
    });
  }

  choose(): ModelChoice {
    const unbounded = this.place(UNBOUNDED);
    const isFree = isWithin(servingCostOf(unbounded.map(({ form }) => form)), this.limits);
    return this.choiceOf(isFree ? unbounded : this.place(this.limits), unbounded, this.limits);
  }

  /** `planned` bounds the estimated cost. It falls below the limits when a file has shown the estimates to be low. */
  private choiceOf(placed: Placed[], unbounded: Placed[], planned: ServingCost): ModelChoice {
    const { metric, limits } = this;
    const validated = this.validate(placed);
    const hasAllMembers = unbounded.every(({ option }) => placed.some((other) => other.option === option));
    const [bounded, free] = [validated, hasAllMembers ? validated : this.validate(unbounded)].map(({ validation }) =>
      lossIn(validation, metric),
    );
    const estimated = servingCostOf(placed.map(({ form }) => form));
    const tighten = (measured: ServingCost): ModelChoice | undefined => {
      const [bytes, rowMicroseconds] = (['bytes', 'rowMicroseconds'] as const).map((kind) =>
        measured[kind] > limits[kind]
          ? TIGHTER * Math.min(planned[kind], (estimated[kind] * limits[kind]) / measured[kind])
          : planned[kind],
      );
      const tighter = this.place({ bytes, rowMicroseconds });
      const cost = servingCostOf(tighter.map(({ form }) => form));
      const isCheaper = excessOf(cost, { bytes, rowMicroseconds }) < excessOf(estimated, { bytes, rowMicroseconds });
      return isCheaper ? this.choiceOf(tighter, unbounded, { bytes, rowMicroseconds }) : undefined;
    };
    return {
      members: placed.map((member) => this.memberOf(member)),
      inLogs: metric === 'rmsle',
      ...validated,
      bounds: { limits, tighten, ...(!hasAllMembers && { loss: { metric, bounded, unbounded: free } }) },
    };
  }

  /** Blends the options that have room, gives the members their forms, and blends again if some found none. */
  private place(bounds: ServingCost): Placed[] {
    const { experiment, rows, missingFits } = this.input;
    const sizes = { rowCount: rows.training.frame.rowCount, testRows: measuredRowCount(rows) };
    const room: Room = { ...bounds, seconds: this.secondsLeft() };
    const entries = this.options.map((option) => ({
      option,
      forms: formsOf(option.finalist, { experiment, missingFits, ...sizes }),
    }));
    const weighed = <Entry extends { option: Option }>(among: Entry[]) => {
      const weights = chooseWeights(
        this.problem,
        among.map(({ option }) => option),
      );
      return among
        .map((entry, at) => ({ ...entry, weight: weights[at] }))
        .filter(({ weight }) => weight > 0)
        .sort((a, b) => b.weight - a.weight);
    };
    let members = entries.filter(({ forms }) => forms.some((form) => fitsRoom([form], room)));
    if (members.length === 0) return [{ ...lastResort(entries, room), weight: 1 }];
    for (;;) {
      const chosen = weighed(members);
      const forms = placeMembers(
        chosen.map((member) => member.forms),
        room,
      );
      const placed = chosen.flatMap((member, at) => (forms[at] ? [{ ...member, form: forms[at] }] : []));
      if (placed.length === chosen.length) return placed;
      members = placed;
    }
  }

  private validate(placed: readonly Placed[]) {
    const { target, metric } = this;
    const { experiment } = this.input;
    const blended = weightedSum(
      placed.map(({ option }) => option.predictions),
      placed.map(({ weight }) => weight),
    );
    const classCount = classesOf(target.task).length;
    // Balancing shifts the probabilities on purpose.
    const temperature = classCount > 0 && !experiment.spec.balance ? fitTemperature(target, blended) : undefined;
    const outputs = temperature ? tempered(blended, classCount, temperature) : blended;
    const threshold = tuneThreshold(target, outputs, experiment.metric);
    const answers = metric === 'rmsle' ? outputs.map(Math.expm1) : outputs;
    const validation = measure(target, decide(answers, target.task, threshold ?? DEFAULT_THRESHOLD));
    return { temperature, threshold, validation };
  }

  private memberOf({ option: { finalist, isLine, scale }, form: { member }, weight }: Placed): Member {
    const { [TARGET_MIN]: min, ...unfloored } = member.trial.params;
    const isLoneLine = weight === 1 && isLine && !(TARGET_TRANSFORM in unfloored) && min !== undefined;
    const params =
      isLoneLine && mayCrossZero(this.input.rows.training.target, this.target, finalist.outOfFold)
        ? unfloored
        : { ...member.trial.params, ...(scale !== 1 && { [TARGET_SCALE]: scale }) };
    return { ...member, weight, trial: { ...member.trial, params } };
  }
}

/** The largest factor by which a cost exceeds its bound. */
const excessOf = (cost: ServingCost, bounds: ServingCost): number =>
  Math.max(cost.bytes / bounds.bytes, cost.rowMicroseconds / bounds.rowMicroseconds);

/** When nothing has room, the bounds come before the time: the best finalist that keeps them is finished the quickest way. */
function lastResort(entries: readonly { option: Option; forms: Form[] }[], room: Room): Omit<Placed, 'weight'> {
  const excess = ({ form }: { form: Form }): number => Math.max(1, excessOf(servingCostOf([form]), room));
  return entries
    .flatMap(({ option, forms }) => forms.toSorted((a, b) => a.seconds - b.seconds).map((form) => ({ option, form })))
    .reduce((best, other) => (excess(other) < excess(best) ? other : best));
}
