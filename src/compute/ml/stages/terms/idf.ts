import { z } from 'zod';
import { featuresOf } from '../../data/blocks.js';
import { denseBlock, type DenseBlock, type Feature, type SparseBlock } from '../../data/matrix.js';
import { scaleSparse, scaleSparseInGraph } from '../../onnx/sparse-blocks.js';
import { defineStage, fitEachBlock, inSequence, type BlockTransform } from '../stage.js';

/** Gives a term's IDF weight from its document frequency. */
type Weighting = (documents: number) => number;

function weighted(input: Feature, weight: number): Feature {
  return { name: input.name, source: input.source, madeOf: { offset: 0, terms: [[input, weight]] } };
}

function fitSparse({ width, indices, values }: SparseBlock, weightOf: Weighting): BlockTransform<'sparse'> {
  const documents = new Float64Array(width);
  for (let at = 0; at < indices.length; at++) if (values[at] > 0) documents[indices[at]]++;
  const weights = documents.map(weightOf);
  // The closure keeps only the block's feature describer, so that its counts can be freed.
  const describe =
    ({ feature }: { feature: (index: number) => Feature }) =>
    (index: number) =>
      weighted(feature(index), weights[index]);
  return {
    transform: (block) => [{ ...scaleSparse(block, weights), feature: describe(block) }],
    addToGraph: (graph, block) => [scaleSparseInGraph(graph, block, weights, weightOf(0))],
  };
}

function fitDense(training: DenseBlock, weightOf: Weighting): BlockTransform<'dense'> {
  const documentsOf = (index: number) => training.column(index).reduce((count, value) => count + Number(value > 0), 0);
  const weights = Float64Array.from({ length: training.width }, (_, index) => weightOf(documentsOf(index)));
  const features = featuresOf(training).map((feature, index) => weighted(feature, weights[index]));
  return {
    transform: (block) => [denseBlock(features, (index) => block.column(index).map((value) => value * weights[index]))],
    addToGraph: (graph, block) => [{ ...block, values: graph.op('Mul', [block.values, graph.constant(weights)]) }],
  };
}

export const idf = defineStage({
  type: 'IDF',
  description:
    'Weighs each column by ln((rows + 1) / (rows where it is positive + 1)), so that rare terms count for more.',
  params: z.strictObject({
    minDocFreq: z.int().min(0).default(0).describe('A column that is positive in fewer rows gets the weight 0.'),
  }),
  takes: 'vector',
  gives: 'numbers',
  fit(input, { minDocFreq }) {
    const { rowCount } = input;
    const weightOf: Weighting = (documents) =>
      documents < minDocFreq ? 0 : Math.log((rowCount + 1) / (documents + 1));
    return inSequence(input, [
      (blocks) => fitEachBlock(blocks, 'sparse', (block) => fitSparse(block, weightOf)),
      (blocks) => fitEachBlock(blocks, 'dense', (block) => fitDense(block, weightOf)),
    ]);
  },
});
