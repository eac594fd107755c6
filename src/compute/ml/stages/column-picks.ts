import { featuresOf, type Block, type Blocks } from '../data/blocks.js';
import { denseBlock, type DenseBlock } from '../data/matrix.js';
import type { DenseGraphBlock, StageGraphBlock, StringGraphBlock } from '../onnx/graph-blocks.js';
import type { Graph, Tensor } from '../onnx/graph.js';
import type { FittedStage } from './stage.js';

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

export function pickGraphColumns<Picked extends DenseGraphBlock | StringGraphBlock>(
  graph: Graph,
  block: Picked,
  columns: readonly number[],
): Picked[] {
  if (columns.length === 0) return [];
  return [
    columns.length === block.width
      ? block
      : { ...block, width: columns.length, values: graph.columns(block.values, columns) },
  ];
}

/** The columns of all dense blocks, as one block. */
export function denseColumns({ blocks }: Blocks): DenseBlock {
  const dense = blocks.filter((block) => block.kind === 'dense');
  const places = dense.flatMap((block) => Array.from({ length: block.width }, (_, column) => ({ block, column })));
  return denseBlock(dense.flatMap(featuresOf), (at, spare) => places[at].block.column(places[at].column, spare));
}

/** The same columns as `denseColumns`, of which there must be one. */
export function joinDenseInGraph(graph: Graph, blocks: readonly StageGraphBlock[]): Tensor {
  return graph.concat(blocks.flatMap((block) => (block.kind === 'dense' ? block.values : [])));
}

/** A stage that keeps some columns of the dense and string blocks, which are numbered through those blocks in order. */
export function keepingColumns(input: Blocks, columns: readonly number[], { keepsSparse = false } = {}): FittedStage {
  let end = 0;
  const picks = input.blocks.map(({ kind, width }) => {
    const start = end;
    if (kind === 'dense' || kind === 'strings') end += width;
    return columns.filter((column) => column >= start && column < end).map((column) => column - start);
  });
  const pick = (block: Block, own: readonly number[]): Block[] => {
    if (block.kind === 'dense') return pickColumns(block, own);
    if (block.kind !== 'strings') return keepsSparse ? [block] : [];
    const [feature, column] = [(at: number) => block.feature(own[at]), (at: number) => block.column(own[at])];
    return own.length > 0 ? [{ kind: 'strings', width: own.length, feature, column }] : [];
  };
  return {
    transform: ({ rowCount, blocks }) => ({ rowCount, blocks: blocks.flatMap((block, at) => pick(block, picks[at])) }),
    addToGraph: (graph, blocks) =>
      blocks.flatMap((block, at): StageGraphBlock[] => {
        if (block.kind === 'dense' || block.kind === 'strings') return pickGraphColumns(graph, block, picks[at]);
        return keepsSparse ? [block] : [];
      }),
  };
}
