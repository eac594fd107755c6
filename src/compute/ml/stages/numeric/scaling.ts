import { featuresOf, type Blocks } from '../../data/blocks.js';
import { denseBlock, type DenseBlock, type Feature, type NumericBlock, type SparseBlock } from '../../data/matrix.js';
import type { Warning } from '../../../../shared/codes/codes.js';
import type { DenseGraphBlock } from '../../onnx/graph-blocks.js';
import type { Graph } from '../../onnx/graph.js';
import { ColumnStatistics } from './column-statistics.js';
import { densify, densifyInGraph, scaleSparse, scaleSparseInGraph } from '../../onnx/sparse-blocks.js';
import { fitEachBlock, inSequence, type BlockTransform, type FittedStage } from '../stage.js';

/** Shifting makes a sparse block dense, which a wider one cannot afford. */
const MAX_SHIFTED_WIDTH = 1024;

/** value = (x - center) × factor + shift */
export interface Scale {
  center: number;
  factor: number;
  shift: number;
}

export type ScaleRule = (statistics: ColumnStatistics, column: number) => Scale;

const UNCHANGED: Scale = { center: 0, factor: 1, shift: 0 };
const ZEROED: Scale = { center: 0, factor: 0, shift: 0 };
const offsetOf = ({ center, factor, shift }: Scale): number => shift - center * factor;

function scaledFeature(input: Feature, scale: Scale): Feature {
  if (scale === UNCHANGED) return input;
  return {
    name: input.name,
    source: input.source,
    madeOf: { offset: offsetOf(scale), terms: [[input, scale.factor]] },
  };
}

function scalesOf(block: NumericBlock, rowCount: number, rule: ScaleRule): Scale[] {
  const statistics = new ColumnStatistics(block, rowCount);
  return Array.from({ length: block.width }, (_, column) => {
    const isCodes = block.kind === 'dense' && block.feature(column).categories !== undefined;
    const isUnused = block.kind === 'sparse' && statistics.nonZero[column] === 0;
    return isCodes ? UNCHANGED : isUnused ? ZEROED : rule(statistics, column);
  });
}

function scaleDense(block: DenseBlock, scales: readonly Scale[]): DenseBlock {
  const features = featuresOf(block).map((feature, column) => scaledFeature(feature, scales[column]));
  return denseBlock(features, (column, spare) => {
    const { center, factor, shift } = scales[column];
    const values = block.column(column, spare);
    const scaled = spare ?? new Float64Array(values.length);
    for (let row = 0; row < values.length; row++) scaled[row] = (values[row] - center) * factor + shift;
    return scaled;
  });
}

function scaleDenseInGraph(graph: Graph, block: DenseGraphBlock, scales: readonly Scale[]): DenseGraphBlock {
  const all = (part: keyof Scale) => graph.doubles(scales.map((scale) => scale[part]));
  const values = graph.op('Add', [
    graph.op('Mul', [graph.op('Sub', [block.values, all('center')]), all('factor')]),
    all('shift'),
  ]);
  return { ...block, values };
}

function sparseTransform(
  training: SparseBlock,
  scales: readonly Scale[],
  warnings: Warning[],
): BlockTransform<'sparse'> {
  const shifts = scales.some((scale) => offsetOf(scale) !== 0);
  if (shifts && training.width <= MAX_SHIFTED_WIDTH) {
    return {
      transform: (block, rowCount) => [scaleDense(densify(block, rowCount), scales)],
      addToGraph: (graph, block) => [scaleDenseInGraph(graph, densifyInGraph(graph, block), scales)],
    };
  }
  if (shifts) {
    const message = `${training.width} sparse columns were scaled but not shifted, so that they stay sparse.`;
    warnings.push({ code: 'sparse_not_shifted', message });
  }
  const factors = Float64Array.from(scales, ({ factor }) => factor);
  const feature = (column: number): Feature =>
    scaledFeature(training.feature(column), { ...UNCHANGED, factor: factors[column] });
  return {
    transform: (block) => [{ ...scaleSparse(block, factors), feature }],
    addToGraph: (graph, block) => [scaleSparseInGraph(graph, block, factors)],
  };
}

/** Scales each dense column by `rule`. Category codes and missing values stay as they are. */
export function fitDenseScaling(input: Blocks, rule: ScaleRule): FittedStage {
  return fitEachBlock(input, 'dense', (training) => {
    const scales = scalesOf(training, input.rowCount, rule);
    return {
      transform: (block) => [scaleDense(block, scales)],
      addToGraph: (graph, block) => [scaleDenseInGraph(graph, block, scales)],
    };
  });
}

/** Scales dense and sparse columns by `rule`. */
export function fitScaling(input: Blocks, rule: ScaleRule): FittedStage {
  const sparse = (blocks: Blocks): FittedStage => {
    const warnings: Warning[] = [];
    return {
      ...fitEachBlock(blocks, 'sparse', (block) =>
        sparseTransform(block, scalesOf(block, input.rowCount, rule), warnings),
      ),
      warnings,
    };
  };
  return inSequence(input, [(blocks) => fitDenseScaling(blocks, rule), sparse]);
}

export const SCALER_DIFFERENCES = [
  'Categories that are not yet indicators pass unchanged, and missing values stay missing.',
  `Sparse columns that are always 0 stay 0, and a sparse block of over ${MAX_SHIFTED_WIDTH} columns is scaled but not shifted.`,
];
