import type { SparseGraphBlock } from '../onnx/graph-blocks.js';
import type { Graph, Tensor } from '../onnx/graph.js';

/** The same rows with each index's values added up in one entry. It sorts, so its cost does not grow with the width. */
export function mergeRepeats(graph: Graph, block: SparseGraphBlock): SparseGraphBlock {
  const shape = graph.op('Shape', [block.indices]);
  const zeros = graph.op('Expand', [graph.int64s([0]), shape]);
  const countAlong = (axis: number, steps: Tensor): Tensor =>
    graph.op('CumSum', [steps, graph.int64s([axis], [])], { exclusive: 1 });
  const ones = graph.op('Expand', [graph.int64s([1]), shape]);
  const length = graph.op('Shape', [block.indices], { start: 1 });
  const positions = countAlong(1, ones);

  // Keys of (row, index, position) are distinct, so Unique only sorts them.
  const cells = graph.op('Add', [graph.op('Mul', [countAlong(0, ones), graph.int64s([block.width])]), block.indices]);
  const keys = graph.op('Add', [graph.op('Mul', [cells, length]), positions]);
  const order = graph.op('Mod', [graph.op('Reshape', [graph.op('Unique', [keys]), shape]), length]);
  const [indices, values] = [block.indices, block.values].map((cell) =>
    graph.op('GatherElements', [cell, order], { axis: 1 }),
  );

  const previous = graph.op('Max', [graph.op('Sub', [positions, ones]), zeros]);
  const repeats = graph.op('Equal', [indices, graph.op('GatherElements', [indices, previous], { axis: 1 })]);
  const runs = graph.op('CumSum', [graph.cast(graph.op('Not', [repeats]), 'int64'), graph.int64s([1], [])]);
  return {
    ...block,
    indices: graph.op('ScatterElements', [zeros, runs, indices], { axis: 1, reduction: 'max' }),
    values: graph.op('ScatterElements', [graph.cast(zeros, 'double'), runs, values], { axis: 1, reduction: 'add' }),
  };
}
