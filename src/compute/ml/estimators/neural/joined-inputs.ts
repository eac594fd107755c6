// A fitted network reads all dense blocks as one tensor, and all sparse blocks as one pair of tensors. These functions
// join them, in a graph and in memory.
import type { Matrix } from '../../data/matrix.js';
import type { GraphBlock } from '../../onnx/graph-blocks.js';
import type { Graph, Tensor } from '../../onnx/graph.js';
import { slotsOf } from '../weighted-sums/column-profile.js';
import { readColumns } from '../weighted-sums/terms.js';
import type { Input, Inputs } from './inputs.js';

export interface Joined<Values, Slots> {
  /** `[N, inputs of dense blocks]`, or one column of zeros if there is none. */
  dense: Values;
  /** Both are `[N, L]`. A slot is an index among the inputs of sparse blocks, or their count for any other column. */
  sparse?: { slots: Slots; values: Values };
}

export interface Chunk extends Joined<Float64Array, Int32Array> {
  start: number;
  rowCount: number;
}

export function inputsFrom({ byBlock, isDenseBlock }: Inputs, kind: GraphBlock['kind']): Input[] {
  return byBlock.filter((_, place) => isDenseBlock[place] === (kind === 'dense')).flat();
}

export function joinInGraph(graph: Graph, { byBlock }: Inputs, blocks: readonly GraphBlock[]): Joined<Tensor, Tensor> {
  const used = blocks.map((block, place) => ({ block, own: byBlock[place] })).filter(({ own }) => own.length > 0);
  const columns = used.flatMap(({ block, own }) => {
    if (block.kind !== 'dense') return [];
    return own.length === block.width
      ? block.values
      : graph.columns(
          block.values,
          own.map(({ index }) => index),
        );
  });
  const zeros = (): Tensor => {
    const rows = graph.op('Shape', [blocks[0].values], { end: 1 });
    return graph.op('Expand', [graph.scalar(0), graph.op('Concat', [rows, graph.int64s([1])], { axis: 0 })]);
  };
  const dense = columns.length > 0 ? graph.concat(columns) : zeros();

  const sparse = used.flatMap(({ block, own }) => (block.kind === 'sparse' ? { ...block, own } : []));
  if (sparse.length === 0) return { dense };
  const features = sparse.map(({ indices, own: [{ feature, index }] }) =>
    feature === index ? indices : graph.op('Add', [indices, graph.int64s([feature - index])]),
  );
  const keys = sparse.flatMap(({ own }) => own.map(({ feature }) => feature));
  const slots = graph.op('ai.onnx.ml.LabelEncoder', [graph.concat(features)], {
    keys_int64s: { ints: keys },
    values_int64s: { ints: keys.map((_, slot) => slot) },
    default_int64: keys.length,
  });
  return { dense, sparse: { slots, values: graph.concat(sparse.map(({ values }) => values)) } };
}

/** Yields the rows in chunks of at most `mostRows` rows and, unless one row has more, `mostEntries` padded entries. */
export function* joinInChunks(
  { byBlock }: Inputs,
  { blocks, rowCount }: Matrix,
  mostRows: number,
  mostEntries: number,
): Generator<Chunk> {
  const columns = blocks.flatMap((block, place) => (block.kind === 'dense' ? readColumns(block, byBlock[place]) : []));
  const width = Math.max(columns.length, 1);
  let slotCount = 0;
  const sparse = blocks.flatMap((block, place) => {
    const own = byBlock[place];
    if (block.kind !== 'sparse' || own.length === 0) return [];
    return {
      ...block,
      slots: slotsOf(own, block.width),
      count: own.length,
      first: (slotCount += own.length) - own.length,
    };
  });
  const lengthOf = (row: number): number =>
    sparse.reduce((sum, { rowStarts }) => sum + rowStarts[row + 1] - rowStarts[row], 0);

  for (let start = 0, end = 0; start < rowCount; start = end) {
    let length = 1;
    do length = Math.max(length, lengthOf(end++));
    while (
      end < Math.min(rowCount, start + mostRows) &&
      (end + 1 - start) * Math.max(length, lengthOf(end)) <= mostEntries
    );

    const dense = new Float64Array((end - start) * width);
    columns.forEach((column, at) => {
      for (let row = start; row < end; row++) dense[(row - start) * width + at] = column[row];
    });
    const [slots, values] = [new Int32Array((end - start) * length), new Float64Array((end - start) * length)];
    for (let row = start; row < end; row++) {
      let at = (row - start) * length;
      for (const block of sparse) {
        for (let entry = block.rowStarts[row]; entry < block.rowStarts[row + 1]; entry++, at++) {
          const slot = block.slots[block.indices[entry]];
          slots[at] = slot < block.count ? block.first + slot : slotCount;
          values[at] = block.values[entry];
        }
      }
    }
    yield { start, rowCount: end - start, dense, sparse: sparse.length > 0 ? { slots, values } : undefined };
  }
}
