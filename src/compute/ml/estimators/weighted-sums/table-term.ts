import type { DenseBlock, NumericBlock, SparseBlock } from '../../data/matrix.js';
import type { GraphBlock, SparseGraphBlock } from '../../onnx/graph-blocks.js';
import type { Graph, Tensor } from '../../onnx/graph.js';
import { totalsInGraph } from '../../onnx/sparse-blocks.js';
import { slotsOf } from './column-profile.js';
import {
  addDenseProduct,
  clipInGraph,
  clipped,
  readColumns,
  readColumnsInGraph,
  type SumAdder,
  type Term,
} from './terms.js';

/**
 * The transform that is applied to a value before it is weighted. Each maps 0 to 0, so only a sparse row's stored
 * entries matter.
 */
export type Reading = 'value' | 'presence' | 'square';

export interface Table {
  /** The columns, by ascending index. */
  columns: readonly { index: number }[];
  /** `[columns + 1, outputs]`. The last row applies to every column of a sparse block that is not listed. */
  weights: Float64Array;
  reading: Reading;
}

/** A weighted sum of some of a block's columns. Its size depends on the listed columns, not on the block's width. */
export class TableTerm implements Term {
  private readonly outputs: number;

  constructor(
    readonly block: number,
    private readonly table: Table,
  ) {
    this.outputs = table.weights.length / (table.columns.length + 1);
  }

  bind(block: NumericBlock): SumAdder {
    return block.kind === 'dense' ? this.bindDense(block) : this.bindSparse(block);
  }

  addToGraph(graph: Graph, block: GraphBlock): Tensor {
    if (block.kind === 'sparse') return this.addSparseToGraph(graph, block);
    const { columns, weights } = this.table;
    const values = this.readInGraph(graph, readColumnsInGraph(graph, block, columns));
    const table = graph.constant(weights.subarray(0, columns.length * this.outputs), [columns.length, this.outputs]);
    return addDenseProduct(graph, values, table);
  }

  private bindDense(block: DenseBlock): SumAdder {
    const cells = readColumns(block, this.table.columns);
    return (sums, start, end) => {
      for (let slot = 0; slot < cells.length; slot++) {
        const values = cells[slot];
        for (let row = start; row < end; row++) this.addLine(sums, row - start, slot, this.read(values[row]));
      }
    };
  }

  private bindSparse({ width, rowStarts, indices, values }: SparseBlock): SumAdder {
    const slots = slotsOf(this.table.columns, width);
    return (sums, start, end) => {
      for (let row = start; row < end; row++) {
        for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++) {
          this.addLine(sums, row - start, slots[indices[entry]], this.read(values[entry]));
        }
      }
    };
  }

  private addLine(sums: Float64Array, row: number, slot: number, factor: number): void {
    if (factor === 0) return;
    const { outputs } = this;
    const { weights } = this.table;
    for (let at = row * outputs, from = slot * outputs, end = at + outputs; at < end; at++, from++) {
      sums[at] += factor * weights[from];
    }
  }

  private read(value: number): number {
    const { reading } = this.table;
    if (reading === 'presence') return value > 0 ? 1 : 0;
    return reading === 'square' ? clipped(value) ** 2 : clipped(value);
  }

  private readInGraph(graph: Graph, values: Tensor): Tensor {
    const { reading } = this.table;
    if (reading === 'presence') return graph.cast(graph.op('Greater', [values, graph.scalar(0)]), 'double');
    return reading === 'square' ? graph.op('Mul', [values, values]) : values;
  }

  private addSparseToGraph(graph: Graph, block: SparseGraphBlock): Tensor {
    const { columns, weights, reading } = this.table;
    const { indices } = block;
    const values = reading === 'value' ? block.values : totalsInGraph(graph, block);
    const table = graph.constant(weights, [columns.length + 1, this.outputs]);
    const slots = columns.length === block.width ? indices : this.slotsInGraph(graph, indices);
    const factors = graph.op('Unsqueeze', [this.readInGraph(graph, clipInGraph(graph, values)), graph.int64s([1])]);
    const sums = graph.op('MatMul', [factors, graph.op('Gather', [table, slots], { axis: 0 })]);
    return graph.op('Squeeze', [sums, graph.int64s([1])]);
  }

  private slotsInGraph(graph: Graph, indices: Tensor): Tensor {
    const { columns } = this.table;
    return graph.op('ai.onnx.ml.LabelEncoder', [indices], {
      keys_int64s: { ints: columns.map(({ index }) => index) },
      values_int64s: { ints: columns.map((_, slot) => slot) },
      default_int64: columns.length,
    });
  }
}
