// A chosen model as the spec of a `train` job, and the reverse.
import type { Params } from '../../pipeline/pipeline-spec.js';
import type { Experiment } from '../../spec/experiment.js';
import { BLEND, blendIn, type BlendMember, type Candidate, type TrainSpec } from '../../spec/training-spec.js';
import type { Member, ModelChoice } from '../model-choice.js';
import {
  ENCODING,
  encodingParams,
  paramsFor,
  TARGET_MIN,
  TARGET_SCALE,
  TARGET_TRANSFORM,
  trialOf,
  type Trial,
} from '../trials.js';

const SEARCH_FIELDS = ['candidates', 'search', 'validation'];
const TARGET_PARAMS = { targetTransform: TARGET_TRANSFORM, targetScale: TARGET_SCALE, targetMin: TARGET_MIN } as const;

const defined = <Fields extends object>(fields: Fields): Fields =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Fields;

/** The model that a `train` job asks for. Throws for invalid params. */
export function givenChoice(experiment: Experiment): ModelChoice {
  const blend = blendIn(experiment.spec);
  if (!blend) return { members: [{ trial: trialOf(experiment, 0), weight: 1 }] };
  const sum = blend.members.reduce((total, { weight }) => total + weight, 0);
  // Weights that add up to 1 but for rounding stay as they are, so a search's model comes back bit for bit.
  const total = Math.abs(sum - 1) < 1e-12 ? 1 : sum;
  const members = blend.members.map((member, at): Member => {
    const { weight, foldModels, maxRows, encoding = {}, targetTransform, targetScale, targetMin } = member;
    const target = { [TARGET_TRANSFORM]: targetTransform, [TARGET_SCALE]: targetScale, [TARGET_MIN]: targetMin };
    const trial = trialOf(experiment, at, defined({ ...encodingParams(encoding), ...target }));
    return { trial, weight: weight / total, foldModels, maxRows };
  });
  const { inLogs, temperature, threshold } = blend;
  return { members: members.sort((a, b) => b.weight - a.weight), inLogs, temperature, threshold };
}

type Pipeline = Pick<BlendMember, 'estimator' | 'features' | 'stages'>;

/** The candidate with the trial's params written into its estimator and stages. */
function pipelineOf({ features, stages }: Pick<Candidate, 'features' | 'stages'>, trial: Trial): Pipeline {
  const set = (given: NonNullable<typeof stages>) =>
    given.map(({ type, params }) => ({ type, params: { ...params, ...paramsFor(trial.params, type) } }));
  return defined({
    estimator: { type: trial.estimator, params: paramsFor(trial.params) },
    features: features?.map((entry) => (typeof entry === 'string' ? entry : { ...entry, stages: set(entry.stages) })),
    stages: stages && set(stages),
  });
}

function memberOf(pipeline: Pipeline, { trial: { params }, weight, foldModels, maxRows }: Member): BlendMember {
  const encoding: Params = paramsFor(params, ENCODING);
  const target = Object.entries(TARGET_PARAMS).map(([field, name]): [string, unknown] => [field, params[name]]);
  return defined({
    weight,
    ...pipeline,
    ...(Object.keys(encoding).length > 0 && { encoding }),
    foldModels,
    maxRows,
    ...Object.fromEntries(target),
  });
}

/** The `train` job that fits the same model again. `candidates` are the strategy's, as a user would write them. */
export function specOf(
  experiment: Experiment,
  candidates: readonly Candidate[],
  choice: ModelChoice,
  isSampled = false,
): TrainSpec {
  const { spec, task, metric, validation } = experiment;
  if (spec.type === 'train') return spec;
  const shared = Object.fromEntries(Object.entries(spec).filter(([field]) => !SEARCH_FIELDS.includes(field)));
  const job = { ...(shared as Omit<typeof spec, 'type'>), type: 'train', task, metric } as const;
  const inherited = { features: spec.features, stages: spec.stages };
  if (spec.candidates) {
    const [{ trial }] = choice.members;
    return { ...job, ...pipelineOf({ ...inherited, ...candidates[trial.candidate] }, trial) };
  }
  const hasDistances = experiment.derived.length > Object.keys(spec.derived ?? {}).length;
  const { inLogs, temperature, threshold } = choice;
  const params = defined({
    members: choice.members.map((member) =>
      memberOf(pipelineOf(candidates[member.trial.candidate], member.trial), member),
    ),
    validation: validation.trainRatio ? { trainRatio: validation.trainRatio } : { folds: validation.folds },
    distances: hasDistances || undefined,
    sampleRows: isSampled ? experiment.sampleRows : undefined,
    inLogs: inLogs || undefined,
    temperature,
    threshold,
  });
  return { ...job, estimator: { type: BLEND, params } };
}
