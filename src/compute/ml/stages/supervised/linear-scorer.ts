import { z } from 'zod';
import type { Blocks } from '../../data/blocks.js';
import { denseBlock, featureAt, featureFrom, type Feature, type Matrix } from '../../data/matrix.js';
import { LinearModel } from '../../estimators/linear/linear-model.js';
import { defineStage, fitEachBlock, sideBySide, type FittedStage, type StageContext } from '../stage.js';
import { crossFittingSplits, outcomesOf, outcomeSuffixes } from './outcomes.js';
import { SparseRidge } from './sparse-ridge.js';

const schema = z.strictObject({
  penalty: z
    .number()
    .min(1e-3)
    .max(1e6)
    .default(2)
    .describe("The L2 penalty against the sum of the rows' losses, in units of a row's mean squared length."),
  folds: z
    .int()
    .min(2)
    .max(20)
    .default(5)
    .describe('Each training row is scored by a fit on the other folds, so its own target never reaches it.'),
});
type Params = z.output<typeof schema>;

const sparsePart = ({ rowCount, blocks }: Blocks): Matrix => ({
  rowCount,
  blocks: blocks.filter((block) => block.kind === 'sparse'),
});

/** The columns that a model reads share the credit for its scores, by the sizes of their terms. */
function scoreFeatures({ blocks }: Matrix, model: LinearModel, sizes: Float64Array, context: StageContext): Feature[] {
  const shares = new Map([[featureAt(blocks, 0).source, 0]]);
  sizes.forEach((size, index) => {
    if (size === 0) return;
    const { source } = featureAt(blocks, index);
    const share = model.hyperplanes.reduce((sum, { weights }) => sum + Math.abs(weights[index]) * size, 0);
    shares.set(source, (shares.get(source) ?? 0) + share);
  });
  const parts = [...shares.keys()].map((source) => ({ name: source, source }));
  const name = `score(${[...shares.keys()].join(', ')})`;
  return outcomeSuffixes(context).map((suffix) => featureFrom(name + suffix, parts, [...shares.values()]));
}

/** Gives only the scores of the sparse blocks, of which there must be one. */
function fitScores(input: Blocks, { penalty, folds }: Params, context: StageContext): FittedStage {
  const training = sparsePart(input);
  const ridge = new SparseRidge(training, penalty, context);
  const splits = crossFittingSplits(context, folds);
  const fits = outcomesOf(context).map((outcome) => ridge.crossFit(outcome, splits));
  const model = new LinearModel(
    new Float64Array(ridge.width),
    fits.map(({ hyperplane }) => hyperplane),
  );
  const features = scoreFeatures(training, model, ridge.columnSizes, context);
  const { length: width } = features;
  return {
    trainingOutput: { ...input, blocks: [denseBlock(features, (output) => fits[output].scores)] },
    transform(blocks) {
      const margins = model.margins(sparsePart(blocks));
      const scores = (output: number) =>
        new Float64Array(blocks.rowCount).map((_, row) => margins[row * width + output]);
      return { ...blocks, blocks: [denseBlock(features, scores)] };
    },
    addToGraph: (graph, blocks) => [
      {
        kind: 'dense',
        width,
        values: model.addToGraph(
          graph,
          blocks.filter((block) => block.kind === 'sparse'),
        ),
      },
    ],
  };
}

function fitScorer(input: Blocks, params: Params, context: StageContext): FittedStage {
  const others = fitEachBlock(input, 'sparse', () => ({ transform: () => [], addToGraph: () => [] }));
  return sparsePart(input).blocks.length > 0 ? sideBySide(input, [others, fitScores(input, params, context)]) : others;
}

export const linearScorer = defineStage({
  type: 'LinearScorer',
  description:
    "Replaces the sparse columns, such as a text's terms, by a ridge regression's score of the target, or of each class. Trees fit on it far faster than on the terms.",
  params: schema,
  takes: 'numbers',
  gives: 'numbers',
  differences: ['Spark has no such stage.'],
  fit: fitScorer,
});
