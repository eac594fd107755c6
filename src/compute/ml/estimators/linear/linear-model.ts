import type { Matrix } from '../../data/matrix.js';
import type { Coefficients } from '../estimator.js';
import type { GraphBlock } from '../../onnx/graph-blocks.js';
import type { Graph, Tensor } from '../../onnx/graph.js';
import { dot } from '../optimize/vectors.js';
import { linearSum, type Hyperplane } from '../weighted-sums/linear-term.js';
import type { Column } from './design/column.js';

export interface LinearFit {
  model: LinearModel;
  importances: Float64Array;
  converged: boolean;
}

/** The coefficients of a fitted linear model, in the units of the raw features, with one hyperplane for each output. */
export class LinearModel {
  constructor(
    readonly centers: Float64Array,
    readonly hyperplanes: readonly Hyperplane[],
  ) {}

  coefficients(): Coefficients[] {
    return this.hyperplanes.map(({ bias, weights }) => ({ intercept: bias - dot(weights, this.centers), weights }));
  }

  /** Returns the model whose margins are `factor × margin + shift`. */
  rescaled(factor: number, shift = 0): LinearModel {
    return new LinearModel(
      this.centers,
      this.hyperplanes.map((hyperplane) => rescaleHyperplane(hyperplane, factor, shift)),
    );
  }

  /** A feature's importance is |weight| × its standard deviation, averaged over the outputs. */
  importances(columns: readonly Column[]): Float64Array {
    const importances = new Float64Array(this.centers.length);
    for (const { weights } of this.hyperplanes) {
      for (const { feature, deviation } of columns) {
        importances[feature] += (Math.abs(weights[feature]) * deviation) / this.hyperplanes.length;
      }
    }
    return importances;
  }

  /** Returns the margins as row-major `[rows, outputs]`. */
  margins(matrix: Matrix): Float64Array {
    return linearSum(matrix.blocks, this.centers, this.hyperplanes).sums(matrix);
  }

  /** Adds the margins to an ONNX graph, as double `[N, outputs]`. */
  addToGraph(graph: Graph, blocks: readonly GraphBlock[]): Tensor {
    return linearSum(blocks, this.centers, this.hyperplanes).addToGraph(graph, blocks);
  }
}

export function rescaleHyperplane({ bias, weights }: Hyperplane, factor: number, shift: number): Hyperplane {
  return { bias: shift + factor * bias, weights: weights.map((weight) => factor * weight) };
}
