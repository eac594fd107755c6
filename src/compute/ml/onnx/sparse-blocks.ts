import { denseBlock, type DenseBlock, type NumericBlock, type SparseBlock } from '../data/matrix.js';
import { allRows } from '../data/frame.js';
import { featuresOf } from '../data/blocks.js';
import type { DenseGraphBlock, SparseGraphBlock } from './graph-blocks.js';
import type { Graph, Tensor } from './graph.js';

/** Multiplies each column by its factor. Entries that become 0 are dropped. */
export function scaleSparse(block: SparseBlock, factors: Float64Array): SparseBlock {
  const { indices, values } = block;
  const scaled = new Float64Array(values.length);
  for (let at = 0; at < scaled.length; at++) scaled[at] = values[at] * factors[indices[at]];
  return scaled.includes(0) ? withoutZeros({ ...block, values: scaled }) : { ...block, values: scaled };
}

/** Drops explicit zeros. It overwrites the block's values. */
function withoutZeros(block: SparseBlock): SparseBlock {
  const { values } = block;
  const rowStarts = new Int32Array(block.rowStarts.length);
  const indices = new Int32Array(block.indices.length);
  let count = 0;
  for (let row = 1; row < rowStarts.length; row++) {
    for (let at = block.rowStarts[row - 1]; at < block.rowStarts[row]; at++) {
      indices[count] = block.indices[at];
      values[count] = values[at];
      if (values[count] !== 0) count++;
    }
    rowStarts[row] = count;
  }
  return { ...block, rowStarts, indices: indices.subarray(0, count), values: values.subarray(0, count) };
}

/** Looks up weights by index. If most equal `usual`, the file lists only the others. */
function lookUp(graph: Graph, indices: Tensor, weights: Float64Array, usual: number): Tensor {
  const listed = allRows(weights.length).filter((index) => index === 0 || weights[index] !== usual);
  if (listed.length * 2 >= weights.length) return graph.op('Gather', [graph.constant(weights), indices]);
  return graph.op('ai.onnx.ml.LabelEncoder', [indices], {
    keys_tensor: { tensor: BigInt64Array.from(listed, BigInt) },
    values_tensor: { tensor: Float64Array.from(listed, (index) => weights[index]) },
    default_tensor: { tensor: Float64Array.of(usual) },
  });
}

export function scaleSparseInGraph(
  graph: Graph,
  block: SparseGraphBlock,
  factors: Float64Array,
  usual = 0,
): SparseGraphBlock {
  return { ...block, values: graph.op('Mul', [block.values, lookUp(graph, block.indices, factors, usual)]) };
}

/**
 * Drops the columns without entries, which are most of a hashed block. `used` gives each remaining column's original
 * index.
 */
export function withoutUnusedColumns(block: NumericBlock): { block: NumericBlock; used: Int32Array } {
  if (block.kind === 'dense') return { block, used: allRows(block.width) };
  const places = new Int32Array(block.width).fill(-1);
  for (const column of block.indices) places[column] = 0;
  const used = allRows(block.width).filter((column) => places[column] === 0);
  used.forEach((column, place) => (places[column] = place));
  const indices = block.indices.map((column) => places[column]);
  return { block: { ...block, width: used.length, feature: (at) => block.feature(used[at]), indices }, used };
}

/** Makes a dense view. Reading a column scans all entries, so use it only for narrow blocks. */
export function densify(block: SparseBlock, rowCount: number): DenseBlock {
  const { rowStarts, indices, values } = block;
  return denseBlock(featuresOf(block), (column) => {
    const dense = new Float64Array(rowCount);
    for (let row = 0; row < rowCount; row++) {
      for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) if (indices[at] === column) dense[row] = values[at];
    }
    return dense;
  });
}

export function densifyInGraph(graph: Graph, { width, indices, values }: SparseGraphBlock): DenseGraphBlock {
  const shape = graph.op('Concat', [graph.op('Shape', [values], { end: 1 }), graph.int64s([width])], { axis: 0 });
  const zeros = graph.op('Expand', [graph.scalar(0), shape]);
  return {
    kind: 'dense',
    width,
    values: graph.op('ScatterElements', [zeros, indices, values], { axis: 1, reduction: 'add' }),
  };
}

/** Merges duplicate indices within each row: the first occurrence gets their total, and the others get 0. */
export function totalsInGraph(graph: Graph, { width, indices, values }: SparseGraphBlock): Tensor {
  const integer = (value: number): Tensor => graph.int64s([value], []);
  const flat = (value: Tensor): Tensor => graph.op('Reshape', [value, graph.int64s([-1])]);
  const shape = graph.op('Shape', [indices]);
  const rows = graph.op('Range', [integer(0), graph.op('Gather', [shape, integer(0)]), integer(1)]);
  const offsets = graph.op('Unsqueeze', [graph.op('Mul', [rows, integer(width)]), graph.int64s([1])]);
  const keys = flat(graph.op('Add', [indices, offsets]));
  const [, firsts, kinds] = graph.opWithOutputs(3, 'Unique', [keys]);
  const zeros = graph.op('Expand', [graph.scalar(0), graph.op('Shape', [keys])]);
  const totals = graph.op('ScatterElements', [zeros, graph.op('Gather', [firsts, kinds]), flat(values)], {
    reduction: 'add',
  });
  return graph.op('Reshape', [totals, shape]);
}
