import { estimatorNamed } from '../catalog.js';
import { featureAt, widthOf, type Matrix } from '../data/matrix.js';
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
import { countClasses, type Target } from './target.js';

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

const fittedTarget = (target: Target, { targetTransform, targetMin }: PipelineSpec): Float64Array =>
  targetTransform ? toLogScale(target, targetMin) : target.values;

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
    target: fittedTarget(target, spec),
    task,
    weights,
    splitRule,
  };

  const stageContext = {
    ...labels,
    compute: context.compute,
    seed: deriveSeed(context.seed, STREAMS.stages),
    checkIn: () => context.onProgress(0),
  };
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
    data: { ...labels, features, hasOwnStages: spec.hasOwnStages, directions: new Map(spec.directions) },
    fitted: { rowCount: frame.rowCount, classWeights: countClasses(target, weights) },
  };
}

/** Transforms held-out rows into what an estimator may stop early on. Their classes are weighted as those of the fit are. */
export function validationSetOf(
  held: Examples,
  features: Matrix,
  spec: PipelineSpec,
): NonNullable<TrainingSet['validation']> {
  const { weights } = balanced({ ...held, weights: fitWeights(held, spec) }, spec.balance && 'weights', 0);
  return { features, target: fittedTarget(held.target, spec), weights };
}

/** The estimator answers on the scale on which it was fitted. `pipelineOf` brings it back to the target's. */
export function fitEstimator(data: TrainingSet, { estimator }: PipelineSpec, context: FitContext): FittedEstimator {
  const definition = estimatorNamed(estimator.type);
  return {
    size: widthOf(data.features.blocks),
    ...definition.fit(data, definition.params.parse(estimator.params), context),
  };
}

export function pipelineOf(prepared: PreparedFeatures, asFitted: FittedEstimator, spec: PipelineSpec): FittedPipeline {
  const { contract, featurizer, fitted, data } = prepared;
  const estimator = onTargetScale(asFitted, spec);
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

export function fitPipeline(examples: Examples, spec: PipelineSpec, context: FitContext): FittedPipeline {
  const prepared = prepareFeatures(examples, spec, context);
  return pipelineOf(prepared, fitEstimator(prepared.data, spec, context), spec);
}
