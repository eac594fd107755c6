import type { z } from 'zod';
import { quote } from '../../../../shared/messages.js';
import { suggest } from '../../../../shared/spelling.js';
import { estimatorNamed } from '../../catalog.js';
import { TrainingError } from '../../data/errors.js';
import type { Frame } from '../../data/frame.js';
import { parameterWithRole } from '../../estimators/parameter-roles.js';
import { cyclesOf } from '../../spec/trial-encoding.js';
import { withDistances } from '../../spec/distances.js';
import { findColumn } from '../../spec/column-choice.js';
import type { Experiment } from '../../spec/experiment.js';
import {
  blendIn,
  givenCandidates,
  type BlendParams,
  type Candidate,
  type TrainSpec,
} from '../../spec/training-spec.js';
import { givenChoice } from '../final-model/model-spec.js';
import type { ModelChoice } from '../model-choice.js';
import type { ChoiceInput, NextStep, SearchOutline, SearchStrategy } from '../search-strategy.js';

/** The name of the estimator's decision threshold, if the params move it from its default. */
function movedThreshold({ type, params }: Candidate['estimator']): string | undefined {
  const definition = estimatorNamed(type);
  const name = parameterWithRole(definition, 'decisionThreshold');
  if (name === undefined || params[name] === undefined) return undefined;
  return params[name] === (definition.params.shape[name] as z.ZodType).parse(undefined) ? undefined : name;
}

function checkBlend(blend: BlendParams, { task, outputCount, validation, columns }: Experiment): void {
  const refuse = (field: string, reason: string): never => {
    throw new TrainingError('invalid_parameter', `estimator.params.${field}: ${reason}`);
  };
  const [forRegression, forClasses] = ['This is for regression. Leave it out.', 'This is for classes. Leave it out.'];
  if (blend.inLogs && task !== 'regression') refuse('inLogs', forRegression);
  if (blend.temperature !== undefined && task === 'regression') refuse('temperature', forClasses);
  if (blend.threshold !== undefined && outputCount !== 2) refuse('threshold', 'This is for two classes. Leave it out.');
  const folds = validation.trainRatio ? 1 : validation.folds;
  const cycles = columns.flatMap(cyclesOf).map(({ name }) => name);
  blend.members.forEach((member, at) => {
    if ((member.foldModels ?? 0) > folds)
      refuse(`members[${at}].foldModels`, `The blend's validation has only ${folds}. Lower it, or set more folds.`);
    for (const field of ['targetTransform', 'targetScale', 'targetMin'] as const)
      if (member[field] !== undefined && task !== 'regression') refuse(`members[${at}].${field}`, forRegression);
    for (const field of ['categories', 'omitted'] as const)
      for (const name of member.encoding?.[field] ?? [])
        findColumn(`estimator.params.members[${at}].encoding.${field}`, name, columns);
    for (const name of member.encoding?.cycles ?? [])
      if (!cycles.includes(name))
        refuse(`members[${at}].encoding.cycles`, `No date has the cycle ${quote(name)}. ${suggest(name, cycles)}`);
    const threshold = movedThreshold(member.estimator);
    if (threshold)
      refuse(`members[${at}].estimator.params.${threshold}`, "A member does not decide. Set the blend's threshold.");
  });
}

/** A `train` job searches nothing. Its spec names the model: one estimator, or a blend. */
export class GivenModel implements SearchStrategy {
  /** A blend's fold models have the automatic mode's folds. */
  readonly defaultFolds = 5;
  readonly tunesThreshold = false;
  readonly keepsOutOfFold = false;
  readonly budgetSeconds = undefined;

  constructor(private readonly spec: TrainSpec) {}

  candidates(): Candidate[] {
    return givenCandidates(this.spec);
  }

  sampleRows(): number | undefined {
    return blendIn(this.spec)?.sampleRows;
  }

  outline(experiment: Experiment): SearchOutline {
    const blend = blendIn(this.spec);
    if (blend) checkBlend(blend, experiment);
    const { members } = givenChoice(experiment);
    const fits = members.reduce((sum, { foldModels = 1 }) => sum + foldModels, 0);
    return { firstTrials: members.map(({ trial }) => trial), totalTrials: fits };
  }

  nextStep(): Promise<NextStep> {
    return Promise.resolve({ finalists: [] });
  }

  addFeatures(experiment: Experiment, frame: Frame): Experiment {
    return blendIn(this.spec)?.distances ? withDistances(experiment, frame) : experiment;
  }

  chooseModel({ experiment }: ChoiceInput): Promise<ModelChoice> {
    return Promise.resolve(givenChoice(experiment));
  }
}
