import type { Matrix } from '../../data/matrix.js';
import type { GraphBlock } from '../../onnx/graph-blocks.js';
import { Graph, type Tensor } from '../../onnx/graph.js';
import { BlockingSession, feedOf, type Feeds } from '../../onnx/blocking-session.js';
import { clipInGraph } from '../weighted-sums/terms.js';
import { FUNCTIONS } from './activations.js';
import type { Input } from './inputs.js';
import { inputsFrom, joinInChunks, joinInGraph, type Joined } from './joined-inputs.js';
import { partOf, WAVE_LENGTH, WAVE_OUTPUTS, WAVES, type Layout } from './layout.js';
import type { Activation } from './params.js';
import type { Targets } from './targets.js';

const CHUNK_ROWS = 256;
/** A chunk gathers at most this many cells of the table. */
const CHUNK_CELLS = 2 ** 18;

type Entries = NonNullable<Joined<Tensor, Tensor>['sparse']>;

/** Multiplies the first layer's weights by the learned scales of its inputs, as `FittedNetwork` expects. */
export function withFoldedScales(position: Float64Array, { scales, layers: [first] }: Layout): Float64Array {
  const folded = position.slice();
  for (let at = 0; at < scales.length * first.units; at++) {
    folded[first.weights.start + at] *= position[scales.start + Math.floor(at / first.units)];
  }
  return folded;
}

/** Adds doubles to a graph. The file holds them as floats if that loses nothing, and the runtime casts them on loading. */
function addWeights(graph: Graph, weights: Float64Array, dims: readonly number[]): Tensor {
  const floats = new Float32Array(weights);
  for (let at = 0; at < weights.length; at++) if (floats[at] !== weights[at]) return graph.constant(weights, dims);
  return graph.cast(graph.constant(floats, dims), 'double');
}

/**
 * A trained network that takes raw features. It computes in doubles, so that its answers do not depend on the runtime
 * or on the other rows of a batch.
 */
export class FittedNetwork {
  private readonly ofDenseBlocks: Input[];
  private readonly ofSparseBlocks: Input[];

  constructor(
    private readonly position: Float64Array,
    private readonly layout: Layout,
    private readonly activation: Activation,
    private readonly targets: Pick<Targets, 'center' | 'scale'>,
  ) {
    this.ofDenseBlocks = inputsFrom(layout.inputs, 'dense');
    this.ofSparseBlocks = inputsFrom(layout.inputs, 'sparse');
  }

  /** Returns the output layer's margins as row-major `[rows, outputs]`. */
  margins(matrix: Matrix): Float64Array {
    const { layers, inputs, lineWidth } = this.layout;
    const outputs = layers[layers.length - 1].units;
    const width = Math.max(this.ofDenseBlocks.length, 1);
    const graph = new Graph();
    const entries = (): Entries => ({
      slots: graph.input('slots', 'int32', 'L'),
      values: graph.input('values', 'double', 'L'),
    });
    const joined = {
      dense: graph.input('dense', 'double', width),
      sparse: this.ofSparseBlocks.length > 0 ? entries() : undefined,
    };
    graph.output('margins', this.addLayers(graph, joined), 'double', outputs);

    const margins = new Float64Array(matrix.rowCount * outputs);
    const session = new BlockingSession(graph.encode(), 1);
    try {
      const mostEntries = CHUNK_CELLS / (lineWidth + inputs.groupCount);
      for (const { start, rowCount, dense, sparse } of joinInChunks(inputs, matrix, CHUNK_ROWS, mostEntries)) {
        const feeds: Feeds = {};
        for (const [name, cells] of Object.entries({ dense, ...sparse }))
          feeds[name] = feedOf(cells, [rowCount, cells.length / rowCount]);
        margins.set(session.run<Float64Array>(feeds).margins.data, start * outputs);
      }
    } finally {
      session.release();
    }
    return margins;
  }

  /** Adds the margins to an ONNX graph, as double `[N, outputs]`. */
  addToGraph(graph: Graph, blocks: readonly GraphBlock[]): Tensor {
    return this.addLayers(graph, joinInGraph(graph, this.layout.inputs, blocks));
  }

  private addLayers(graph: Graph, joined: Joined<Tensor, Tensor>): Tensor {
    const { position, layout } = this;
    const { center, scale } = this.targets;
    const margins = layout.layers
      .slice(1)
      .reduce(
        (sums, { inputs, units, weights, biases }) =>
          graph.op('Gemm', [
            FUNCTIONS[this.activation].exported(graph, sums),
            addWeights(graph, partOf(position, weights), [inputs, units]),
            graph.constant(partOf(position, biases)),
          ]),
        this.addFirstLayer(graph, joined),
      );
    if (center === 0 && scale === 1) return margins;
    return graph.op('Add', [graph.op('Mul', [margins, graph.doubles([scale])]), graph.doubles([center])]);
  }

