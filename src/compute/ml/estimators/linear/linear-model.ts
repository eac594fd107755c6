import type { DenseBlock, Matrix, SparseBlock } from '../../data/matrix.js';
import type { Coefficients } from '../estimator.js';
import type { GraphBlock } from '../../onnx/graph-blocks.js';
import type { Graph, Tensor } from '../../onnx/graph.js';
import { dot } from '../optimize/vectors.js';
import { missingValueError, type Column } from './design/column.js';

/** score = bias + Σ weights[j] × (x[j] - centers[j]) */
export interface Scorer {
  bias: number;
  weights: Float64Array;
}

export interface LinearFit {
  model: LinearModel;
  importances: Float64Array;
  converged: boolean;
}

/**
 * Linear scores of raw features. Dense features are centered before they are multiplied: with an offset such as epoch
 * seconds, an intercept would cancel most of the digits. Sparse ones cannot be, so their centers go into the bias.
 */
export class LinearModel {
  constructor(
    readonly centers: Float64Array,
    readonly scorers: readonly Scorer[],
  ) {}

  coefficients(): Coefficients[] {
    return this.scorers.map(({ bias, weights }) => ({ intercept: bias - dot(weights, this.centers), weights }));
  }

  /** The model whose scores are `factor × score + shift`. */
  rescaled(factor: number, shift = 0): LinearModel {
    return new LinearModel(
      this.centers,
      this.scorers.map((scorer) => rescaleScorer(scorer, factor, shift)),
    );
  }

  /** |weight| × deviation, averaged over the outputs. */
  importances(columns: readonly Column[]): Float64Array {
    const importances = new Float64Array(this.centers.length);
    for (const { weights } of this.scorers) {
      for (const { feature, deviation } of columns) {
        importances[feature] += (Math.abs(weights[feature]) * deviation) / this.scorers.length;
      }
    }
    return importances;
  }

  /** Row-major `[rows, outputs]`. */
  scores({ rowCount, blocks }: Matrix): Float64Array {
    const biases = this.biasesFor(blocks);
    const scores = new Float64Array(rowCount * biases.length);
    for (let at = 0; at < scores.length; at++) scores[at] = biases[at % biases.length];
    for (const { block, first } of placed(blocks)) {
      if (block.kind === 'dense') this.addDenseScores(scores, block, first);
      else this.addSparseScores(scores, block, first);
    }
    return scores;
  }

  /** The same scores, as double `[N, outputs]`. */
  addToGraph(graph: Graph, blocks: readonly GraphBlock[]): Tensor {
    return placed(blocks)
      .filter(({ block }) => block.width > 0)
      .map(({ block, first }) => this.blockScores(graph, block, first))
      .reduce((sum, scores) => graph.op('Add', [scores, sum]), graph.doubles(this.biasesFor(blocks)));
  }

  private biasesFor(blocks: readonly { kind: string; width: number }[]): number[] {
    const sparse = placed(blocks).filter(({ block }) => block.kind === 'sparse');
    return this.scorers.map(({ bias, weights }) =>
      sparse.reduce(
        (sum, { block, first }) => sum - dot(weights.subarray(first), this.centers.subarray(first), block.width),
        bias,
      ),
    );
  }

  private addDenseScores(scores: Float64Array, block: DenseBlock, first: number): void {
    const outputs = this.scorers.length;
    const spare = new Float64Array(scores.length / outputs);
    for (let index = 0; index < block.width; index++) {
      const values = block.column(index, spare);
      if (values.includes(NaN)) throw missingValueError(block.feature(index));
      const center = this.centers[first + index];
      for (const [output, { weights }] of this.scorers.entries()) {
        const weight = weights[first + index];
        if (weight === 0) continue;
        for (let row = 0; row < values.length; row++) scores[row * outputs + output] += weight * (values[row] - center);
      }
    }
  }

  private addSparseScores(scores: Float64Array, { rowStarts, indices, values }: SparseBlock, first: number): void {
    const outputs = this.scorers.length;
    for (const [output, { weights }] of this.scorers.entries()) {
      for (let row = 0, at = output; at < scores.length; row++, at += outputs) {
        let sum = 0;
        for (let entry = rowStarts[row], end = rowStarts[row + 1]; entry < end; entry++) {
          sum += weights[first + indices[entry]] * values[entry];
        }
        scores[at] += sum;
      }
    }
  }

  private blockScores(graph: Graph, block: GraphBlock, first: number): Tensor {
    const table = graph.constant(this.weightTable(first, block.width), [block.width, this.scorers.length]);
    if (block.kind === 'dense') {
      const centers = graph.constant(this.centers.slice(first, first + block.width));
      return graph.op('MatMul', [graph.op('Sub', [block.values, centers]), table]);
    }
    const weights = graph.op('Gather', [table, block.indices], { axis: 0 });
    const values = graph.op('Unsqueeze', [block.values, graph.int64s([2])]);
    return graph.op('ReduceSum', [graph.op('Mul', [weights, values]), graph.int64s([1])], { keepdims: 0 });
  }

  /** Row-major `[width, outputs]`. */
  private weightTable(first: number, width: number): Float64Array {
    const outputs = this.scorers.length;
    const table = new Float64Array(width * outputs);
    for (const [output, { weights }] of this.scorers.entries()) {
      for (let index = 0; index < width; index++) table[index * outputs + output] = weights[first + index];
    }
    return table;
  }
}

export function rescaleScorer({ bias, weights }: Scorer, factor: number, shift: number): Scorer {
  return { bias: shift + factor * bias, weights: weights.map((weight) => factor * weight) };
}

/** Each block with the number of its first feature. */
function placed<Block extends { width: number }>(blocks: readonly Block[]): { block: Block; first: number }[] {
  let end = 0;
  return blocks.map((block) => ({ block, first: (end += block.width) - block.width }));
}
