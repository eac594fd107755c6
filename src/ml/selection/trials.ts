import { estimatorNamed } from '../catalog.js';
import { TrainingError } from '../errors.js';
import type { Task } from '../estimator.js';
import type { Params } from '../pipeline/pipeline.js';
import type { Experiment } from '../spec/experiment.js';
import { MAX_TRIALS, type Candidate } from '../spec/training-spec.js';
import { quote, suggest } from '../spelling.js';

/** One setting of one candidate, with every parameter spelled out. */
export interface Trial {
  candidate: number;
  estimator: string;
  params: Params;
}

function defaultCandidates(task: Task): Candidate[] {
  const kind = task === 'classification' ? 'Classifier' : 'Regressor';
  const linear = task === 'classification' ? 'LogisticRegression' : 'LinearRegression';
  return [
    { estimator: { type: linear, params: {} }, grid: { regParam: [0.001, 0.1] } },
    {
      estimator: { type: `RandomForest${kind}`, params: { numTrees: 100, maxBins: 255 } },
      grid: { maxDepth: [8, 16] },
    },
    { estimator: { type: `GBT${kind}`, params: { maxIter: 200, maxBins: 255 } }, grid: { maxDepth: [3, 6] } },
  ];
}

const gridSize = ({ grid }: Candidate): number => Object.values(grid).reduce((size, values) => size * values.length, 1);

function expand({ estimator, grid }: Candidate, candidate: number): Trial[] {
  const schema = estimatorNamed(estimator.type).params;
  const field = `candidates[${candidate}].grid`;
  let settings: Params[] = [estimator.params];
  for (const [name, values] of Object.entries(grid)) {
    if (!Object.hasOwn(schema.shape, name)) {
      const hint = suggest(name, Object.keys(schema.shape));
      throw new TrainingError(
        'unknown_parameter',
        `${field}: ${estimator.type} has no parameter ${quote(name)}. ${hint}`,
      );
    }
    settings = settings.flatMap((setting) => values.map((value) => ({ ...setting, [name]: value })));
  }
  return settings.map((setting) => {
    const parsed = schema.safeParse(setting);
    if (parsed.success) return { candidate, estimator: estimator.type, params: parsed.data };
    const [{ path, message }] = parsed.error.issues;
    const name = String(path.at(0) ?? '');
    throw new TrainingError('invalid_parameter', `${field}.${name}: ${quote(setting[name])} is not valid. ${message}`);
  });
}

/** Every trial of a search in order, or the one setting of a `train` job. */
export function planTrials({ spec, task }: Experiment): Trial[] {
  const candidates =
    spec.type === 'train' ? [{ estimator: spec.estimator, grid: {} }] : (spec.candidates ?? defaultCandidates(task));
  const count = candidates.reduce((sum, candidate) => sum + gridSize(candidate), 0);
  if (count > MAX_TRIALS) {
    throw new TrainingError(
      'grid_too_large',
      `The grids have ${count} combinations, over the limit of ${MAX_TRIALS}. List fewer values.`,
    );
  }
  return candidates.flatMap(expand);
}
