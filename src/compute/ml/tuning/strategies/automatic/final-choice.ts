import { classesOf } from '../../../data/task.js';
import { measure } from '../../../evaluation/evaluation.js';
import { tempered } from '../../../pipeline/blend.js';
import { decide, DEFAULT_THRESHOLD } from '../../../pipeline/predictor.js';
import type { Member, ModelChoice } from '../../model-choice.js';
import { measuredRowCount } from '../../partition.js';
import type { ChoiceInput } from '../../search-strategy.js';
import { isWithin, type ServingCost } from '../../serving-cost.js';
import { tuneThreshold } from '../../threshold.js';
import { TARGET_MIN, TARGET_SCALE, TARGET_TRANSFORM } from '../../trials.js';
import type { BlendOptions, Finalist, Option } from './blend-options.js';
import { chooseWeights, weightedSum } from './blending.js';
import { fitTemperature } from './calibration.js';
import { fitsRoom, formsOf, placeMembers, servingCostOf, type Form, type Room } from './member-forms.js';
import { lossIn } from './selection-metric.js';
import { mayCrossZero } from './zero-crossing.js';

interface Placed {
  option: Option;
  form: Form;
  weight: number;
}

/** A tighter choice aims this far below a limit that was missed, so that one retry usually does. */
const TIGHTER = 0.9;
const UNBOUNDED: ServingCost = { bytes: Infinity, rowMicroseconds: Infinity };

/** Chooses the blend's members and their forms, the temperature and the threshold, from out-of-fold predictions. */
export class FinalChoice {
  /** `secondsLeft` gives the time in which the members must be finished. */
  constructor(
    private readonly input: ChoiceInput,
    private readonly blend: BlendOptions,
    private readonly limits: ServingCost,
    private readonly secondsLeft: () => number,
  ) {}

  choose(): ModelChoice {
    const unbounded = this.place(UNBOUNDED);
    const isFree = isWithin(servingCostOf(unbounded.map(({ form }) => form)), this.limits);
    return this.choiceOf(isFree ? unbounded : this.place(this.limits), unbounded, this.limits);
  }

  /** `planned` bounds the estimated cost. It falls below the limits when a file has shown the estimates to be low. */
  private choiceOf(placed: Placed[], unbounded: Placed[], planned: ServingCost): ModelChoice {
    const [{ metric }, limits] = [this.blend, this.limits];
    const validated = this.validate(placed);
    const isFree = placed === unbounded;
    const models = { bounded: modelCountOf(placed), unbounded: modelCountOf(unbounded) };
    const [bounded, free] = [validated, isFree ? validated : this.validate(unbounded)].map(({ validation }) =>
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
      bounds: { limits, tighten, ...(!isFree && { loss: { metric, bounded, unbounded: free, models } }) },
    };
  }

  /** Blends the options that have room, gives the members their forms, and blends again if some found none. */
  private place(bounds: ServingCost): Placed[] {
    const { experiment, rows, missingFits } = this.input;
    const sizes = { rowCount: rows.training.frame.rowCount, testRows: measuredRowCount(rows) };
    const room: Room = { ...bounds, seconds: this.secondsLeft() };
    const entries = this.blend.options.map((option) => ({
      option,
      forms: formsOf(withScale(option), { experiment, missingFits, ...sizes }),
    }));
    const weighed = <Entry extends { option: Option }>(among: Entry[]) => {
      const weights = chooseWeights(
        this.blend.problem,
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
    const { held, metric } = this.blend;
    const { target } = held;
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
    const heldOut = classCount > 0 ? undefined : { ...held, predictions: answers };
    return { temperature, threshold, validation, heldOut };
  }

  private memberOf({ option: { finalist, isLine }, form: { member }, weight }: Placed): Member {
    const { params: all } = member.trial;
    const unfloored = Object.fromEntries(
      Object.entries(all).filter(([name]) => name !== TARGET_MIN && name !== TARGET_SCALE),
    );
    const isLoneLine = weight === 1 && isLine && !(TARGET_TRANSFORM in unfloored) && TARGET_MIN in all;
    const params =
      isLoneLine && mayCrossZero(this.input.rows.training.target, this.blend.held.target, finalist.outOfFold)
        ? unfloored
        : all;
    return { ...member, weight, trial: { ...member.trial, params } };
  }
}

const withScale = ({ finalist, finalist: { trial }, scale }: Option): Finalist =>
  scale === 1 ? finalist : { ...finalist, trial: { ...trial, params: { ...trial.params, [TARGET_SCALE]: scale } } };

const modelCountOf = (placed: readonly Placed[]): number =>
  placed.reduce((count, { form }) => count + (form.member.foldModels ?? 1), 0);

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
