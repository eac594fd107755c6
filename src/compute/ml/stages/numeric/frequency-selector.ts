import { z } from 'zod';
import { isNumeric, type Block } from '../../data/blocks.js';
import type { StageGraphBlock } from '../../onnx/graph-blocks.js';
import { ColumnStatistics } from './column-statistics.js';
import { pickColumns, pickGraphColumns } from '../column-picks.js';
import { scaleSparse, scaleSparseInGraph } from '../../onnx/sparse-blocks.js';
import { defineStage } from '../stage.js';

const schema = z.strictObject({
  share: z.number().gt(0).max(1).default(0.1).describe('The share of the columns to keep, rounded up.'),
  by: z
    .enum(['total', 'rows'])
    .default('total')
    .describe("Ranks by a column's sum, or by the rows in which it is not 0."),
});

/** Returns a mask of the kept columns for each block. A tie goes to the earlier column. */
function chooseColumns(
  blocks: readonly Block[],
  rowCount: number,
  { share, by }: z.output<typeof schema>,
): Float64Array[] {
  const masks = blocks.map(({ width }) => new Float64Array(width));
  const ranked: { mask: Float64Array; column: number; frequency: number }[] = [];
  blocks.forEach((block, at) => {
    if (!isNumeric(block)) return;
    const { nonZero, mean, count } = new ColumnStatistics(block, rowCount);
    for (let column = 0; column < block.width; column++) {
      // The frequency is rounded, so that equal sums of whole counts compare as equal.
      const frequency = by === 'rows' ? nonZero[column] : Math.fround(mean[column] * count[column]);
      if (block.kind === 'dense' && block.feature(column).categories !== undefined) masks[at][column] = 1;
      else if (block.kind === 'dense' || nonZero[column] > 0) ranked.push({ mask: masks[at], column, frequency });
    }
  });
  const kept = Math.ceil(Math.fround(share * ranked.length));
  for (const { mask, column } of ranked.sort((a, b) => b.frequency - a.frequency).slice(0, kept)) mask[column] = 1;
  return masks;
}

export const frequencySelector = defineStage({
  type: 'FrequencySelector',
  description:
    'Keeps the most frequent share of count columns. Categories pass, and sparse columns that are always 0 do not count.',
  params: schema,
  takes: 'numbers',
  gives: 'numbers',
  differences: ['Spark has no such stage.'],
  fit(input, params) {
    const masks = chooseColumns(input.blocks, input.rowCount, params);
    const keptOf = (at: number): number[] => [...masks[at].keys()].filter((column) => masks[at][column] === 1);
    return {
      transform: ({ rowCount, blocks }) => ({
        rowCount,
        blocks: blocks.flatMap((block, at): Block[] => {
          if (block.kind === 'dense') return pickColumns(block, keptOf(at));
          return [block.kind === 'sparse' ? scaleSparse(block, masks[at]) : block];
        }),
      }),
      addToGraph: (graph, blocks) =>
        blocks.flatMap((block, at): StageGraphBlock[] => {
          if (block.kind === 'dense') return pickGraphColumns(graph, block, keptOf(at));
          return [block.kind === 'sparse' ? scaleSparseInGraph(graph, block, masks[at]) : block];
        }),
    };
  },
});
