import type { z } from 'zod';
import type { Classification, Regression, Task } from '../data/task.js';
import type { Matrix } from '../data/matrix.js';
import type { Warning } from '../../../shared/codes/codes.js';
import type { Compute } from '../wasm/compute.js';
import type { GraphBlock } from '../onnx/graph-blocks.js';
import type { Graph, Tensor } from '../onnx/graph.js';
import type { SplitRule } from '../splits/splitter.js';

export interface TrainingSet<OwnTask extends Task = Task> {
  features: Matrix;
  /** Finite. For classification, class indices; a class may have no row in a fold. */
  target: Float64Array;
  task: OwnTask;
  /** Non-negative row weights. Absent means that every row weighs 1. */
  weights?: Float64Array;
  /** A fit that holds rows out passes this to `innerSplits`, so that groups and time order are respected. */
  splitRule?: SplitRule;
  /** Rows that the fit may stop early on, in place of holding out some of its own. It must not learn from them otherwise. */
  validation?: Pick<TrainingSet, 'features' | 'target' | 'weights'>;
  /** The answer may only rise (1) or fall (-1) with the features of these sources. */
  directions?: ReadonlyMap<string, 1 | -1>;
  /** Whether the job gave any stage, as a ported Spark pipeline does. If not, fitserve chose the encoding. */
  hasOwnStages?: boolean;
}

export interface FitContext {
  compute: Compute;
  seed: number;
  /** Cheap enough to call on every iteration, with the share of the fit that is done. */
  onProgress(fraction: number): void;
}

/** In the units of the features as the estimator received them. */
export interface Coefficients {
  intercept: number;
  weights: Float64Array;
}

/** Plain JavaScript data: it holds nothing in the kernels' memory once `fit` has returned. */
export interface FittedEstimator {
  /** Row-major `[rows, classCount]` probabilities, or `[rows]` values for regression. */
  predict(features: Matrix, compute: Compute): Float64Array;
  /** Adds the same computation to a graph: double `[N, classCount]`, or `[N, 1]` for regression. `offset` is double `[N, 1]`. */
  addToGraph(graph: Graph, features: readonly GraphBlock[], offset?: Tensor): Tensor;
  /** With two classes, the positive one is predicted when its probability is above this. Default 0.5. */
  threshold?: number;
  /** The probability that a value of the `decisionThreshold` parameter stands for, where that is not the value itself. */
  thresholdFor?: (threshold: number) => number;
  /** Its nodes or weights, where that is not one weight a feature. */
  size?: number;
  /** A deterministic estimate of its part of the ONNX file, and of the time to answer one row on one thread. */
  serving?: { bytes: number; rowMicroseconds: number };
  /** One non-negative number a feature, in any scale. */
  importances?: Float64Array;
  /** One entry for regression or two classes, else one a class. */
  coefficients?: Coefficients[];
  /** What the fit chose for itself, such as the rounds that early stopping kept. */
  details?: Record<string, number | string>;
  warnings?: Warning[];
}

/** Request validation, the catalog and the OpenAPI file are all read from these definitions. */
export interface EstimatorDefinition<Params extends z.ZodObject = z.ZodObject, OwnTask extends Task = Task> {
  /** Spark MLlib's name. */
  type: string;
  task: OwnTask['kind'];
  description: string;
  /** A strict object in which every parameter has a description, and a default unless it is optional. */
  params: Params;
  /**
   * What columns are turned into when the job gives no stages.
   * `codes`: categories as codes, and NaN left in place. `indicators`: one-hot categories, and NaN imputed.
   */
  encoding: 'codes' | 'indicators';
  /** Whether features must be of like scale. They are standardized for it when the job gives no stages of its own. */
  needsScaling?: boolean;
  /** Whether it keeps a training set's `directions`. */
  keepsDirections?: boolean;
  /** How the estimator differs from Spark's, a sentence for each difference. */
  differences?: readonly string[];
  fit(data: TrainingSet<OwnTask>, params: z.output<Params>, context: FitContext): FittedEstimator;
}

/** The definition's `task` narrows the type of `data.task` in its `fit`. */
export function defineEstimator<Params extends z.ZodObject>(
  definition: EstimatorDefinition<Params, Classification> | EstimatorDefinition<Params, Regression>,
): EstimatorDefinition<Params> {
  return definition;
}
