import { z } from 'zod';
import type { TokenBlock } from '../../data/blocks.js';
import type { Graph, Tensor } from '../../onnx/graph.js';
import { defineStage, fitEachBlock } from '../stage.js';
import { TokenBuilder } from './token-builder.js';
import {
  blankColumn,
  blankWhere,
  isBlank,
  isToken,
  sliceColumns,
  textConstant,
  tokenGraphBlock,
} from './token-graph.js';

const MAX_N = 10;

/** A row's n-grams are in order of length, and then of position. */
function nGramsOf(block: TokenBlock, minN: number, maxN: number): TokenBlock {
  const { rowStarts, ids, vocabulary } = block;
  const builder = new TokenBuilder(block.feature(0), rowStarts.length - 1);
  for (let row = 1; row < rowStarts.length; row++) {
    for (let n = minN; n <= maxN; n++) {
      for (let first = rowStarts[row - 1]; first + n <= rowStarts[row]; first++) {
        let gram = vocabulary[ids[first]];
        for (let at = first + 1; at < first + n; at++) gram += ` ${vocabulary[ids[at]]}`;
        builder.add(gram);
      }
    }
    builder.endRow();
  }
  return builder.finish();
}

/** Moves each row's blanks to its end. TopK keeps equal values in their order. */
function closeGaps(graph: Graph, tokens: Tensor): Tensor {
  const length = graph.op('Shape', [tokens], { start: 1 });
  const [, order] = graph.opWithOutputs(2, 'TopK', [graph.cast(isToken(graph, tokens), 'float'), length], { axis: 1 });
  return graph.op('GatherElements', [tokens, order], { axis: 1 });
}

function nGramsInGraph(graph: Graph, tokens: Tensor, minN: number, maxN: number): Tensor {
  if (maxN === 1) return tokens;
  const blank = blankColumn(graph, tokens);
  let lastWords = closeGaps(graph, tokens);
  const grams = [lastWords];
  while (grams.length < maxN) {
    lastWords = sliceColumns(graph, graph.concat([lastWords, blank]), 1);
    const spaced = graph.op('StringConcat', [grams[grams.length - 1], textConstant(graph, ' ')]);
    grams.push(blankWhere(graph, isBlank(graph, lastWords), graph.op('StringConcat', [spaced, lastWords])));
  }
  return graph.concat(grams.slice(minN - 1));
}

export const nGram = defineStage({
  type: 'NGram',
  description: 'Replaces tokens by runs of neighboring tokens, joined with spaces.',
  params: z
    .strictObject({
      n: z.int().min(1).max(MAX_N).default(2).describe('The number of tokens in a run.'),
      minN: z
        .int()
        .min(1)
        .max(MAX_N)
        .optional()
        .describe('Adds the shorter runs, down to this length: 1 keeps the single words. The default is `n`.'),
    })
    .refine(({ n, minN = n }) => minN <= n, { path: ['minN'], error: 'minN cannot be above n.' }),
  takes: 'tokens',
  gives: 'tokens',
  differences: ['`minN` is an addition.'],
  fit: (input, { n, minN = n }) =>
    fitEachBlock(input, 'tokens', () => ({
      transform: (block) => [nGramsOf(block, minN, n)],
      addToGraph: (graph, { values }) => [tokenGraphBlock(nGramsInGraph(graph, values, minN, n))],
    })),
});
