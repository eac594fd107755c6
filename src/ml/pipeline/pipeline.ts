import { estimatorNamed } from '../catalog.js';
import type { Frame } from '../data/frame.js';
import { featureAt, widthOf, type Feature } from '../data/matrix.js';
import { TrainingError, type Warning } from '../errors.js';
import type { FitContext, FittedEstimator } from '../estimator.js';
import type { Compute } from '../kernels/compute.js';
import { deriveSeed } from '../random.js';
import { quote } from '../spelling.js';
import { balanced } from './balance.js';
import type { Contract } from './contract.js';
import { neededFor, withDerived } from './derived.js';
import type { Examples } from './examples.js';
import { Featurizer } from './featurizer.js';
import type { PipelineSpec } from './pipeline-spec.js';
import { fromLogScale, toLogScale } from './target-transform.js';
import { countClasses } from './target.js';

const STREAMS = { balance: 2, stages: 3 };

export interface FittedPipeline {
  contract: Contract;
  featurizer: Featurizer;
  estimator: FittedEstimator;
  /** Describes one of the estimator's inputs. */
  feature(index: number): Feature;
  /** The rows that the estimator saw, after balancing, and the weight of each class among them. */
  fitted: { rowCount: number; classWeights?: number[] };
  warnings: Warning[];
}

export interface Predictions {
  /** A value or class index for each row. */
  values: Float64Array;
  /** Row-major `[rows, classes]`, for classifiers. */
  probabilities?: Float64Array;
}

function rowWeights(frame: Frame, { weightCol, derived }: PipelineSpec): Float64Array | undefined {
  if (weightCol === undefined) return undefined;
  const weights = withDerived(frame, neededFor([weightCol], derived)).numbers(weightCol);
  if (weights.every((weight) => weight >= 0) && weights.some((weight) => weight > 0)) return weights;
  const fault = weights.includes(NaN)
    ? 'has missing values'
    : weights.some((weight) => weight < 0)
      ? 'has negative values'
      : 'is 0 in every training row';
  throw new TrainingError(
    'invalid_weights',
    `weightCol: ${quote(weightCol)} ${fault}. Clean it, or derive a column of weights from it.`,
  );
}

/** Balancing and every stage happen in here, so whatever is held out of `examples` is untouched by them. */
export function fitPipeline(examples: Examples, spec: PipelineSpec, context: FitContext): FittedPipeline {
  const definition = estimatorNamed(spec.estimator.type);
  const weighted = { ...examples, weights: rowWeights(examples.frame, spec) };
  const { frame, target, weights } = balanced(weighted, spec.balance, deriveSeed(context.seed, STREAMS.balance));
  const labels = {
    target: spec.targetTransform ? toLogScale(target) : target.values,
    classCount: target.classes?.length ?? 0,
    weights,
  };

  const stageContext = { ...labels, compute: context.compute, seed: deriveSeed(context.seed, STREAMS.stages) };
  const { featurizer, features } = Featurizer.fit(frame, spec, stageContext);
  if (widthOf(features.blocks) === 0) {
    throw new TrainingError(
      'no_features',
      'The chosen features have no value in any training row, or no stage kept one. Choose others.',
    );
  }
  const data = { ...labels, features, hasOwnStages: spec.hasOwnStages };
  const estimator = definition.fit(data, definition.params.parse(spec.estimator.params), context);
  return {
    contract: { task: definition.task, target: target.name, classes: target.classes, signature: featurizer.signature },
    featurizer,
    estimator: spec.targetTransform ? fromLogScale(estimator) : estimator,
    feature: (index) => featureAt(features.blocks, index),
    fitted: { rowCount: frame.rowCount, classWeights: countClasses(target, weights) },
    warnings: [...featurizer.warnings, ...(estimator.warnings ?? [])],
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
