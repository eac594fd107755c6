import { estimatorNamed } from '../catalog.js';
import { featureAt, widthOf } from '../data/matrix.js';
import { TrainingError } from '../data/errors.js';
import type { Warning } from '../../../shared/codes/codes.js';
import type { FitContext, FittedEstimator, TrainingSet } from '../estimators/estimator.js';
import { MIN_ONNX_RUNTIME } from '../onnx/graph.js';
import { deriveSeed } from '../data/random.js';
import { withUnitMean, type Weights } from '../data/weights.js';
import { balanced } from './balance.js';
import type { Contract } from '../onnx/contract.js';
import type { Examples } from './examples.js';
import { explain } from './explanation.js';
import { Featurizer } from './featurizer.js';
import type { PipelineSpec } from './pipeline-spec.js';
import { DEFAULT_THRESHOLD, type Predictor } from './predictor.js';
import { readWeights } from './row-weights.js';
import { onTargetScale, toLogScale } from './target-transform.js';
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

/**
 * An estimator's own weights are used as they are, as in Spark, and replace the job's. The job's are rescaled, because
 * settings such as minChildWeight and a target encoder's smoothing take a typical row to weigh 1.
 */
function fitWeights({ frame, target }: Examples, { weightCol, derived }: PipelineSpec): Weights {
  if (weightCol !== undefined) return readWeights(frame, weightCol, derived, 'training row');
  return target.weights && withUnitMean(target.weights);
}

/** Rebalances `examples` and fits the stages on them, so held-out rows cannot leak into either. */
export function prepareFeatures(examples: Examples, spec: PipelineSpec, context: FitContext): PreparedFeatures {
  const weighted = { ...examples, weights: fitWeights(examples, spec) };
  const { frame, target, weights, splitRule } = balanced(
    weighted,
    spec.balance,
    deriveSeed(context.seed, STREAMS.balance),
  );
  const { task } = target;
  const labels = {
    target: spec.targetTransform ? toLogScale(target, spec.targetMin) : target.values,
    task,
    weights,
    splitRule,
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
  return onTargetScale(estimator, spec);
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
