import { z } from 'zod';
import { featuresOf } from '../../data/blocks.js';
import { denseBlock } from '../../data/matrix.js';
import { defineStage, fitEachBlock } from '../stage.js';
import { handleInvalid } from '../categorical/string-indexer.js';

const splitSchema = z.union(
  [z.number(), z.enum(['-Infinity', 'Infinity'])],
  'Expected a number, "-Infinity" or "Infinity".',
);

/** How many of the ascending `bounds` are at most `value`. */
function bucketOf(bounds: readonly number[], value: number): number {
  let [low, high] = [0, bounds.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (bounds[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}

export const bucketizer = defineStage({
  type: 'Bucketizer',
  description: 'Replaces numbers by the number of their interval, from 0. Follow it with OneHotEncoder for indicators.',
  params: z.strictObject({
    splits: z
      .array(splitSchema)
      .min(3)
      .max(1001)
      .refine(
        (splits) => splits.every((split, at) => at === 0 || Number(splits[at - 1]) < Number(split)),
        'Each split must be above the one before.',
      )
      .describe(
        'The edges of the intervals, ascending. An interval includes its lower edge. The ends may be "-Infinity" and "Infinity".',
      ),
    handleInvalid,
  }),
  takes: 'numbers',
  gives: 'numbers',
  differences: [
    'A value beyond the first or last split falls in the nearest interval, and a missing one stays missing.',
    'Categories and sparse columns pass unchanged.',
  ],
  fit(input, { splits }) {
    const bounds = splits.slice(1, -1).map(Number);
    return fitEachBlock(input, 'dense', (training) => {
      const inputs = featuresOf(training);
      const isPlain = inputs.map(({ categories }) => categories === undefined);
      const features = inputs.map((feature, at) =>
        isPlain[at] ? { name: `bucket(${feature.name})`, source: feature.source, buckets: bounds.length + 1 } : feature,
      );
      const bucketed = (values: Float64Array): Float64Array =>
        values.map((value) => (Number.isNaN(value) ? NaN : bucketOf(bounds, value)));
      return {
        transform: (block) => [
          denseBlock(features, (at) => (isPlain[at] ? bucketed(block.column(at)) : block.column(at))),
        ],
        addToGraph(graph, block) {
          const lastAxis = graph.int64s([2]);
          const passed = graph.op('GreaterOrEqual', [
            graph.op('Unsqueeze', [block.values, lastAxis]),
            graph.doubles(bounds),
          ]);
          const buckets = graph.op('ReduceSum', [graph.cast(passed, 'double'), lastAxis], { keepdims: 0 });
          const isKept = graph.op('Or', [
            graph.op('IsNaN', [block.values]),
            graph.cast(graph.int64s(isPlain.map((plain) => Number(!plain))), 'bool'),
          ]);
          return [{ ...block, values: graph.op('Where', [isKept, block.values, buckets]) }];
        },
      };
    });
  },
});
