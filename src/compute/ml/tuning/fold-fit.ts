import { estimatorNamed } from '../catalog.js';
import type { Matrix } from '../data/matrix.js';
import type { Warning } from '../../../shared/codes/codes.js';
import type { FitContext, FittedEstimator } from '../estimators/estimator.js';
import { parameterWithRole } from '../estimators/parameter-roles.js';
import type { FitRows } from '../evaluation/split-counts.js';
import type { Examples } from '../pipeline/examples.js';
import type { PipelineSpec } from '../pipeline/pipeline-spec.js';
import {
  fitEstimator,
  pipelineOf,
  prepareFeatures,
  validationSetOf,
  type FittedPipeline,
} from '../pipeline/pipeline.js';
import { DEFAULT_THRESHOLD } from '../pipeline/predictor.js';
import { onTargetScale } from '../pipeline/target-transform.js';
import { timed, type TrialCache } from './trial-cache.js';

/** The cache's estimate for one sparse entry includes the tokens and counts that earlier stages keep. */
const BYTES_PER_ENTRY = 48;
const BYTES_PER_SPARSE_COLUMN = 64;
const BYTES_PER_NODE = 32;

export interface Fold {
  /** Identifies the fold's rows in the trial cache. */
  key: unknown;
  train: Examples;
  held: Examples;
  /** The places of the held rows among those that were split. */
  heldRows: Int32Array;
}

export interface FoldFit extends FitRows, Pick<FittedEstimator, 'details' | 'size'> {
  /** The fold model, if it may be served. */
  pipeline?: FittedPipeline;
  /** The predictions for the validation rows, without the spec's `targetScale` and `targetMin`. */
  predictions: Float64Array;
  threshold: number;
  warnings: Warning[];
  fitSeconds: number;
  predictSeconds: number;
}

function bytesOf({ rowCount, blocks }: Matrix): number {
  return blocks.reduce(
    (sum, block) =>
      sum +
      (block.kind === 'dense'
        ? 8 * rowCount * block.width
        : BYTES_PER_ENTRY * block.values.length + BYTES_PER_SPARSE_COLUMN * block.width),
    0,
  );
}

/** The floor and the scale apply to a fit's answers, and the decision threshold after them, so no fit depends on these. */
function keysOf(rowsKey: unknown, spec: PipelineSpec) {
  const definition = estimatorNamed(spec.estimator.type);
  const { encoding, needsScaling } = definition;
  const thresholdName = parameterWithRole(definition, 'decisionThreshold');
  const params = Object.fromEntries(Object.entries(spec.estimator.params).filter(([name]) => name !== thresholdName));
  const stages = { ...spec, targetScale: undefined, targetMin: undefined, estimator: { encoding, needsScaling } };
  const estimator = { ...spec.estimator, params };
  return {
    estimator,
    threshold: thresholdName && spec.estimator.params[thresholdName],
    featuresKey: [rowsKey, stages],
    fitKey: [rowsKey, stages, estimator],
  };
}

/** Pipelines that differ only in the estimator share the fitted stages and the bins. */
export function sharedFeatures(
  { key, train, held }: Pick<Fold, 'key' | 'train'> & Partial<Fold>,
  spec: PipelineSpec,
  context: FitContext,
  cache: TrialCache,
) {
  return cache.remember(
    keysOf(key, spec).featuresKey,
    () => {
      const prepared = prepareFeatures(train, spec, context);
      prepared.data.features.memo = new Map();
      return { prepared, held: held ? prepared.featurizer.transform(held.frame) : { rowCount: 0, blocks: [] } };
    },
    (value) => bytesOf(value.prepared.data.features) + bytesOf(value.held),
  );
}

export const isFoldModelCached = (foldKey: unknown, spec: PipelineSpec, cache: TrialCache): boolean =>
  cache.has(keysOf(foldKey, spec).fitKey);

/** Trials that differ only in the decision threshold share the fit. So do those of two rungs, and the final model, if `isServed`. */
export function fitFold(
  fold: Fold,
  spec: PipelineSpec,
  context: FitContext,
  { cache, isServed = false }: { cache: TrialCache; isServed?: boolean },
): FoldFit {
  const { estimator: withoutThreshold, threshold, featuresKey, fitKey } = keysOf(fold.key, spec);
  const features = sharedFeatures(fold, spec, context, cache);
  const { prepared, held } = features.value;
  const fit = () => {
    const validation = isServed ? validationSetOf(fold.held, held, spec) : undefined;
    const { value: estimator, seconds } = timed(() =>
      fitEstimator({ ...prepared.data, validation }, { ...spec, estimator: withoutThreshold }, context),
    );
    const unadjusted = onTargetScale(estimator, { ...spec, targetScale: undefined, targetMin: undefined });
    const predictions = timed(() => unadjusted.predict(held, context.compute));
    const { details, size, warnings = [], thresholdFor } = estimator;
    return { details, size, warnings, thresholdFor, seconds, predictions, kept: isServed ? estimator : undefined };
  };
  const bytesOfFit = ({ predictions, kept }: ReturnType<typeof fit>): number =>
    predictions.value.byteLength + BYTES_PER_NODE * (kept?.size ?? 0);
  const { details, size, warnings, thresholdFor, seconds, predictions, kept } =
    threshold === undefined && !isServed
      ? fit()
      : cache.remember(fitKey, fit, bytesOfFit, isServed ? featuresKey : undefined).value;
  return {
    train: fold.train.target,
    fitted: prepared.fitted,
    details,
    size,
    pipeline: kept && pipelineOf(prepared, kept, spec),
    predictions: predictions.value,
    threshold: typeof threshold === 'number' ? (thresholdFor?.(threshold) ?? threshold) : DEFAULT_THRESHOLD,
    warnings: [...prepared.featurizer.warnings, ...warnings],
    fitSeconds: features.seconds + seconds,
    predictSeconds: predictions.seconds,
  };
}
