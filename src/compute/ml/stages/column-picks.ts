import { denseBlock, type DenseBlock } from '../data/matrix.js';
import type { DenseGraphBlock } from '../onnx/graph-blocks.js';
import type { Graph } from '../onnx/graph.js';

/** The positions of a block's columns that hold quantities and not category codes. */
export function plainColumns(block: DenseBlock): number[] {
  return [...Array(block.width).keys()].filter((column) => block.feature(column).categories === undefined);
}

/** Some columns of a block, in ascending order. With none there is no block. */
export function pickColumns(block: DenseBlock, columns: readonly number[]): DenseBlock[] {
  if (columns.length === 0) return [];
  return [
    denseBlock(
      columns.map((column) => block.feature(column)),
      (at, spare) => block.column(columns[at], spare),
    ),
  ];
}

export function pickGraphColumns(graph: Graph, block: DenseGraphBlock, columns: readonly number[]): DenseGraphBlock[] {
  if (columns.length === 0) return [];
  return [
    columns.length === block.width
      ? block
      : { kind: 'dense', width: columns.length, values: graph.columns(block.values, columns) },
  ];
}
