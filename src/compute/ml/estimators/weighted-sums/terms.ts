import type { DenseBlock, Matrix, NumericBlock } from '../../data/matrix.js';
import type { DenseGraphBlock, GraphBlock } from '../../onnx/graph-blocks.js';
import type { Graph, Tensor } from '../../onnx/graph.js';
import { LARGEST_VALUE, missingValueError } from './column-profile.js';

/** Adds to the row-major scores of the rows from `start` to `end`; the first of them is at `scores[0]`. */
export type ScoreAdder = (scores: Float64Array, start: number, end: number) => void;

/** What some columns of one block add to the scores. */
export interface Term {
  /** The block's place in the matrix. */
  readonly block: number;
  bind(block: NumericBlock): ScoreAdder;
  /** double `[N, outputs]` */
  addToGraph(graph: Graph, block: GraphBlock): Tensor;
}

const CHUNK_ROWS = 128;

/** Scores `[rows, outputs]` as biases plus terms. */
export class SumOfTerms {
  constructor(
    private readonly biases: Float64Array,
    private readonly terms: readonly Term[],
  ) {}

  /** Scores a few rows at a time, and joins what `finish` makes of them, which is `width` numbers a row. */
  map({ rowCount, blocks }: Matrix, width: number, finish: (scores: Float64Array) => Float64Array): Float64Array {
    const adders = this.terms.map((term) => term.bind(blocks[term.block]));
    const outputs = this.biases.length;
    const results = new Float64Array(rowCount * width);
    for (let start = 0; start < rowCount; start += CHUNK_ROWS) {
      const end = Math.min(start + CHUNK_ROWS, rowCount);
      const scores = new Float64Array((end - start) * outputs);
      for (let at = 0; at < scores.length; at += outputs) scores.set(this.biases, at);
      for (const add of adders) add(scores, start, end);
      results.set(finish(scores), start * width);
    }
    return results;
  }

  addToGraph(graph: Graph, blocks: readonly GraphBlock[]): Tensor {
    const biases = graph.constant(this.biases);
    if (this.terms.length === 0) {
      const rows = blocks.length > 0 ? graph.op('Shape', [blocks[0].values], { end: 1 }) : graph.int64s([1]);
      return graph.op('Expand', [biases, graph.op('Concat', [rows, graph.int64s([this.biases.length])], { axis: 0 })]);
    }
    return this.terms.reduce((sum, term) => graph.op('Add', [term.addToGraph(graph, blocks[term.block]), sum]), biases);
  }
}

export function clipped(value: number): number {
  return Math.min(Math.max(value, -LARGEST_VALUE), LARGEST_VALUE);
}

export function clipInGraph(graph: Graph, values: Tensor): Tensor {
  return graph.op('Clip', [values, graph.scalar(-LARGEST_VALUE), graph.scalar(LARGEST_VALUE)]);
}

export function readColumns(block: DenseBlock, columns: readonly { index: number }[]): Float64Array[] {
  return columns.map(({ index }) => {
    const values = block.column(index);
    if (values.includes(NaN)) throw missingValueError(block.feature(index));
    return values;
  });
}

/** `columns` must be in order. The values come back clipped. */
export function readColumnsInGraph(
  graph: Graph,
  block: DenseGraphBlock,
  columns: readonly { index: number }[],
): Tensor {
  const indices = columns.map(({ index }) => index);
  return clipInGraph(graph, columns.length === block.width ? block.values : graph.columns(block.values, indices));
}
