import { z } from 'zod';
import { isNumeric } from '../../data/blocks.js';
import { featureAt, widthOf, type Feature } from '../../data/matrix.js';
import { TrainingError } from '../../data/errors.js';
import { linearSum } from '../../estimators/weighted-sums/linear-term.js';
import { ColumnStatistics } from './column-statistics.js';
import { EXACT_WIDTH, principalAxes } from './principal-axes.js';
import { defineStage } from '../stage.js';

/** This many loadings take 64 MB of the model's file. */
const MAX_LOADINGS = 2 ** 23;

function checkSize(k: number, width: number): void {
  if (k > width)
    throw new TrainingError('invalid_parameter', `PCA: k is ${k}, but there are only ${width} features. Lower k.`);
  if (k * width > MAX_LOADINGS) {
    throw new TrainingError(
      'too_large',
      `PCA: k × features is ${k * width}, over the limit of ${MAX_LOADINGS}. Lower k or numFeatures.`,
    );
  }
}

function componentOf(
  input: (index: number) => Feature,
  axis: Float64Array,
  index: number,
  deviations: () => number[],
): Feature {
  const name = `pc${index + 1}`;
  const used = (): number[] => [...axis.keys()].filter((feature) => axis[feature] !== 0);
  // These are computed lazily, because only the final model is explained.
  return {
    name,
    source: name,
    mixes: { input, effects: () => new Map(used().map((feature) => [feature, axis[feature] * deviations()[feature]])) },
    get madeOf() {
      return { offset: 0, terms: used().map((feature) => [input(feature), axis[feature]] as const) };
    },
  };
}

export const pca = defineStage({
  type: 'PCA',
  description:
    'Projects the features onto their `k` directions of most variance. As in Spark, the output is not centered.',
  params: z.strictObject({ k: z.int().min(1).max(1000).describe('The number of components.') }),
  takes: 'vector',
  gives: 'numbers',
  differences: [
    "A component's sign makes its largest loading positive, and a component without variance is 0.",
    `Above ${EXACT_WIDTH} features the components come from seeded subspace iteration, which also takes wide sparse input.`,
  ],
  fit(input, { k }, { seed }) {
    const training = input.blocks.filter(isNumeric);
    const width = widthOf(training);
    checkSize(k, width);
    const axes = principalAxes({ ...input, blocks: training }, k, seed);
    const centers = new Float64Array(width);
    const hyperplanes = axes.map((weights) => ({ bias: 0, weights }));
    const inputAt = (index: number): Feature => featureAt(training, index);
    let known: number[] | undefined;
    const deviations = (): number[] =>
      (known ??= training.flatMap((block) => [...new ColumnStatistics(block, input.rowCount).deviation]));
    const features = axes.map((axis, index) => componentOf(inputAt, axis, index, deviations));
    return {
      transform({ rowCount, blocks }) {
        const numeric = blocks.filter(isNumeric);
        const projected = linearSum(numeric, centers, hyperplanes).sums({ rowCount, blocks: numeric });
        const column = (index: number): Float64Array =>
          new Float64Array(rowCount).map((_, row) => projected[row * k + index]);
        return { rowCount, blocks: [{ kind: 'dense', width: k, feature: (index) => features[index], column }] };
      },
      addToGraph(graph, blocks) {
        const numeric = blocks.filter(isNumeric);
        return [
          { kind: 'dense', width: k, values: linearSum(numeric, centers, hyperplanes).addToGraph(graph, numeric) },
        ];
      },
    };
  },
});
