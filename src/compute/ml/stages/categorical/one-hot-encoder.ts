import { z } from 'zod';
import { featuresOf, type Blocks } from '../../data/blocks.js';
import type { DenseBlock, Feature, SparseBlock } from '../../data/matrix.js';
import type { DenseGraphBlock, SparseGraphBlock } from '../../onnx/graph-blocks.js';
import type { Graph } from '../../onnx/graph.js';
import { fitCodesForStage } from './category-codes.js';
import { pickColumns, pickGraphColumns, plainColumns } from '../column-picks.js';
import { defineStage, fitEachBlock, inSequence, type FittedStage } from '../stage.js';
import { handleInvalid } from './string-indexer.js';

/** Codes below `size` of one column become the indicators from `offset` on. */
interface Slot {
  column: number;
  offset: number;
  size: number;
}

function indicators(block: DenseBlock, rowCount: number, slots: readonly Slot[], features: Feature[]): SparseBlock {
  const cells = new Int32Array(rowCount * slots.length);
  slots.forEach(({ column, offset, size }, at) => {
    const codes = block.column(column);
    for (let row = 0; row < rowCount; row++)
      cells[row * slots.length + at] = codes[row] < size ? offset + codes[row] : -1;
  });
  const rowStarts = new Int32Array(rowCount + 1);
  let count = 0;
  for (let row = 0, cell = 0; row < rowCount; row++) {
    for (const end = cell + slots.length; cell < end; cell++) if (cells[cell] >= 0) cells[count++] = cells[cell];
    rowStarts[row + 1] = count;
  }
  const [indices, values] = [cells.subarray(0, count), new Float64Array(count).fill(1)];
  return { kind: 'sparse', width: features.length, feature: (index) => features[index], rowStarts, indices, values };
}

function indicatorsInGraph(
  graph: Graph,
  block: DenseGraphBlock,
  slots: readonly Slot[],
  width: number,
): SparseGraphBlock {
  const codes = graph.columns(
    block.values,
    slots.map(({ column }) => column),
  );
  const isKept = graph.op('Less', [codes, graph.doubles(slots.map(({ size }) => size))]);
  const shifted = graph.op('Add', [codes, graph.doubles(slots.map(({ offset }) => offset))]);
  const indices = graph.cast(graph.op('Where', [isKept, shifted, graph.scalar(0)]), 'int64');
  return { kind: 'sparse', width, indices, values: graph.cast(isKept, 'double') };
}

const schema = z.strictObject({
  maxCategories: z
    .int()
    .min(1)
    .max(1_000_000)
    .default(1000)
    .describe('Only this many of the most frequent categories get an indicator.'),
  dropLast: z
    .boolean()
    .default(true)
    .describe('Leaves out the last category, unless `maxCategories` has left some out already.'),
  handleInvalid,
});

/** Replaces each column of codes by indicators. A missing value, or a category that is left out, sets none. */
export function fitIndicators(
  input: Blocks,
  { maxCategories, dropLast }: Omit<z.output<typeof schema>, 'handleInvalid'>,
): FittedStage {
  return fitEachBlock(input, 'dense', (training) => {
    const plain = plainColumns(training);
    const slots: Slot[] = [];
    const features: Feature[] = [];
    featuresOf(training).forEach(({ name, source, categories = 0, labels }, column) => {
      const size = Math.min(categories - Number(dropLast), maxCategories);
      if (size > 0) slots.push({ column, offset: features.length, size });
      for (let code = 0; code < size; code++) features.push({ name: `${name}=${labels?.[code] ?? code}`, source });
    });
    return {
      transform: (block, rowCount) => [
        ...pickColumns(block, plain),
        ...(slots.length > 0 ? [indicators(block, rowCount, slots, features)] : []),
      ],
      addToGraph: (graph, block) => [
        ...pickGraphColumns(graph, block, plain),
        ...(slots.length > 0 ? [indicatorsInGraph(graph, block, slots, features.length)] : []),
      ],
    };
  });
}

/** Buckets are categories already, in their own order. */
function bucketsAsCodes(input: Blocks): FittedStage {
  return fitEachBlock(input, 'dense', (training) => {
    const features = featuresOf(training).map((feature) =>
      feature.buckets ? { name: feature.name, source: feature.source, categories: feature.buckets } : feature,
    );
    return {
      transform: (block) => [{ ...block, feature: (index) => features[index] }],
      addToGraph: (_, block) => [block],
    };
  });
}

export const oneHotEncoder = defineStage({
  type: 'OneHotEncoder',
  description: 'Replaces each category by a column of 0 and 1. On chosen columns it takes numbers as categories too.',
  params: schema,
  takes: 'columns',
  gives: 'numbers',
  differences: [
    'It takes strings without a StringIndexer.',
    'A missing or unseen value sets no indicator.',
    '`maxCategories` is an addition.',
  ],
  fit: (input, params, context) =>
    inSequence(input, [
      bucketsAsCodes,
      (blocks) => fitCodesForStage(blocks, context),
      (codes) => fitIndicators(codes, params),
    ]),
});
