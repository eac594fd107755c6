import type { Matrix } from '../../../data/matrix.js';
import { outputCount } from '../../../data/task.js';
import { writeRecord } from '../../../wasm/record.js';
import type { FitContext, TrainingSet } from '../../estimator.js';
import { TrainingError } from '../../../data/errors.js';
import type { Compute } from '../../../wasm/compute.js';
import { ENUMS, RECORDS, treesModule } from '../../../wasm/generated/trees.js';
import { deriveSeed } from '../../../data/random.js';
import { binForPrediction, binForTraining, type BinnedMatrix } from '../binning/binned-matrix.js';
import { BinFinder } from '../binning/binning.js';
import { histogramLayout, type HistogramLayout } from '../binning/histogram-layout.js';
import { DEEPEST, DOUBLE_BITS, featuresPerNode, type FeatureSubset, type TreeParams } from './params.js';
import { chunkCount, writeWords } from '../binning/kernel-arguments.js';
import { writeSparseIndex } from '../binning/sparse-index.js';
import { thresholdSets } from '../model/tree.js';

export type Objective = keyof typeof ENUMS.Objective;

const TRANSPOSE_ROWS = 2048;

export interface GrowthOptions extends TreeParams {
  objective: Objective;
  /** Targets are class indices, or regression targets scaled to within ±1. */
  targets: Float64Array;
  /** This factor converts `minInfoGain` to the units of the objective's gain. */
  gainScale: number;
  /** The kernels multiply the gradients and hessians of Tweedie's loss by this. */
  hessianScale?: number;
  featureSubset: FeatureSubset;
  subsamplingRate: number;
  bootstrap: boolean;
  randomSplits?: boolean;
  colsampleByTree?: number;
  minChildWeight?: number;
  maxLeaves?: number | null;
  /** `margins` is `[outputs, rows]` in the arena. Each tree adds its leaf values, times `stepSize`, to one output. */
  boosting?: { margins: Float64Array; stepSize: number; l2: number; validation?: ValidationMargins };
}

/** Other rows than the training set's, whose `margins` each tree also adds to. */
export interface ValidationMargins {
  features: Matrix;
  margins: Float64Array;
}

/** The binned data and the settings of one fit, in the arena. */
export interface Plan extends HistogramLayout {
  /** Points to the kernels' `Plan`. */
  record: number;
  bins: BinnedMatrix;
  maxDepth: number;
  /** The leaf limit is finite only for leaf-wise (best-first) growth. */
  maxLeaves: number;
  sampleSize: number;
  /** The number of classes if histograms hold class counts (Gini or entropy), or 0 if they hold gradients. */
  countedClasses: number;
  objective: Objective;
  boosts: boolean;
  /** Whether a leaf's step comes from its residuals. */
  fitsResiduals: boolean;
  hasDirections: boolean;
}

function rowsWithWeight({ target, weights }: TrainingSet): Uint32Array {
  const rows = new Uint32Array(target.length);
  let count = 0;
  for (let row = 0; row < rows.length; row++) if (!weights || weights[row] > 0) rows[count++] = row;
  if (count === 0) {
    throw new TrainingError('no_rows', 'No training row has a weight above zero. Check the filters and the weights.');
  }
  return rows.subarray(0, count);
}

/**
 * Chooses the fixed-point scale. Weights are divided by a power of two to be at most 1, and then scaled so that no
 * histogram sum exceeds 2^62.
 */
function fixedPoint({ weights }: TrainingSet, sampleSize: number) {
  const heaviest = weights?.reduce((most, weight) => Math.max(most, weight), 0) ?? 1;
  const weightUnit = 2 ** Math.min(1023, Math.ceil(Math.log2(heaviest)));
  const countBits = 32 - Math.clz32(sampleSize);
  return { weightUnit, weightScale: 2 ** (62 - countBits), countMask: 2 ** countBits - 1 };
}

function transpose(bins: BinnedMatrix, compute: Compute): number {
  // Kernels read rows 16 bytes at a time.
  const { byteOffset } = compute.arena.allocate(Uint8Array, bins.rowCount * bins.denseCount + 16);
  const tasks = chunkCount(bins.rowCount, TRANSPOSE_ROWS);
  compute.parallel(compute.load(treesModule).transposeBins, tasks, TRANSPOSE_ROWS, bins.record, byteOffset);
  return byteOffset;
}

function writeValidation({ features, margins }: ValidationMargins, training: BinnedMatrix, compute: Compute): number {
  const bins = binForPrediction(features, training.features, compute);
  const sparse = writeSparseIndex(bins, compute.arena);
  return writeRecord(compute.arena, RECORDS.Validation, { bins: bins.record, sparse, margins });
}

