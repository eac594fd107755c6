import type { z } from 'zod';
import { estimatorNamed, stageNamed } from '../catalog.js';
import { TrainingError } from '../data/errors.js';
import type { Component, Params, PipelineSpec } from '../pipeline/pipeline-spec.js';
import { floorFactor, retransformationFactor, scaledAndFloored } from '../pipeline/target-transform.js';
import type { Target } from '../pipeline/target.js';
import type { Experiment } from '../spec/experiment.js';
import { roleColumn, type ChosenCandidate } from '../spec/feature-choice.js';
import { checkAssembledStages, checkGroup } from '../spec/stage-flow.js';
import { encodeForTrial, type TrialEncoding } from '../spec/trial-encoding.js';
import { limits, theLimit } from '../../../shared/limits.js';
import { quote } from '../../../shared/messages.js';
import type { TimeLimit } from './budget.js';

/** The parameters by which the automatic mode sets a trial's `targetTransform`, `targetScale` and `targetMin`. */
export const TARGET_TRANSFORM = 'target.transform';
export const TARGET_SCALE = 'target.scale';
export const TARGET_MIN = 'target.min';
export const ENCODING = 'encoding';

/** The parameters by which the automatic mode sets a trial's encoding. */
export const encodingParams = (encoding: TrialEncoding): Params =>
  Object.fromEntries(Object.entries(encoding).map(([name, value]) => [`${ENCODING}.${name}`, value]));

/** Limits a trial's folds, rows and time. By default a trial gets every fold and row, and no time limit. */
export interface Effort extends TimeLimit {
  /** Trials are compared only within a rung of successive halving. The default is 0. */
  rung?: number;
  /** Only this many of the job's folds are fitted. */
  folds?: number;
  /** Each fold's training and validation rows are subsampled to about this many. */
  maxRows?: number;
  /** Whether the fold models may be served. They then stop early on their own validation rows, and stay in the cache. */
  servesFolds?: boolean;
}

/** One candidate with one set of params. */
export interface Trial {
  /** An index into the experiment's candidates. It is stored with the trial. */
  candidate: number;
  estimator: string;
  /** All of the estimator's params, and the stage params that the grid sets, named like `PCA.k`. */
  params: Params;
  effort?: Effort;
}

export function checkTrialCount(count: number): void {
  if (count <= limits.MAX_TRIALS) return;
  throw new TrainingError(
    'grid_too_large',
    `The search has ${count} trials, over ${theLimit('MAX_TRIALS')}. List fewer values, or set a lower search.maxTrials.`,
  );
}

export const ownStages = ({ groups, stages }: ChosenCandidate): Component[] => [
  ...groups.flatMap((group) => group.stages),
  ...stages,
];

/** Picks the params of the stages of one `type`, or the estimator's when no type is given. */
export function paramsFor(params: Params, type?: string): Params {
  const prefix = type === undefined ? '' : `${type}.`;
  const entries = Object.entries(params).filter(([name]) => (prefix ? name.startsWith(prefix) : !name.includes('.')));
  return Object.fromEntries(entries.map(([name, value]) => [name.slice(prefix.length), value]));
}

function parseParams(schema: z.ZodObject, params: Params, field: string): Params {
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

/** Applies a trial's params to the candidate's stages. Throws for an invalid value or order of stages. */
export function stagesOf(candidate: ChosenCandidate, trial: Trial): Pick<PipelineSpec, 'groups' | 'stages'> {
  const set = ({ type, params }: Component): Component => {
    const field = `candidates[${trial.candidate}].grid.${type}.`;
    return {
      type,
      params: parseParams(stageNamed(type).params, { ...params, ...paramsFor(trial.params, type) }, field),
    };
  };
  const groups = candidate.groups.map((group) => ({ ...group, stages: group.stages.map(set) }));
  groups.forEach(checkGroup);
  checkAssembledStages(candidate.stages);
  return { groups, stages: candidate.stages.map(set) };
}

/** Makes a trial from a candidate and params from its space, and fills in the defaults. Throws for invalid params. */
export function trialOf({ candidates }: Experiment, index: number, params: Params = {}): Trial {
  const { estimator } = candidates[index];
  const own = parseParams(
    estimatorNamed(estimator.type).params,
    { ...estimator.params, ...paramsFor(params) },
    `candidates[${index}].grid.`,
  );
  const trial = { candidate: index, estimator: estimator.type, params: { ...params, ...own } };
  stagesOf(candidates[index], trial);
  return trial;
}

export function pipelineSpecOf(experiment: Experiment, trial: Trial): PipelineSpec {
  const { spec, outputCount, columns, directions } = experiment;
  const candidate = experiment.candidates[trial.candidate];
  const { groups, stages } = stagesOf(candidate, trial);
  const estimator = { type: trial.estimator, params: paramsFor(trial.params) };
  const { encoding } = estimatorNamed(trial.estimator);
  const constrained = candidate.automatic.filter(({ name }) => directions?.some(([column]) => column === name));
  const free = candidate.automatic.filter((column) => !constrained.includes(column));
  const automatic = encodeForTrial(free, paramsFor(trial.params, ENCODING), {
    encoding,
    outputCount,
    taken: new Set(columns.map(({ name }) => name)),
  });
  return {
    derived: [...experiment.derived, ...automatic.derived],
    groups: [...automatic.groups, ...groups, ...(constrained.length > 0 ? [{ columns: constrained, stages: [] }] : [])],
    directions,
    stages,
    estimator,
    hasOwnStages: ownStages(candidate).length > 0,
    weightCol: roleColumn('weightCol', estimator, experiment),
    offsetCol: roleColumn('offsetCol', estimator, experiment),
    balance: spec.balance,
    targetTransform: trial.params[TARGET_TRANSFORM] ? 'log1p' : spec.targetTransform,
    targetScale: trial.params[TARGET_SCALE] as number | undefined,
    targetMin: trial.params[TARGET_MIN] as number | undefined,
  };
}

/**
 * Finds the `targetScale` that a trial's unadjusted out-of-fold predictions call for, and the function that applies it and
 * the trial's `targetMin`. The scale is 1 unless the metric aims at the mean and the job left the target's scale open.
 */
export function adjustmentOf(
  { spec, metric }: Experiment,
  { params }: Trial,
  target: Target,
  outOfFold: Float64Array,
): { scale: number; adjust: (predictions: Float64Array) => Float64Array } {
  const min = params[TARGET_MIN] as number | undefined;
  if (min === undefined) return { scale: 1, adjust: (predictions) => predictions };
  const aimsAtMean = metric !== 'mae' && metric !== 'rmsle' && spec.targetTransform === undefined;
  const factorOf = params[TARGET_TRANSFORM] ? retransformationFactor : floorFactor;
  const scale = aimsAtMean ? factorOf(target, outOfFold) : 1;
  return { scale, adjust: (predictions) => scaledAndFloored(predictions, scale, min) };
}
