import { z } from 'zod';
import { featuresOf, type Blocks } from '../../data/blocks.js';
import { gatherNumbers } from '../../data/frame.js';
import { denseBlock, featureFrom, type Feature } from '../../data/matrix.js';
import type { DenseGraphBlock } from '../../onnx/graph-blocks.js';
import type { Graph, Tensor } from '../../onnx/graph.js';
import { denseColumns, joinDenseInGraph } from '../column-picks.js';
import { defineStage, type FittedStage, type StageContext } from '../stage.js';
import { combine, findCombinations, OPERATORS, sortedSample, type Combination } from './combination-search.js';
import { Residuals, sampleRows } from './residuals.js';

export const MAX_COMBINATIONS = 200;
const SAMPLE_ROWS = 5000;
/** A wide table gets a smaller sample, of about this many cells. */
const SAMPLE_CELLS = 5_000_000;
/** This share of the values at each end is clipped, as a ratio's outliers would decide its scaling. */
const CLIPPED_SHARE = 0.002;

interface Output extends Combination {
  feature: Feature;
  lowest: number;
  highest: number;
}

function valuesOf({ operator, lowest, highest }: Output, left: Float64Array, right: Float64Array): Float64Array {
  const values = combine(operator, left, right, new Float64Array(left.length));
  for (let row = 0; row < values.length; row++) values[row] = Math.min(highest, Math.max(lowest, values[row]));
  return values;
}

/** `outputs` are grouped by operator. */
function valuesInGraph(graph: Graph, columns: Tensor, outputs: readonly Output[]): DenseGraphBlock {
  const parts = [...new Set(outputs.map(({ operator }) => operator))].map((operator) => {
    const own = outputs.filter((output) => output.operator === operator);
    const operands = (['left', 'right'] as const).map((side) =>
      graph.columns(
        columns,
        own.map((output) => output[side]),
      ),
    );
    return graph.op(operator, operands);
  });
  const results = graph.concat(parts);
  const raised = graph.op('Max', [results, graph.doubles(outputs.map(({ lowest }) => lowest))]);
  const clipped = graph.op('Min', [raised, graph.doubles(outputs.map(({ highest }) => highest))]);
  const isFinite = graph.op('Less', [graph.op('Abs', [results]), graph.scalar(Infinity)]);
  return { kind: 'dense', width: outputs.length, values: graph.op('Where', [isFinite, clipped, graph.scalar(NaN)]) };
}

function fitOutputs(input: Blocks, count: number, context: StageContext): Output[] {
  const columns = denseColumns(input);
  const rows = sampleRows(context, Math.min(SAMPLE_ROWS, Math.ceil(SAMPLE_CELLS / columns.width)));
  if (rows.length === 0) return [];
  const features = featuresOf(columns);
  const spare = new Float64Array(input.rowCount);
  const sample = features.map(({ categories }, at) => ({
    values: gatherNumbers(columns.column(at, spare), rows),
    categories,
  }));
  return findCombinations(sample, new Residuals(context, rows), count)
    .map(({ operator, left, right }): Output => {
      const values = combine(operator, sample[left].values, sample[right].values, new Float64Array(rows.length));
      const sorted = sortedSample(values, values.length);
      const clipped = Math.floor(CLIPPED_SHARE * sorted.length);
      const name = `${features[left].name} ${OPERATORS[operator]} ${features[right].name}`;
      const feature = featureFrom(`(${name})`, [features[left], features[right]]);
      return { operator, left, right, feature, lowest: sorted[clipped], highest: sorted[sorted.length - 1 - clipped] };
    })
    .sort((a, b) => a.operator.localeCompare(b.operator, 'en'));
}

function fitCombiner(input: Blocks, count: number, context: StageContext): FittedStage {
  const outputs = fitOutputs(input, count, context);
  if (outputs.length === 0) return { transform: (blocks) => blocks, addToGraph: (_, blocks) => [...blocks] };
  const features = outputs.map(({ feature }) => feature);
  return {
    transform(blocks) {
      const columns = denseColumns(blocks);
      const combined = denseBlock(features, (at) =>
        valuesOf(outputs[at], columns.column(outputs[at].left), columns.column(outputs[at].right)),
      );
      return { ...blocks, blocks: [...blocks.blocks, combined] };
    },
    addToGraph: (graph, blocks) => [...blocks, valuesInGraph(graph, joinDenseInGraph(graph, blocks), outputs)],
  };
}

export const numberCombiner = defineStage({
  type: 'NumberCombiner',
  description:
    'Adds the ratios, differences, products and sums of two numeric columns that best explain what the columns miss one by one. A result that is not finite is missing, and others are clipped to their usual range in training.',
  params: z.strictObject({
    count: z.int().min(1).max(MAX_COMBINATIONS).default(20).describe('The most columns to add.'),
  }),
  takes: 'numbers',
  gives: 'numbers',
  differences: ['Spark has no such stage.'],
  fit: (input, { count }, context) => fitCombiner(input, count, context),
});
