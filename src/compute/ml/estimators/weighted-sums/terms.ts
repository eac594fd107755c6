import type { DenseBlock, Matrix, NumericBlock } from '../../data/matrix.js';
import type { DenseGraphBlock, GraphBlock } from '../../onnx/graph-blocks.js';
import type { Graph, Tensor } from '../../onnx/graph.js';
import { LARGEST_VALUE, missingValueError } from './column-profile.js';

/** Adds to the row-major sums of the rows from `start` to `end`; the first of them is at `sums[0]`. */
export type SumAdder = (sums: Float64Array, start: number, end: number) => void;

/** The contribution of some columns of one block to the sums. */
export interface Term {
  /** The block's index in the matrix. */
  readonly block: number;
  bind(block: NumericBlock): SumAdder;
  /** double `[N, outputs]` */
  addToGraph(graph: Graph, block: GraphBlock): Tensor;
}

const CHUNK_ROWS = 128;

/**
 * The order in which a sum's nodes are written to a graph. It changes no answer, but it numbers the graph's values, and
 * the same spec must keep giving the same file.
 */
type NodeOrder = 'biasesFirst' | 'termsFirst';

/**
 * Computes `[rows, outputs]` sums of biases and terms, in JavaScript and in a graph. Linear models, PCA and naive
 * Bayes are all such sums.
 */
export class SumOfTerms {
  constructor(
    private readonly biases: Float64Array,
    private readonly terms: readonly Term[],
    private readonly nodeOrder: NodeOrder = 'biasesFirst',
  ) {}

  /** Returns the sums of all rows, row-major. */
  sums(matrix: Matrix): Float64Array {
    return this.bind(matrix)(0, matrix.rowCount);
  }

  /** Computes the sums of a few rows at a time, and joins the results of `finish`, which has `width` numbers a row. */
  map(matrix: Matrix, width: number, finish: (sums: Float64Array) => Float64Array): Float64Array {
    const sumsOf = this.bind(matrix);
    const results = new Float64Array(matrix.rowCount * width);
    for (let start = 0; start < matrix.rowCount; start += CHUNK_ROWS) {
      results.set(finish(sumsOf(start, Math.min(start + CHUNK_ROWS, matrix.rowCount))), start * width);
    }
    return results;
  }

  addToGraph(graph: Graph, blocks: readonly GraphBlock[]): Tensor {
    const addTerm = (term: Term): Tensor => term.addToGraph(graph, blocks[term.block]);
    const written = this.nodeOrder === 'termsFirst' ? this.terms.map(addTerm) : [];
    const biases = graph.constant(this.biases);
    if (this.terms.length === 0) {
      const rows = blocks.length > 0 ? graph.op('Shape', [blocks[0].values], { end: 1 }) : graph.int64s([1]);
      return graph.op('Expand', [biases, graph.op('Concat', [rows, graph.int64s([this.biases.length])], { axis: 0 })]);
    }
    return this.terms.reduce((sum, term, at) => graph.op('Add', [written.at(at) ?? addTerm(term), sum]), biases);
  }

  private bind({ blocks }: Matrix): (start: number, end: number) => Float64Array {
    const { biases } = this;
    const adders = this.terms.map((term) => term.bind(blocks[term.block]));
    return (start, end) => {
      const sums = new Float64Array((end - start) * biases.length);
      for (let at = 0; at < sums.length;) {
        for (let output = 0; output < biases.length; output++) sums[at++] = biases[output];
      }
      for (const add of adders) add(sums, start, end);
      return sums;
    };
  }
}

/** Adds (values - centers) × table to a graph, for dense `[N, columns]` values and a `[columns, outputs]` table. */
export function addDenseProduct(graph: Graph, values: Tensor, table: Tensor, centers?: Float64Array): Tensor {
  return graph.op('MatMul', [centers ? graph.op('Sub', [values, graph.constant(centers)]) : values, table]);
}

export function clipped(value: number): number {
  return Math.min(Math.max(value, -LARGEST_VALUE), LARGEST_VALUE);
}

export function clipInGraph(graph: Graph, values: Tensor): Tensor {
  return graph.op('Clip', [values, graph.scalar(-LARGEST_VALUE), graph.scalar(LARGEST_VALUE)]);
}

/**
 * Reads a column as `DenseBlock.column` does, and throws on a missing value. `model` names the estimator in the
 * message.
 */
export function readColumn(block: DenseBlock, index: number, spare?: Float64Array, model?: string): Float64Array {
  const values = block.column(index, spare);
  if (values.includes(NaN)) throw missingValueError(block.feature(index), model);
  return values;
}

export function readColumns(block: DenseBlock, columns: readonly { index: number }[]): Float64Array[] {
  return columns.map(({ index }) => readColumn(block, index));
}

/** Selects columns in a graph, and clips their values. `columns` must be in ascending order. */
export function readColumnsInGraph(
  graph: Graph,
  block: DenseGraphBlock,
  columns: readonly { index: number }[],
): Tensor {
  const indices = columns.map(({ index }) => index);
  return clipInGraph(graph, columns.length === block.width ? block.values : graph.columns(block.values, indices));
}
