import type { DenseBlock, NumericBlock, SparseBlock } from '../../data/matrix.js';
import type { GraphBlock } from '../../onnx/graph-blocks.js';
import type { Graph, Tensor } from '../../onnx/graph.js';
import { dot } from '../optimize/vectors.js';
import { addDenseProduct, readColumn, SumOfTerms, type SumAdder, type Term } from './terms.js';

/** One output of a linear model: bias + Σ weights[j] × (x[j] - centers[j]), over all features. */
export interface Hyperplane {
  bias: number;
  weights: Float64Array;
}

/**
 * The sums of a linear model over these blocks. Dense features are centered before they are multiplied: with an offset
 * such as epoch seconds, an intercept would cancel most of the digits. The centers of sparse ones go into the biases.
 */
export function linearSum(
  blocks: readonly Pick<NumericBlock, 'kind' | 'width'>[],
  centers: Float64Array,
  hyperplanes: readonly Hyperplane[],
): SumOfTerms {
  const biases = Float64Array.from(hyperplanes, ({ bias }) => bias);
  const terms: Term[] = [];
  let first = 0;
  for (const [place, { kind, width }] of blocks.entries()) {
    if (width === 0) continue;
    const ownCenters = centers.subarray(first, first + width);
    const ownWeights = hyperplanes.map(({ weights }) => weights.subarray(first, first + width));
    if (kind === 'sparse') ownWeights.forEach((weights, output) => (biases[output] -= dot(weights, ownCenters)));
    terms.push(new LinearTerm(place, ownCenters, ownWeights));
    first += width;
  }
  return new SumOfTerms(biases, terms, 'termsFirst');
}

/** A weighted sum of all of a block's columns. Unlike `TableTerm`, it does not clip values, so a model extrapolates. */
class LinearTerm implements Term {
  /** `weights` is `[outputs, width]`. */
  constructor(
    readonly block: number,
    private readonly centers: Float64Array,
    private readonly weights: readonly Float64Array[],
  ) {}

  bind(block: NumericBlock): SumAdder {
    return (sums, start, end) =>
      block.kind === 'dense' ? this.addDense(block, sums, start, end) : this.addSparse(block, sums, start, end);
  }

  addToGraph(graph: Graph, block: GraphBlock): Tensor {
    const outputs = this.weights.length;
    const cells = new Float64Array(block.width * outputs);
    for (const [output, weights] of this.weights.entries()) {
      for (let index = 0; index < block.width; index++) cells[index * outputs + output] = weights[index];
    }
    const table = graph.constant(cells, [block.width, outputs]);
    if (block.kind === 'dense') return addDenseProduct(graph, block.values, table, this.centers);
    const weights = graph.op('Gather', [table, block.indices], { axis: 0 });
    const values = graph.op('Unsqueeze', [block.values, graph.int64s([2])]);
    return graph.op('ReduceSum', [graph.op('Mul', [weights, values]), graph.int64s([1])], { keepdims: 0 });
  }

  /** Columns are read one at a time, so that a block that computes them on demand is never held in full. */
  private addDense(block: DenseBlock, sums: Float64Array, start: number, end: number): void {
    const outputs = this.weights.length;
    let spare: Float64Array | undefined;
    for (let index = 0; index < block.width; index++) {
      const column = readColumn(block, index, spare, 'a linear model');
      spare ??= new Float64Array(column.length);
      const values = column.subarray(start, end);
      const center = this.centers[index];
      for (const [output, weights] of this.weights.entries()) {
        const weight = weights[index];
        if (weight === 0) continue;
        for (let row = 0; row < values.length; row++) sums[row * outputs + output] += weight * (values[row] - center);
      }
    }
  }

  private addSparse({ rowStarts, indices, values }: SparseBlock, sums: Float64Array, start: number, end: number): void {
    const outputs = this.weights.length;
    for (const [output, weights] of this.weights.entries()) {
      for (let row = start, at = output; row < end; row++, at += outputs) {
        let sum = 0;
        for (let entry = rowStarts[row], stop = rowStarts[row + 1]; entry < stop; entry++) {
          sum += weights[indices[entry]] * values[entry];
        }
        sums[at] += sum;
      }
    }
  }
}
