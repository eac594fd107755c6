import { featuresOf, type Blocks } from '../data/blocks.js';
import { denseBlock, type DenseBlock, type Feature, type SparseBlock } from '../data/matrix.js';
import type { DenseGraphBlock, SparseGraphBlock } from '../onnx/graph-blocks.js';
import type { Graph } from '../onnx/graph.js';
import { fitEachBlock, type FittedStage } from './stage.js';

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

/** Replaces each column of codes by indicators for its first `maxCategories` codes. Other values set none. */
export function fitOneHotEncoder(input: Blocks, { maxCategories }: { maxCategories: number }): FittedStage {
  return fitEachBlock(input, 'dense', (training) => {
    const inputs = featuresOf(training);
    const plain = [...inputs.keys()].filter((column) => inputs[column].categories === undefined);
    const slots: Slot[] = [];
    const features: Feature[] = [];
    inputs.forEach(({ name, source, categories = 0, labels }, column) => {
      const size = Math.min(categories, maxCategories);
      if (size > 0) slots.push({ column, offset: features.length, size });
      for (let code = 0; code < size; code++) features.push({ name: `${name}=${labels?.[code] ?? code}`, source });
    });
    return {
      transform: (block, rowCount) => [
        ...(plain.length > 0
          ? [
              denseBlock(
                plain.map((column) => inputs[column]),
                (at) => block.column(plain[at]),
              ),
            ]
          : []),
        ...(slots.length > 0 ? [indicators(block, rowCount, slots, features)] : []),
      ],
      addToGraph: (graph, block) => [
        ...(plain.length > 0 ? [{ ...block, width: plain.length, values: graph.columns(block.values, plain) }] : []),
        ...(slots.length > 0 ? [indicatorsInGraph(graph, block, slots, features.length)] : []),
      ],
    };
  });
}
