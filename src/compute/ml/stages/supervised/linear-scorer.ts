import { z } from 'zod';
import type { Blocks } from '../../data/blocks.js';
import { rowsWhere } from '../../data/frame.js';
import { denseBlock, featureAt, featureFrom, type Feature, type Matrix, type SparseBlock } from '../../data/matrix.js';
import { LinearModel } from '../../estimators/linear/linear-model.js';
import { scaleSparse, scaleSparseInGraph } from '../../onnx/sparse-blocks.js';
import {
  defineStage,
  fitEachBlock,
  sideBySide,
  type BlockTransform,
  type FittedStage,
  type StageContext,
} from '../stage.js';
import { crossFittingSplits, outcomesOf, outcomeSuffixes } from './outcomes.js';
import { SparseProblem } from './sparse-ridge.js';

const schema = z.strictObject({
  penalty: z
    .number()
    .min(1e-3)
    .max(1e6)
    .default(2)
    .describe("The L2 penalty against the sum of the rows' losses, in units of a row's mean squared length."),
  keep: z
    .int()
    .min(0)
    .max(100_000)
    .default(0)
    .describe("This many of each text's most frequent columns stay beside the scores."),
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
  const problem = new SparseProblem(training, penalty, context);
  const splits = crossFittingSplits(context, folds);
  const fits = outcomesOf(context).map((outcome) => problem.crossFit(outcome, splits));
  const model = new LinearModel(
    new Float64Array(problem.width),
    fits.map(({ hyperplane }) => hyperplane),
  );
  const features = scoreFeatures(training, model, problem.columnSizes, context);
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

/** Sets all but the `keep` most frequent columns of a block to 0, or drops the block. */
function keepFrequent({ width, indices }: SparseBlock, keep: number): BlockTransform<'sparse'> {
  if (keep === 0) return { transform: () => [], addToGraph: () => [] };
  const counts = new Int32Array(width);
  for (let at = 0; at < indices.length; at++) counts[indices[at]]++;
  const used = rowsWhere(width, (column) => counts[column] > 0).sort((a, b) => counts[b] - counts[a] || a - b);
  const factors = new Float64Array(width);
  for (const column of used.subarray(0, keep)) factors[column] = 1;
  return {
    transform: (block) => [scaleSparse(block, factors)],
    addToGraph: (graph, block) => [scaleSparseInGraph(graph, block, factors)],
  };
}

function fitScorer(input: Blocks, params: Params, context: StageContext): FittedStage {
  const others = fitEachBlock(input, 'sparse', (block) => keepFrequent(block, params.keep));
  return sparsePart(input).blocks.length > 0 ? sideBySide(input, [others, fitScores(input, params, context)]) : others;
}

export const linearScorer = defineStage({
  type: 'LinearScorer',
  description:
    "Replaces the sparse columns, such as a text's terms, by a linear model's score of the target, or of each class. Trees fit on it far faster than on the terms.",
  params: schema,
  takes: 'numbers',
  gives: 'numbers',
  differences: ['Spark has no such stage.'],
  fit: fitScorer,
});
