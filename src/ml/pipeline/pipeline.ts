import { estimatorNamed } from '../catalog.js';
import type { ColumnSchema, Frame } from '../data/frame.js';
import { featureAt, widthOf, type Feature } from '../data/matrix.js';
import { TrainingError } from '../errors.js';
import type { FitContext, FittedEstimator } from '../estimator.js';
import type { Compute } from '../kernels/compute.js';
import type { Contract } from './contract.js';
import type { Examples } from './examples.js';
import { Featurizer } from './featurizer.js';

export type Params = Record<string, unknown>;

/** Everything that decides what is fitted, besides the rows and the seed. */
export interface PipelineSpec {
  columns: readonly ColumnSchema[];
  estimator: string;
  params: Params;
}

export interface FittedPipeline {
  contract: Contract;
  featurizer: Featurizer;
  estimator: FittedEstimator;
  /** Describes one of the estimator's inputs. */
  feature(index: number): Feature;
}

export interface Predictions {
  /** A value or class index for each row. */
  values: Float64Array;
  /** Row-major `[rows, classes]`, for classifiers. */
  probabilities?: Float64Array;
}

export function fitPipeline({ frame, target }: Examples, spec: PipelineSpec, context: FitContext): FittedPipeline {
  const definition = estimatorNamed(spec.estimator);
  const { featurizer, features } = Featurizer.fit(frame, spec.columns, definition.encoding);
  if (widthOf(features.blocks) === 0) {
    throw new TrainingError('no_features', 'The chosen features have no value in any training row. Choose others.');
  }
  const data = { features, target: target.values, classCount: target.classes?.length ?? 0 };
  return {
    contract: { task: definition.task, target: target.name, classes: target.classes, signature: featurizer.signature },
    featurizer,
    estimator: definition.fit(data, definition.params.parse(spec.params), context),
    feature: (index) => featureAt(features.blocks, index),
  };
}

export const thresholdOf = (estimator: FittedEstimator): number => estimator.threshold ?? 0.5;

/** Of several equally likely classes the first wins, as in ONNX's ArgMax. */
function chooseClasses(probabilities: Float64Array, classCount: number, threshold: number): Float64Array {
  const chosen = new Float64Array(probabilities.length / classCount);
  for (let row = 0, start = 0; row < chosen.length; row++, start += classCount) {
    let best = 0;
    if (classCount === 2) best = Number(probabilities[start + 1] > threshold);
    else for (let at = 1; at < classCount; at++) if (probabilities[start + at] > probabilities[start + best]) best = at;
    chosen[row] = best;
  }
  return chosen;
}

/** For evaluation and for checking the export. What callers get comes from the ONNX file alone. */
export function predict(
  { contract, featurizer, estimator }: FittedPipeline,
  frame: Frame,
  compute: Compute,
): Predictions {
  const scores = estimator.predict(featurizer.transform(frame), compute);
  if (!contract.classes) return { values: scores };
  return { values: chooseClasses(scores, contract.classes.length, thresholdOf(estimator)), probabilities: scores };
}
