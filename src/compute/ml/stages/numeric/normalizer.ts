import { z } from 'zod';
import { isNumeric } from '../../data/blocks.js';
import type { Feature, NumericBlock } from '../../data/matrix.js';
import type { GraphBlock } from '../../onnx/graph-blocks.js';
import type { Graph, Tensor } from '../../onnx/graph.js';
import { totalsInGraph } from '../../onnx/sparse-blocks.js';
import { defineStage } from '../stage.js';

/**
 * A column that dwarfs the others, as a timestamp does, comes out as 1 less a trace that is mostly rounding. A model that
 * standardizes would learn from that trace, and no other runtime would reproduce it.
 */
const ALL_BUT_ONE = 1 - 1e-9;
const snapped = (share: number): number => (Math.abs(share) > ALL_BUT_ONE ? Math.sign(share) : share);

function snappedInGraph(graph: Graph, shares: Tensor): Tensor {
  const isAllButOne = graph.op('Greater', [graph.op('Abs', [shares]), graph.scalar(ALL_BUT_ONE)]);
  return graph.op('Where', [isAllButOne, graph.op('Round', [shares]), shares]);
}

/** Calls `visit` with the absolute value of every stored entry. */
function forEachSize(blocks: readonly NumericBlock[], visit: (row: number, size: number) => void): void {
  for (const block of blocks) {
    if (block.kind === 'dense') {
      for (let column = 0; column < block.width; column++)
        block.column(column).forEach((value, row) => visit(row, Math.abs(value)));
      continue;
    }
    const { rowStarts, values } = block;
    for (let row = 0; row + 1 < rowStarts.length; row++) {
      for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) visit(row, Math.abs(values[at]));
    }
  }
}

/** A row of zeros gets the norm 1. Values are divided by the row's largest magnitude, so that powers do not overflow. */
function rowNorms(blocks: readonly NumericBlock[], rowCount: number, p: number): Float64Array {
  const largest = new Float64Array(rowCount);
  forEachSize(blocks, (row, size) => (largest[row] = Math.max(largest[row], size)));
  if (p === Infinity) return largest.map((size) => size || 1);
  const sums = new Float64Array(rowCount);
  forEachSize(blocks, (row, size) => {
    const share = size / largest[row];
    sums[row] += p === 2 ? share * share : share ** p;
  });
  return largest.map((size, row) => size * sums[row] ** (1 / p) || 1);
}

function normalized(block: NumericBlock, norms: Float64Array): NumericBlock {
  const feature = (index: number): Feature => {
    const { name, source, madeOf } = block.feature(index);
    // The link to earlier features is no longer linear, but still says which columns get the credit.
    return { name: `normalized(${name})`, source, madeOf: madeOf && { ...madeOf, isLinear: false } };
  };
  if (block.kind === 'dense')
    return {
      ...block,
      feature,
      column: (index) => block.column(index).map((value, row) => snapped(value / norms[row])),
    };
  const values = new Float64Array(block.values.length);
  for (let row = 0; row < norms.length; row++) {
    for (let at = block.rowStarts[row]; at < block.rowStarts[row + 1]; at++) values[at] = block.values[at] / norms[row];
  }
  return { ...block, feature, values };
}

/** Adds each row's norm, as double `[N, 1]`. */
function rowNormsInGraph(graph: Graph, blocks: readonly GraphBlock[], p: number): Tensor {
  const [columns, zero, one] = [graph.int64s([1]), graph.scalar(0), graph.scalar(1)];
  const sizes = graph.op('Abs', [
    graph.concat(blocks.map((block) => (block.kind === 'sparse' ? totalsInGraph(graph, block) : block.values))),
  ]);
  const orOne = (value: Tensor): Tensor => graph.op('Where', [graph.op('Greater', [value, zero]), value, one]);
  const largest = orOne(graph.op('ReduceMax', [sizes, columns]));
  if (p === Infinity) return largest;
  const sums = graph.op('ReduceSum', [graph.op('Pow', [graph.op('Div', [sizes, largest]), graph.scalar(p)]), columns]);
  return orOne(graph.op('Mul', [largest, graph.op('Pow', [sums, graph.scalar(1 / p)])]));
}

export const normalizer = defineStage({
  type: 'Normalizer',
  description: 'Scales each row to a norm of 1.',
  params: z.strictObject({
    p: z
      .union([z.number().min(1).max(100), z.literal('Infinity')], 'Expected a number from 1 to 100, or "Infinity".')
      .default(2)
      .describe('The norm: 1 sums sizes, 2 is the length, and "Infinity" the largest size.'),
  }),
  takes: 'vector',
  gives: 'numbers',
  differences: ['A dense value within 1e-9 of 1 or -1 becomes exactly that.'],
  fit: (_, { p }) => ({
    transform({ rowCount, blocks }) {
      const numeric = blocks.filter(isNumeric);
      const norms = rowNorms(numeric, rowCount, Number(p));
      return { rowCount, blocks: numeric.map((block) => normalized(block, norms)) };
    },
    addToGraph(graph, blocks) {
      const numeric = blocks.filter(isNumeric);
      if (numeric.length === 0) return [];
      const norms = rowNormsInGraph(graph, numeric, Number(p));
      return numeric.map((block) => {
        const shares = graph.op('Div', [block.values, norms]);
        return { ...block, values: block.kind === 'dense' ? snappedInGraph(graph, shares) : shares };
      });
    },
  }),
});
