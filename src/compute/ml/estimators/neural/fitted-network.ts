import { TableTerm } from '../weighted-sums/table-term.js';
import { SumOfTerms } from '../weighted-sums/terms.js';
import type { Matrix } from '../../data/matrix.js';
import type { GraphBlock } from '../../onnx/graph-blocks.js';
import type { Graph, Tensor } from '../../onnx/graph.js';
import { dot } from '../optimize/vectors.js';
import type { Inputs } from './inputs.js';
import type { LayerLayout, Layout } from './layout.js';
import type { Activation } from './params.js';

const FUNCTIONS: Record<Activation, { operator: string; apply: (sum: number) => number }> = {
  sigmoid: { operator: 'Sigmoid', apply: (sum) => 1 / (1 + Math.exp(-sum)) },
  relu: { operator: 'Relu', apply: (sum) => Math.max(sum, 0) },
  tanh: { operator: 'Tanh', apply: Math.tanh },
};

interface Layer {
  /** `[units, inputs]` */
  weights: Float64Array;
  biases: Float64Array;
}

/** A trained network that takes raw features. Its weights are doubles, without padding. */
export class FittedNetwork {
  private readonly first: SumOfTerms;
  private readonly rest: Layer[];
  private readonly outputs: number;

  constructor(
    position: Float64Array,
    layout: Layout,
    inputs: Inputs,
    blocks: readonly { kind: 'dense' | 'sparse' }[],
    private readonly activation: Activation,
  ) {
    this.first = firstLayerOf(position, layout, inputs, blocks);
    this.rest = layout.layers.slice(1).map((layer) => layerOf(position, layer));
    this.outputs = layout.layers[layout.layers.length - 1].units;
  }

  /** Returns the output layer's margins as row-major `[rows, outputs]`. */
  margins(matrix: Matrix): Float64Array {
    const { apply } = FUNCTIONS[this.activation];
    return this.first.map(matrix, this.outputs, (first) =>
      this.rest.reduce((sums, layer) => {
        for (let at = 0; at < sums.length; at++) sums[at] = apply(sums[at]);
        return sumsOf(layer, sums);
      }, first),
    );
  }

  /** Adds the margins to an ONNX graph, as double `[N, outputs]`. */
  addToGraph(graph: Graph, blocks: readonly GraphBlock[]): Tensor {
    return this.rest.reduce(
      (sums, { weights, biases }) => {
        const activations = graph.op(FUNCTIONS[this.activation].operator, [sums]);
        const table = graph.constant(weights, [biases.length, weights.length / biases.length]);
        return graph.op('Gemm', [activations, table, graph.constant(biases)], { transB: 1 });
      },
      this.first.addToGraph(graph, blocks),
    );
  }
}

/**
 * Folds the input scaling into the first layer's weights. Dense values are centered before they are multiplied, and the
 * centers of sparse ones are folded into the biases.
 */
function firstLayerOf(
  position: Float64Array,
  layout: Layout,
  inputs: Inputs,
  blocks: readonly { kind: 'dense' | 'sparse' }[],
): SumOfTerms {
  const [{ units, biases: start }] = layout.layers;
  const biases = position.slice(start, start + units);
  const terms = inputs.byBlock.flatMap((columns, place) => {
    if (columns.length === 0) return [];
    const isDense = blocks[place].kind === 'dense';
    const weights = new Float64Array((columns.length + 1) * units);
    for (const [slot, { number, center, scale }] of columns.entries()) {
      for (let unit = 0, line = layout.lineOf(number); unit < units; unit++) {
        weights[slot * units + unit] = position[line + unit] / scale;
        if (!isDense) biases[unit] -= center * weights[slot * units + unit];
      }
    }
    const centers = isDense ? Float64Array.from(columns, ({ center }) => center) : undefined;
    return new TableTerm(place, { columns, weights, reading: 'value', centers });
  });
  return new SumOfTerms(biases, terms);
}

function layerOf(position: Float64Array, { inputs, units, width, weights, biases }: LayerLayout): Layer {
  const cellAt = (at: number): number => position[weights + (at % inputs) * width + Math.floor(at / inputs)];
  return {
    weights: new Float64Array(units * inputs).map((_, at) => cellAt(at)),
    biases: position.slice(biases, biases + units),
  };
}

function sumsOf({ weights, biases }: Layer, activations: Float64Array): Float64Array {
  const inputs = weights.length / biases.length;
  const lines = Array.from(biases, (_, unit) => weights.subarray(unit * inputs, (unit + 1) * inputs));
  const sums = new Float64Array((activations.length / inputs) * biases.length);
  for (let start = 0, at = 0; start < activations.length; start += inputs) {
    const row = activations.subarray(start, start + inputs);
    for (let unit = 0; unit < lines.length; unit++) sums[at++] = biases[unit] + dot(lines[unit], row);
  }
  return sums;
}