/** Lists the direction of each binned feature, unless none has one. */
function writeDirections({ features, directions }: TrainingSet, bins: BinnedMatrix, { arena }: Compute): number {
  if (!directions?.size) return 0;
  const written = arena.allocate(Uint8Array, bins.features.length);
  bins.features.forEach(({ block, column }, at) => {
    written[at] = directions.get(features.blocks[block].feature(column).source) ?? 0;
  });
  return written.byteOffset;
}

export function makePlan(data: TrainingSet, options: GrowthOptions, context: FitContext): Plan {
  const { compute } = context;
  const { arena } = compute;
  const { objective, boosting } = options;
  const maxDepth = options.maxDepth ?? DEEPEST;
  const maxLeaves = options.maxLeaves ?? Infinity;
  const seed = options.seed ?? context.seed;
  const activeRows = writeWords(arena, rowsWithWeight(data));
  const finder = new BinFinder(activeRows, options.maxBins, deriveSeed(seed, 0), compute);
  const bins = binForTraining(data.features, finder, compute, options.minInstancesPerNode);
  const sampleSize = Math.max(1, Math.round(activeRows.length * options.subsamplingRate));
  const featureCount = bins.features.length;
  const featuresPerTree = Math.min(
    featureCount,
    Math.max(1, Math.round(featureCount * (options.colsampleByTree ?? 1))),
  );
  const drawn = featuresPerNode(options.featureSubset, featuresPerTree);
  const countedClasses = objective === 'gini' || objective === 'entropy' ? outputCount(data.task) : 0;
  const layout = histogramLayout(bins, featuresPerTree, drawn, countedClasses);
  const { weightUnit, weightScale, countMask } = fixedPoint(data, sampleSize);

  const sets = arena.allocate(Uint8Array, thresholdSets().length);
  sets.set(thresholdSets());
  const targets = arena.allocate(Float64Array, bins.rowCount);
  targets.set(options.targets);
  const weights = data.weights && arena.allocate(Float64Array, bins.rowCount);
  weights?.set(data.weights?.map((weight) => weight / weightUnit) ?? []);
  const { hessianScale = 1 } = options;
  const asHessians = (sum = 0): number => (sum / weightUnit) * weightScale * hessianScale;
  const directions = writeDirections(data, bins, compute);
  // Hessians under a link can round to zero, so a minimal L2 term keeps the denominator positive.
  const leastL2 = ENUMS.Objective[objective] >= ENUMS.Objective.logistic ? countMask + 1 : 0;

  const record = writeRecord(arena, RECORDS.Plan, {
    weightScale,
    l2: Math.max(leastL2, Math.min(1e100, asHessians(boosting?.l2))),
    minGain: options.minInfoGain > 0 ? options.minInfoGain * options.gainScale : 0,
    minWeightFraction: options.minWeightFractionPerNode,
    minChildWeight: asHessians(options.minChildWeight),
    leafScale: boosting?.stepSize ?? 1,
    hessianScale,
    directions,
    bins: bins.record,
    sparse: writeSparseIndex(bins, arena, layout),
    objective: ENUMS.Objective[objective],
    classCount: outputCount(data.task),
    seed: deriveSeed(seed, 1),
    maxDepth,
    maxLeaves: options.maxLeaves ?? 0,
    minRows: options.minInstancesPerNode,
    minCategoryRows: options.minInstancesPerCategory,
    featuresPerTree,
    featuresPerNode: drawn,
    randomSplits: Number(options.randomSplits ?? false),
    leafBits: options.leafBits ?? DOUBLE_BITS,
    countMask,
    activeRows,
    activeCount: activeRows.length,
    sampleSize,
    withReplacement: Number(options.bootstrap),
    binLimit: layout.binLimit,
    cellStarts: writeWords(arena, layout.cellStarts),
    histogramBytes: layout.histogramBytes,
    minHistogramRows: layout.minHistogramRows,
    minDrawnRows: layout.minDrawnRows,
    rowMajorBins: layout.histogramBytes > 0 ? transpose(bins, compute) : 0,
    thresholdSets: sets,
    targets,
    weights: weights ?? 0,
    margins: boosting?.margins ?? 0,
    probabilities: objective === 'softmax' ? arena.allocate(Float64Array, outputCount(data.task) * bins.rowCount) : 0,
    validation: boosting?.validation ? writeValidation(boosting.validation, bins, compute) : 0,
  });
  const traits = {
    boosts: !!boosting,
    fitsResiduals: objective === 'quantile' || objective === 'huber',
    hasDirections: directions !== 0,
  };
  return { record, bins, objective, maxDepth, maxLeaves, sampleSize, countedClasses, ...layout, ...traits };
}
