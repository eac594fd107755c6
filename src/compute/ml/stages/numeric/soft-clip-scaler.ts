import { z } from 'zod';
import { featuresOf, type Blocks } from '../../data/blocks.js';
import { denseBlock, featureFrom } from '../../data/matrix.js';
import { standardizing } from './scalers.js';
import { fitDenseScaling } from './scaling.js';
import { defineStage, fitEachBlock, inSequence, type FittedStage } from '../stage.js';

/** Inputs are capped here to keep their square finite. The output has reached its limit long before. */
const LARGEST = 1e100;

function fitSoftClip(input: Blocks, limit: number): FittedStage {
  return fitEachBlock(input, 'dense', (training) => {
    const inputs = featuresOf(training);
    // With 0 here a column passes unchanged, as category codes must.
    const steepness = inputs.map(({ categories }) => (categories === undefined ? 1 / limit ** 2 : 0));
    const features = inputs.map((feature, at) =>
      steepness[at] ? featureFrom(`softClip(${feature.name})`, [feature]) : feature,
    );
    const clipped = (values: Float64Array, factor: number): Float64Array => {
      const result = new Float64Array(values.length);
      for (let row = 0; row < values.length; row++) {
        const value = Math.min(LARGEST, Math.max(-LARGEST, values[row]));
        result[row] = value / Math.sqrt(value * value * factor + 1);
      }
      return result;
    };
    return {
      transform: (block) => [denseBlock(features, (at) => clipped(block.column(at), steepness[at]))],
      addToGraph(graph, block) {
        const isHuge = graph.op('Greater', [graph.op('Abs', [block.values]), graph.scalar(LARGEST)]);
        const value = graph.op('Where', [
          isHuge,
          graph.op('Mul', [graph.op('Sign', [block.values]), graph.scalar(LARGEST)]),
          block.values,
        ]);
        const squares = graph.op('Mul', [graph.op('Mul', [value, value]), graph.doubles(steepness)]);
        return [
          {
            ...block,
            values: graph.op('Div', [value, graph.op('Sqrt', [graph.op('Add', [squares, graph.scalar(1)])])]),
          },
        ];
      },
    };
  });
}

export const softClipScaler = defineStage({
  type: 'SoftClipScaler',
  description:
    'Standardizes each dense column, and bends it to z / √(1 + (z / limit)²), so that outliers cannot dominate a linear model or a network.',
  params: z.strictObject({
    limit: z.number().min(0.1).max(1000).default(3).describe('The size that values approach, in standard deviations.'),
  }),
  takes: 'numbers',
  gives: 'numbers',
  differences: ['Spark has no such stage.'],
  fit: (input, { limit }) =>
    inSequence(input, [
      (blocks) => fitDenseScaling(blocks, standardizing({ withMean: true, withStd: true })),
      (scaled) => fitSoftClip(scaled, limit),
    ]),
});
