import { estimatorNamed } from '../catalog.js';
import type { Frame } from '../data/frame.js';
import { featureAt, widthOf } from '../data/matrix.js';
import { TrainingError } from '../data/errors.js';
import type { Warning } from '../../../shared/codes/codes.js';
import type { FitContext, FittedEstimator, TrainingSet } from '../estimators/estimator.js';
import { MIN_ONNX_RUNTIME } from '../onnx/graph.js';
import { deriveSeed } from '../data/random.js';
import { quote } from '../../../shared/messages.js';
import { balanced } from './balance.js';
import type { Contract } from '../onnx/contract.js';
import { neededFor, withDerived } from './derived.js';
import type { Examples } from './examples.js';
import { explain } from './explanation.js';
import { Featurizer } from './featurizer.js';
import type { PipelineSpec } from './pipeline-spec.js';
import { DEFAULT_THRESHOLD, type Predictor } from './predictor.js';
import { fromLogScale, toLogScale } from './target-transform.js';
import { countClasses } from './target.js';

const STREAMS = { balance: 2, stages: 3 };

/** The fitted stages, and the rows as the estimator gets them. */
export interface PreparedFeatures {
  contract: Contract;
  featurizer: Featurizer;
  data: TrainingSet;
  /** The rows after balancing, and the weight of each class among them. */
  fitted: { rowCount: number; classWeights?: number[] };
}

export interface FittedPipeline extends Predictor, Pick<PreparedFeatures, 'featurizer' | 'fitted'> {
  estimator: FittedEstimator;
  warnings: Warning[];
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

/** Rebalances `examples` and fits the stages on them, so held-out rows cannot leak into either. */
export function prepareFeatures(examples: Examples, spec: PipelineSpec, context: FitContext): PreparedFeatures {
  const weighted = { ...examples, weights: rowWeights(examples.frame, spec) };
  const { frame, target, weights } = balanced(weighted, spec.balance, deriveSeed(context.seed, STREAMS.balance));
  const { task } = target;
  const labels = {
    target: spec.targetTransform ? toLogScale(target) : target.values,
    task,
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
  return {
    contract: {
      task: task.kind,
      target: target.name,
      classes: task.kind === 'classification' ? [...task.classes] : null,
      signature: featurizer.signature,
      minOnnxRuntime: MIN_ONNX_RUNTIME,
    },
    featurizer,
    data: { ...labels, features, hasOwnStages: spec.hasOwnStages },
    fitted: { rowCount: frame.rowCount, classWeights: countClasses(target, weights) },
  };
}

export function fitEstimator({ data }: PreparedFeatures, spec: PipelineSpec, context: FitContext): FittedEstimator {
  const definition = estimatorNamed(spec.estimator.type);
  const estimator = {
    size: widthOf(data.features.blocks),
    ...definition.fit(data, definition.params.parse(spec.estimator.params), context),
  };
  return spec.targetTransform ? fromLogScale(estimator) : estimator;
}

export function fitPipeline(examples: Examples, spec: PipelineSpec, context: FitContext): FittedPipeline {
  const prepared = prepareFeatures(examples, spec, context);
  const { contract, featurizer, fitted, data } = prepared;
  const estimator = fitEstimator(prepared, spec, context);
  return {
    contract,
    featurizer,
    estimator,
    fitted,
    warnings: [...featurizer.warnings, ...(estimator.warnings ?? [])],
    threshold: estimator.threshold ?? DEFAULT_THRESHOLD,
    predict: (frame, compute) => estimator.predict(featurizer.transform(frame), compute),
    addToGraph(graph, inputs) {
      const { features, offset } = featurizer.addToGraph(graph, inputs);
      return estimator.addToGraph(graph, features, offset);
    },
    explain: () =>
      explain({ estimator, sources: featurizer.sources, feature: (index) => featureAt(data.features.blocks, index) }),
  };
}
