import type { z } from 'zod';
import { estimatorNamed, stageNamed } from '../catalog.js';
import { TrainingError } from '../data/errors.js';
import type { Component, Params, PipelineSpec } from '../pipeline/pipeline-spec.js';
import { encodeAutomatically } from '../spec/automatic-encoding.js';
import type { Experiment } from '../spec/experiment.js';
import { roleColumn, type ChosenCandidate } from '../spec/feature-choice.js';
import { checkAssembledStages, checkGroup } from '../spec/stage-flow.js';
import { quote } from '../../../shared/messages.js';

/** The parameter by which the automatic mode sets a trial's `targetTransform`. */
export const TARGET_TRANSFORM = 'target.transform';

/** How much of the validation a trial gets. By default all of it, for as long as that takes. */
export interface Effort {
  /** Trials are compared only within a rung of successive halving. The default is 0. */
  rung?: number;
  folds?: number;
  maxRows?: number;
  /** Counted as the job's time budget is. */
  untilSeconds?: number;
  /** Counted from the trial's start. */
  maxSeconds?: number;
}

/** One setting of one candidate. */
export interface Trial {
  candidate: number;
  estimator: string;
  /** Every parameter of the estimator, and as `PCA.k` those of stages that the grid sets. */
  params: Params;
  effort?: Effort;
}

export const ownStages = ({ groups, stages }: ChosenCandidate): Component[] => [
  ...groups.flatMap((group) => group.stages),
  ...stages,
];

/** The entries of `params` that are for the stages of one type, or without a type for the estimator. */
function paramsFor(params: Params, type?: string): Params {
  const prefix = type === undefined ? '' : `${type}.`;
  const entries = Object.entries(params).filter(([name]) => (prefix ? name.startsWith(prefix) : !name.includes('.')));
  return Object.fromEntries(entries.map(([name, value]) => [name.slice(prefix.length), value]));
}

function parseSetting(schema: z.ZodObject, params: Params, field: string): Params {
  const parsed = schema.safeParse(params);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  const name = path.at(0)?.toString();
  if (name !== undefined && !Object.hasOwn(params, name)) {
    throw new TrainingError(
      'invalid_parameter',
      `${field.split('.').at(-2)} needs the parameter ${name}, in its params or in a grid.`,
    );
  }
  const place = name === undefined ? `${field.slice(0, -1)}:` : `${field}${name}: ${quote(params[name])} is not valid.`;
  throw new TrainingError('invalid_parameter', `${place} ${message}`);
}

/** The candidate's stages with a trial's values in them. Throws for a value or an order that cannot work. */
function stagesOf(candidate: ChosenCandidate, trial: Trial): Pick<PipelineSpec, 'groups' | 'stages'> {
  const set = ({ type, params }: Component): Component => {
    const field = `candidates[${trial.candidate}].grid.${type}.`;
    return {
      type,
      params: parseSetting(stageNamed(type).params, { ...params, ...paramsFor(trial.params, type) }, field),
    };
  };
  const groups = candidate.groups.map((group) => ({ ...group, stages: group.stages.map(set) }));
  groups.forEach(checkGroup);
  checkAssembledStages(candidate.stages);
  return { groups, stages: candidate.stages.map(set) };
}

/** A candidate with a setting of its grid. Throws for one that cannot work. */
export function trialOf({ candidates }: Experiment, index: number, setting: Params = {}): Trial {
  const { estimator } = candidates[index];
  const own = parseSetting(
    estimatorNamed(estimator.type).params,
    { ...estimator.params, ...paramsFor(setting) },
    `candidates[${index}].grid.`,
  );
  const trial = { candidate: index, estimator: estimator.type, params: { ...setting, ...own } };
  stagesOf(candidates[index], trial);
  return trial;
}

export function pipelineSpecOf(experiment: Experiment, trial: Trial): PipelineSpec {
  const { spec, classCount, columns } = experiment;
  const candidate = experiment.candidates[trial.candidate];
  const { groups, stages } = stagesOf(candidate, trial);
  const { encoding } = estimatorNamed(trial.estimator);
  const automatic = encodeAutomatically(candidate.automatic, {
    encoding,
    classCount,
    taken: new Set(columns.map(({ name }) => name)),
  });
  return {
    derived: [...experiment.derived, ...automatic.derived],
    groups: [...automatic.groups, ...groups],
    stages,
    estimator: { type: trial.estimator, params: paramsFor(trial.params) },
    hasOwnStages: ownStages(candidate).length > 0,
    weightCol: roleColumn('weightCol', trial.params.weightCol, experiment),
    offsetCol: roleColumn('offsetCol', trial.params.offsetCol, experiment),
    balance: spec.balance,
    targetTransform: trial.params[TARGET_TRANSFORM] ? 'log1p' : spec.targetTransform,
  };
}
