import type { z } from 'zod';
import { estimatorNamed, stageNamed } from '../catalog.js';
import { TrainingError } from '../errors.js';
import type { Component, Params, PipelineSpec } from '../pipeline/pipeline-spec.js';
import { encodeAutomatically } from '../spec/automatic-encoding.js';
import type { Experiment } from '../spec/experiment.js';
import { roleColumn, type ChosenCandidate } from '../spec/feature-choice.js';
import { checkAssembledStages, checkGroup } from '../spec/stage-flow.js';
import { MAX_TRIALS } from '../spec/training-spec.js';
import { quote, suggest } from '../spelling.js';

/** One setting of one candidate. */
export interface Trial {
  candidate: number;
  estimator: string;
  /** Every parameter of the estimator, and as `PCA.k` those of stages that the grid sets. */
  params: Params;
}

const ownStages = ({ groups, stages }: ChosenCandidate): Component[] => [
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

function checkGridNames(candidate: ChosenCandidate, field: string): void {
  const { type } = candidate.estimator;
  const stageNames = ownStages(candidate).flatMap((stage) =>
    Object.keys(stageNamed(stage.type).params.shape).map((name) => `${stage.type}.${name}`),
  );
  const valid = [...Object.keys(estimatorNamed(type).params.shape), ...new Set(stageNames)];
  const unknown = Object.keys(candidate.grid).find((name) => !valid.includes(name));
  if (unknown === undefined) return;
  const owner = unknown.includes('.') ? "the candidate's stages have" : `${type} has`;
  throw new TrainingError(
    'unknown_parameter',
    `${field}: ${owner} no parameter ${quote(unknown)}. ${suggest(unknown, valid)}`,
  );
}

function expand(candidate: ChosenCandidate, index: number): Trial[] {
  const { estimator, grid } = candidate;
  const field = `candidates[${index}].grid`;
  checkGridNames(candidate, field);
  const settings = Object.entries(grid).reduce<Params[]>(
    (partial, [name, values]) => partial.flatMap((setting) => values.map((value) => ({ ...setting, [name]: value }))),
    [{}],
  );
  return settings.map((setting) => {
    const own = parseSetting(
      estimatorNamed(estimator.type).params,
      { ...estimator.params, ...paramsFor(setting) },
      `${field}.`,
    );
    const trial = { candidate: index, estimator: estimator.type, params: { ...setting, ...own } };
    stagesOf(candidate, trial);
    return trial;
  });
}

/** Every trial of a search in order, or the one setting of a `train` job. */
export function planTrials({ candidates }: Experiment): Trial[] {
  const count = candidates.reduce(
    (sum, { grid }) => sum + Object.values(grid).reduce((size, values) => size * values.length, 1),
    0,
  );
  if (count > MAX_TRIALS) {
    throw new TrainingError(
      'grid_too_large',
      `The grids have ${count} combinations, over the limit of ${MAX_TRIALS}. List fewer values.`,
    );
  }
  return candidates.flatMap(expand);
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
    targetTransform: spec.targetTransform,
  };
}
