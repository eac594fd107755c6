import type { FitContext, TrainingSet } from '../estimator.js';
import { TrainingError } from '../errors.js';
import type { Compute } from '../kernels/compute.js';
import { treesModule } from '../kernels/generated/trees.js';
import { deriveSeed } from '../random.js';
import { binForTraining, type BinnedMatrix } from './binned-matrix.js';
import { BinFinder, binCount } from './binning.js';
import { featuresPerNode, type FeatureSubset, type TreeParams } from './params.js';
import { chunkCount, writeRecord, writeWords } from './records.js';
import { thresholdSets } from './tree.js';

/** In the order of the kernels' `Objective`. */
const OBJECTIVES = ['mean', 'positiveShare', 'gini', 'entropy', 'squared', 'logistic', 'softmax'] as const;
export type Objective = (typeof OBJECTIVES)[number];

export const CELL_BYTES = 16;
const MAX_HISTOGRAM_BYTES = 8 * 2 ** 20;
/** Beyond this, copying whole rows costs more than reading the drawn columns. */
const MAX_BYTES_PER_DRAWN_FEATURE = 16;
const TRANSPOSE_ROWS = 2048;

export interface GrowthOptions extends TreeParams {
  objective: Objective;
  /** Class indices, or numbers within ±1. */
  targets: Float64Array;
  /** Turns `minInfoGain` into the units of the objective's gain. */
  gainScale: number;
  featureSubset: FeatureSubset;
  subsamplingRate: number;
  bootstrap: boolean;
  /** `scores` is `[outputs, rows]` in the arena. Each tree adds its leaves, times `stepSize`, to one output. */
  boosting?: { scores: Float64Array; stepSize: number; l2: number };
}

/** The binned data and the settings of one fit, in the arena. */
export interface Plan {
  /** Points to the kernels' `Plan`. */
  record: number;
  bins: BinnedMatrix;
  maxDepth: number;
  sampleSize: number;
  /** The number of classes if histograms count them, else 0. */
  countedClasses: number;
  /** 0 when all nodes read one column at a time. */
  histogramBytes: number;
  minHistogramRows: number;
  minDrawnRows: number;
  boosts: boolean;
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

/** Weights are divided by a power of two, to at most 1, and cells count in units that keep any sum under 2^62. */
function fixedPoint({ weights }: TrainingSet, sampleSize: number) {
  const heaviest = weights?.reduce((most, weight) => Math.max(most, weight), 0) ?? 1;
  const weightUnit = 2 ** Math.min(1023, Math.ceil(Math.log2(heaviest)));
  const countBits = 32 - Math.clz32(sampleSize);
  return { weightUnit, weightScale: 2 ** (62 - countBits), countMask: 2 ** countBits - 1 };
}

/**
 * A node with many rows reads them whole, from a row-major copy of the bins. If it looks at most features, it keeps a
 * histogram of all, which its larger child gets by subtraction. Other nodes read one column at a time.
 */
function histogramLayout(bins: BinnedMatrix, drawn: number, countedClasses: number) {
  const binLimit = 1 + bins.features.reduce((most, feature) => Math.max(most, binCount(feature)), 1);
  const bytes = bins.denseCount * binLimit * CELL_BYTES;
  const possible = countedClasses === 0 && bytes <= MAX_HISTOGRAM_BYTES && bytes > 0;
  const kept = possible && drawn * 2 >= bins.features.length;
  const drawnOnly = possible && !kept && drawn * MAX_BYTES_PER_DRAWN_FEATURE >= bins.denseCount;
  const never = bins.rowCount + 1;
  return {
    binLimit,
    histogramBytes: kept || drawnOnly ? bytes : 0,
    minHistogramRows: kept ? binLimit : never,
    minDrawnRows: drawnOnly ? binLimit : never,
  };
}

function transpose(bins: BinnedMatrix, compute: Compute): number {
  // Kernels read rows 16 bytes at a time.
  const { byteOffset } = compute.arena.allocate(Uint8Array, bins.rowCount * bins.denseCount + 16);
  const tasks = chunkCount(bins.rowCount, TRANSPOSE_ROWS);
  compute.parallel(compute.load(treesModule).transposeBins, tasks, TRANSPOSE_ROWS, bins.record, byteOffset);
  return byteOffset;
}

export function makePlan(data: TrainingSet, options: GrowthOptions, context: FitContext): Plan {
  const { compute } = context;
  const { arena } = compute;
  const { objective, boosting, maxDepth } = options;
  const seed = options.seed ?? context.seed;
  const activeRows = writeWords(arena, rowsWithWeight(data));
  const finder = new BinFinder(activeRows, options.maxBins, deriveSeed(seed, 0), compute);
  const bins = binForTraining(data.features, finder, compute);
  const sampleSize = Math.max(1, Math.round(activeRows.length * options.subsamplingRate));
  const drawn = featuresPerNode(options.featureSubset, bins.features.length);
  const countedClasses = objective === 'gini' || objective === 'entropy' ? data.classCount : 0;
  const layout = histogramLayout(bins, drawn, countedClasses);
  const { weightUnit, weightScale, countMask } = fixedPoint(data, sampleSize);

  const sets = arena.allocate(Uint8Array, thresholdSets().length);
  sets.set(thresholdSets());
  const targets = arena.allocate(Float64Array, bins.rowCount);
  targets.set(options.targets);
  const weights = data.weights && arena.allocate(Float64Array, bins.rowCount);
  weights?.set(data.weights?.map((weight) => weight / weightUnit) ?? []);
  // Hessians of log loss can round to zero, so one unit always stays in the denominator.
  const leastL2 = objective === 'logistic' || objective === 'softmax' ? countMask + 1 : 0;

  const doubles = {
    weightScale,
    l2: Math.max(leastL2, Math.min(1e100, ((boosting?.l2 ?? 0) / weightUnit) * weightScale)),
    minGain: options.minInfoGain > 0 ? options.minInfoGain * options.gainScale : 0,
    minWeightFraction: options.minWeightFractionPerNode,
    leafScale: boosting?.stepSize ?? 1,
  };
  const words = {
    bins: bins.record,
    objective: OBJECTIVES.indexOf(objective),
    classCount: data.classCount,
    seed: deriveSeed(seed, 1),
    maxDepth,
    minRows: options.minInstancesPerNode,
    minCategoryRows: options.minInstancesPerCategory,
    featuresPerNode: drawn,
    countMask,
    activeRows,
    activeCount: activeRows.length,
    sampleSize,
    withReplacement: Number(options.bootstrap),
    binLimit: layout.binLimit,
    minHistogramRows: layout.minHistogramRows,
    minDrawnRows: layout.minDrawnRows,
    rowMajorBins: layout.histogramBytes > 0 ? transpose(bins, compute) : 0,
    thresholdSets: sets,
    targets,
    weights: weights ?? 0,
    scores: boosting?.scores ?? 0,
    probabilities: objective === 'softmax' ? arena.allocate(Float64Array, data.classCount * bins.rowCount) : 0,
  };
  const record = writeRecord(arena, words, doubles);
  return { record, bins, maxDepth, sampleSize, countedClasses, ...layout, boosts: !!boosting };
}
