import { TrainingError } from '../../data/errors.js';
import type { Frame } from '../../data/frame.js';
import { withDistances } from '../../spec/distances.js';
import { matchColumns } from '../../spec/column-choice.js';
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

function checkBlend(blend: BlendParams, { task, outputCount, validation, columns }: Experiment): void {
  const refuse = (field: string, reason: string): never => {
    throw new TrainingError('invalid_parameter', `estimator.params.${field}: ${reason}`);
  };
  const [forRegression, forClasses] = ['This is for regression. Leave it out.', 'This is for classes. Leave it out.'];
  if (blend.inLogs && task !== 'regression') refuse('inLogs', forRegression);
  if (blend.temperature !== undefined && task === 'regression') refuse('temperature', forClasses);
  if (blend.threshold !== undefined && outputCount !== 2) refuse('threshold', 'This is for two classes. Leave it out.');
  const folds = validation.trainRatio ? 1 : validation.folds;
  blend.members.forEach((member, at) => {
    if ((member.foldModels ?? 0) > folds)
      refuse(`members[${at}].foldModels`, `The blend's validation has only ${folds}. Lower it, or set more folds.`);
    for (const field of ['targetTransform', 'targetScale', 'targetMin'] as const)
      if (member[field] !== undefined && task !== 'regression') refuse(`members[${at}].${field}`, forRegression);
    for (const field of ['categories', 'omitted'] as const)
      matchColumns(`estimator.params.members[${at}].encoding.${field}`, member.encoding?.[field] ?? [], columns);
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