  private addFirstLayer(graph: Graph, { dense, sparse }: Joined<Tensor, Tensor>): Tensor {
    const { position, layout, ofDenseBlocks } = this;
    const { periodic, embeddingSize } = layout.inputs;
    const [{ inputs, units, weights }] = layout.layers;
    const each = (valueOf: (input: Input) => number, otherwise: number): Tensor =>
      graph.doubles(ofDenseBlocks.length > 0 ? ofDenseBlocks.map(valueOf) : [otherwise]);
    const centered = graph.op('Sub', [clipInGraph(graph, dense), each(({ center }) => center, 0)]);
    const scaled = graph.op('Div', [centered, each(({ scale }) => scale, 1)]);
    const parts = [scaled];
    if (periodic.length > 0) parts.push(this.addWaves(graph, scaled));
    if (sparse && embeddingSize) parts.push(this.addTableSums(graph, sparse, embeddingSize));

    const starts = ofDenseBlocks.length > 0 ? ofDenseBlocks.map((input) => this.lineOf(input)) : [weights.start];
    for (let input = layout.denseWidth; input < inputs; input++) starts.push(weights.start + input * units);
    const matrix = addWeights(graph, this.linesAt(starts, units), [starts.length, units]);
    const biases = position.slice(layout.layers[0].biases.start, layout.layers[0].biases.start + units);
    // Sparse blocks cannot be centered, so their centers go into the biases.
    for (const input of this.ofSparseBlocks.filter(({ center }) => center !== 0)) {
      const line = position.subarray(this.lineOf(input));
      biases.forEach((_, unit) => (biases[unit] -= (input.center / input.scale) * line[unit]));
    }
    const sums = graph.op('Gemm', [graph.concat(parts), matrix, graph.constant(biases)]);
    return sparse && !embeddingSize ? graph.op('Add', [sums, this.addTableSums(graph, sparse, units)]) : sums;
  }

  /** Adds the periodic embeddings `[N, numbers × WAVE_OUTPUTS]`. */
  private addWaves(graph: Graph, scaled: Tensor): Tensor {
    const { waves, inputs } = this.layout;
    const count = inputs.periodic.length;
    const rowsOf = (first: number, rows: number): Float64Array =>
      this.linesAt(
        inputs.periodic.map((_, at) => waves.start + at * WAVE_LENGTH + first * WAVES),
        rows * WAVES,
      );
    const inRadians = (row: number): Tensor =>
      graph.constant(
        rowsOf(row, 1).map((turns) => 2 * Math.PI * turns),
        [count, WAVES, 1],
      );
    const columns = this.ofDenseBlocks.flatMap(({ isPeriodic }, at) => (isPeriodic ? at : []));
    // With the rows last, each number takes one matrix product for the whole batch.
    const numbers = graph.op('Gather', [graph.op('Transpose', [scaled]), graph.int64s(columns, [count, 1])]);
    const sines = graph.op('Sin', [graph.op('Add', [graph.op('Mul', [numbers, inRadians(0)]), inRadians(1)])]);
    const sums = graph.op('MatMul', [addWeights(graph, rowsOf(2, WAVE_OUTPUTS), [count, WAVE_OUTPUTS, WAVES]), sines]);
    return graph.op('Transpose', [graph.op('Flatten', [sums], { axis: 2 })]);
  }

  /** Adds each group's weighted sum of lines, as `[N, groups × width]`. */
  private addTableSums(graph: Graph, { slots, values }: Entries, width: number): Tensor {
    const own = this.ofSparseBlocks;
    const { groupCount, embeddingSize } = this.layout.inputs;
    const lookUp = (table: Tensor): Tensor => graph.op('Gather', [table, slots]);
    // The last slot stands for the columns that are not in use, and its factor is 0.
    const starts = [...own, own[0]].map((input) => this.lineOf(input));
    const lines = lookUp(addWeights(graph, this.linesAt(starts, width), [starts.length, width]));
    const inverses = lookUp(graph.doubles([...own.map(({ scale }) => 1 / scale), 0]));
    const factors = graph.op('Mul', [clipInGraph(graph, values), inverses]);
    const byRow = (value: Tensor): Tensor => graph.op('Unsqueeze', [value, graph.int64s([1])]);
    let shares = byRow(factors);
    if (embeddingSize && groupCount > 1) {
      const groups = byRow(lookUp(graph.constant(Int32Array.from([...own, own[0]], ({ group }) => group))));
      const all = graph.constant(
        Int32Array.from({ length: groupCount }, (_, group) => group),
        [groupCount, 1],
      );
      shares = graph.op('Mul', [graph.cast(graph.op('Equal', [groups, all]), 'double'), shares]);
    }
    return graph.op('Flatten', [graph.op('MatMul', [shares, lines])]);
  }

  /** The offset of an input's line of the table, or else of its weights in the first layer. */
  private lineOf({ isSparse, number }: Input): number {
    const [{ weights, units }] = this.layout.layers;
    return isSparse ? this.layout.lineOf(number) : weights.start + number * units;
  }

  private linesAt(starts: readonly number[], width: number): Float64Array {
    const lines = new Float64Array(starts.length * width);
    starts.forEach((start, at) => lines.set(this.position.subarray(start, start + width), at * width));
    return lines;
  }
}
