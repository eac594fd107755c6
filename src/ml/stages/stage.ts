import type { Block, Blocks } from '../data/blocks.js';
import type { StageGraphBlock } from '../onnx/graph-blocks.js';
import type { Graph } from '../onnx/graph.js';

/** A transformation with what it learned from the training rows. Both methods do the same to blocks of the same form. */
export interface FittedStage {
  transform(input: Blocks): Blocks;
  addToGraph(graph: Graph, input: readonly StageGraphBlock[]): StageGraphBlock[];
}

type OfKind<Item, Kind> = Extract<Item, { kind: Kind }>;

/** What a stage does to one block. */
export interface BlockTransform<Kind extends Block['kind']> {
  transform(block: OfKind<Block, Kind>, rowCount: number): Block[];
  addToGraph(graph: Graph, block: OfKind<StageGraphBlock, Kind>): StageGraphBlock[];
}

/** Fits a stage that treats each block of one kind by itself, and lets the others through. */
export function fitEachBlock<Kind extends Block['kind']>(
  input: Blocks,
  kind: Kind,
  fit: (block: OfKind<Block, Kind>) => BlockTransform<Kind>,
): FittedStage {
  const fitted = input.blocks.map((block) => (block.kind === kind ? fit(block as OfKind<Block, Kind>) : undefined));
  return {
    transform: ({ rowCount, blocks }) => ({
      rowCount,
      blocks: blocks.flatMap((block, at) => fitted[at]?.transform(block as OfKind<Block, Kind>, rowCount) ?? block),
    }),
    addToGraph: (graph, blocks) =>
      blocks.flatMap((block, at) => fitted[at]?.addToGraph(graph, block as OfKind<StageGraphBlock, Kind>) ?? block),
  };
}
