import { estimatorNamed } from '../catalog.js';
import type { Matrix } from '../data/matrix.js';
import type { Warning } from '../../../shared/codes/codes.js';
import type { FitContext, FittedEstimator } from '../estimators/estimator.js';
import { parameterWithRole } from '../estimators/parameter-roles.js';
import type { FitRows } from '../evaluation/split-counts.js';
import type { Examples } from '../pipeline/examples.js';
import type { PipelineSpec } from '../pipeline/pipeline-spec.js';
import { fitEstimator, prepareFeatures } from '../pipeline/pipeline.js';
import { DEFAULT_THRESHOLD } from '../pipeline/predictor.js';
import { timed, type TrialCache } from './trial-cache.js';

/** The cache's estimate for one sparse entry includes the tokens and counts that earlier stages keep. */
const BYTES_PER_ENTRY = 48;
const BYTES_PER_SPARSE_COLUMN = 64;

export interface Fold {
  /** Identifies the fold's rows in the trial cache. */
  key: unknown;
  train: Examples;
  held: Examples;
}

export interface FoldFit extends FitRows, Pick<FittedEstimator, 'details' | 'size'> {
  /** The predictions for the validation rows. */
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

/** Trials that differ only in the estimator share the fitted stages and the bins; those that differ only in the decision threshold share the fit. */
export function fitFold(
  { key, train, held }: Fold,
  spec: PipelineSpec,
  context: FitContext,
  cache: TrialCache,
): FoldFit {
  const definition = estimatorNamed(spec.estimator.type);
  const { encoding, needsScaling } = definition;
  const thresholdName = parameterWithRole(definition, 'decisionThreshold');
  const threshold = thresholdName && spec.estimator.params[thresholdName];
  const params = Object.fromEntries(Object.entries(spec.estimator.params).filter(([name]) => name !== thresholdName));
  const features = cache.remember(
    [key, { ...spec, estimator: { encoding, needsScaling } }],
    () => {
      const prepared = prepareFeatures(train, spec, context);
      prepared.data.features.memo = new Map();
      return { prepared, held: prepared.featurizer.transform(held.frame) };
    },
    (value) => bytesOf(value.prepared.data.features) + bytesOf(value.held),
  );

  const { prepared } = features.value;
  const withoutThreshold = { ...spec, estimator: { ...spec.estimator, params } };
  const fit = () => {
    const { value: estimator, seconds } = timed(() => fitEstimator(prepared, withoutThreshold, context));
    const { details, size, warnings = [], thresholdFor } = estimator;
    return {
      details,
      size,
      warnings,
      thresholdFor,
      seconds,
      predictions: timed(() => estimator.predict(features.value.held, context.compute)),
    };
  };
  const { details, size, warnings, thresholdFor, seconds, predictions } =
    threshold === undefined
      ? fit()
      : cache.remember([key, withoutThreshold], fit, (value) => value.predictions.value.byteLength).value;
  return {
    train: train.target,
    fitted: prepared.fitted,
    details,
    size,
    predictions: predictions.value,
    threshold: typeof threshold === 'number' ? (thresholdFor?.(threshold) ?? threshold) : DEFAULT_THRESHOLD,
    warnings: [...prepared.featurizer.warnings, ...warnings],
    fitSeconds: features.seconds + seconds,
    predictSeconds: predictions.seconds,
  };
}
