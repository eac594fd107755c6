import type { NumericBlock } from '../../data/matrix.js';
import type { GraphBlock } from '../../onnx/graph-blocks.js';
import type { Graph, Tensor } from '../../onnx/graph.js';
import { classSums, overClasses, type Classes, type ColumnSet, type Evidence } from './evidence.js';
import { TableTerm } from '../weighted-sums/table-term.js';
import { clipped, readColumns, readColumnsInGraph, type SumAdder, type Term } from '../weighted-sums/terms.js';

/** This floor keeps log-likelihoods finite for values up to LARGEST_VALUE. */
const SMALLEST_VARIANCE = 1e-90;

/** Keeps a class's variance above 0, given the pooled within-class variance and the column's overall variance. */
export type VarianceFloor = (variance: number, pooled: number, overall: number) => number;

/** Fits a Gaussian likelihood to each column. No column may be constant. */
export function gaussianEvidence(set: ColumnSet, classes: Classes, floor: VarianceFloor): Evidence {
  const { block, place, first, columns } = set;
  const classCount = classes.totals.length;
  const { means, variances } = classMoments(set, classes);
  const biases = new Float64Array(classCount);
  const curvatures = new Float64Array(means.length);
  const importances = columns.map(({ index, variance: overall }, slot): [number, number] => {
    const pooled = overClasses(classes, slot, (cell) => variances[cell]);
    const floored = (variance: number): number => Math.max(floor(variance, pooled, overall), SMALLEST_VARIANCE);
    for (let label = 0, cell = slot * classCount; label < classCount; label++, cell++) {
      const variance = floored(variances[cell]);
      curvatures[cell] = -0.5 / variance;
      biases[label] -= 0.5 * Math.log(variance);
    }
    const narrowing = overClasses(classes, slot, (cell) => 0.5 * Math.log(floored(overall) / floored(variances[cell])));
    return [first + index, Math.max(narrowing, 0)];
  });
  if (block.kind === 'dense')
    return { terms: [new DistanceTerm(place, columns, means, curvatures)], biases, importances };

  // c (x - m)² = c x² - 2 c m x + c m², so a row's zeros cost nothing.
  means.forEach((mean, cell) => (biases[cell % classCount] += curvatures[cell] * mean * mean));
  const slopes = means.map((mean, cell) => -2 * curvatures[cell] * mean);
  const terms = [
    new TableTerm(place, { columns, weights: curvatures, reading: 'square' }),
    new TableTerm(place, { columns, weights: slopes, reading: 'value' }),
  ];
  return { terms, biases, importances };
}

function classMoments(set: ColumnSet, classes: Classes): { means: Float64Array; variances: Float64Array } {
  const totalOf = (cell: number): number => classes.totals[cell % classes.totals.length];
  const means = classSums(set, classes, (value) => value).map((sum, cell) => sum / (totalOf(cell) || 1));
  const present = classSums(set, classes, () => 1);
  const variances = classSums(set, classes, (value, cell) => (value - means[cell]) ** 2).map(
    (sum, cell) => (sum + Math.max(totalOf(cell) - present[cell], 0) * means[cell] ** 2) / (totalOf(cell) || 1),
  );
  return { means, variances };
}

/** Computes Σ curvature × (value - mean)² over dense columns. The tables are `[columns + 1, classes]`. */
class DistanceTerm implements Term {
  private readonly classCount: number;

  constructor(
    readonly block: number,
    private readonly columns: readonly { index: number }[],
    private readonly means: Float64Array,
    private readonly curvatures: Float64Array,
  ) {
    this.classCount = means.length / (columns.length + 1);
  }

  bind(block: NumericBlock): SumAdder {
    if (block.kind !== 'dense') throw new TypeError('The block was dense in training.');
    const { means, curvatures, classCount } = this;
    const cells = readColumns(block, this.columns);
    return (sums, start, end) => {
      for (let slot = 0; slot < cells.length; slot++) {
        for (let row = start, at = 0; row < end; row++) {
          const value = clipped(cells[slot][row]);
          for (let cell = slot * classCount; cell < (slot + 1) * classCount; cell++, at++) {
            const gap = value - means[cell];
            sums[at] += curvatures[cell] * (gap * gap);
          }
        }
      }
    };
  }

  addToGraph(graph: Graph, block: GraphBlock): Tensor {
    if (block.kind !== 'dense') throw new TypeError('The block was dense in training.');
    const { columns, classCount } = this;
    const [means, curvatures] = [this.means, this.curvatures].map((table) =>
      graph.constant(table.subarray(0, columns.length * classCount), [columns.length, classCount]),
    );
    const values = graph.op('Unsqueeze', [readColumnsInGraph(graph, block, columns), graph.int64s([2])]);
    const gaps = graph.op('Sub', [values, means]);
    const parts = graph.op('Mul', [graph.op('Mul', [gaps, gaps]), curvatures]);
    return graph.op('ReduceSum', [parts, graph.int64s([1])], { keepdims: 0 });
  }
}
