import { z } from 'zod';
import type { TokenBlock } from '../../data/blocks.js';
import { defineStage, fitEachBlock } from '../stage.js';
import { ENGLISH_STOP_WORDS } from './english-stop-words.js';
import { blankWhere, tokenGraphBlock } from './token-graph.js';
import { WordSet } from './word-set.js';

function withoutWords(block: TokenBlock, words: WordSet): TokenBlock {
  const isStopWord = Uint8Array.from(block.vocabulary, (token) => Number(words.has(token)));
  const rowStarts = new Int32Array(block.rowStarts.length);
  const ids = new Int32Array(block.ids.length);
  let count = 0;
  for (let row = 1; row < rowStarts.length; row++) {
    for (let at = block.rowStarts[row - 1]; at < block.rowStarts[row]; at++) {
      if (!isStopWord[block.ids[at]]) ids[count++] = block.ids[at];
    }
    rowStarts[row] = count;
  }
  return { ...block, rowStarts, ids: ids.subarray(0, count) };
}

const wordList = z
  .array(
    z
      .string()
      .min(1)
      .max(100)
      .regex(/^[^\0]*$/, 'A word cannot hold a NUL character.'),
  )
  .max(10_000);

export const stopWordsRemover = defineStage({
  type: 'StopWordsRemover',
  description: 'Drops common words from tokens.',
  params: z.strictObject({
    stopWords: wordList.optional().describe("The words to drop, in place of Spark's English list."),
    extraStopWords: wordList.default([]).describe('More words to drop, besides the English list or `stopWords`.'),
    caseSensitive: z.boolean().default(false).describe('Whether a token must have the same case as the stop word.'),
  }),
  takes: 'tokens',
  gives: 'tokens',
  differences: ['`extraStopWords` is an addition.', 'There is no `locale`, and only the English list is built in.'],
  fit(input, { stopWords, extraStopWords, caseSensitive }) {
    const words = new WordSet([...(stopWords ?? ENGLISH_STOP_WORDS), ...extraStopWords], caseSensitive);
    return fitEachBlock(input, 'tokens', () => ({
      transform: (block) => [withoutWords(block, words)],
      addToGraph: (graph, { values }) => [
        tokenGraphBlock(
          words.testsInGraph(graph, values).reduce((tokens, test) => blankWhere(graph, test, tokens), values),
        ),
      ],
    }));
  },
});
