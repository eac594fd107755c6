import { z } from 'zod';
import type { TokenBlock } from '../../data/blocks.js';
import type { Feature } from '../../data/matrix.js';
import type { Warning } from '../../../../shared/codes/codes.js';
import { allRows } from '../../data/frame.js';
import { quote } from '../../../../shared/messages.js';
import { defineStage, fitEachBlock } from '../stage.js';
import { countingParams, termCounter, totalCounts, type TermIndex } from './term-counts.js';

const params = z
  .strictObject({
    vocabSize: z
      .int()
      .min(1)
      .max(2 ** 22)
      .default(2 ** 18)
      .describe('The most words to keep, the most frequent first.'),
    minDF: z
      .number()
      .min(0)
      .default(1)
      .describe('A word must be in at least this many rows, or below 1 this share of them.'),
    maxDF: z
      .number()
      .positive()
      .optional()
      .describe('A word may be in at most this many rows, or below 1 this share of them. The default is no limit.'),
    minTF: z
      .number()
      .min(0)
      .default(1)
      .describe("In each row, a word is ignored below this count, or below 1 this share of the row's tokens."),
    ...countingParams,
  })
  .refine(({ minDF, maxDF = Infinity }) => minDF < 1 !== maxDF < 1 || minDF <= maxDF, {
    path: ['maxDF'],
    error: 'maxDF cannot be below minDF.',
  });

function documentCounts({ rowStarts, ids, vocabulary }: TokenBlock): Int32Array {
  const counts = new Int32Array(vocabulary.length);
  const lastRows = new Int32Array(vocabulary.length);
  for (let row = 1; row < rowStarts.length; row++) {
    for (let at = rowStarts[row - 1]; at < rowStarts[row]; at++) {
      if (lastRows[ids[at]] !== row) counts[ids[at]]++;
      lastRows[ids[at]] = row;
    }
  }
  return counts;
}

function chooseWords(block: TokenBlock, { vocabSize, minDF, maxDF = Infinity }: z.output<typeof params>): string[] {
  const { vocabulary, rowStarts } = block;
  const inRows = (limit: number) => (limit < 1 ? limit * (rowStarts.length - 1) : limit);
  const [least, most] = [Math.max(inRows(minDF), 1), inRows(maxDF)];
  const documents = documentCounts(block);
  const totals = totalCounts(block);
  const ids = allRows(vocabulary.length)
    .filter((id) => documents[id] >= least && documents[id] <= most)
    .sort((a, b) => totals[b] - totals[a] || (vocabulary[a] < vocabulary[b] ? -1 : 1));
  return Array.from(ids.subarray(0, vocabSize), (id) => vocabulary[id]);
}

/** An empty vocabulary gives one column, which is always 0. */
function wordIndex(words: readonly string[], { name, source }: Feature): TermIndex {
  const indices = new Map<string, number>();
  words.forEach((word, index) => indices.set(word, index));
  return {
    width: Math.max(words.length, 1),
    feature: (index) => ({ name: `${name}:${words.at(index) ?? '(no words)'}`, source }),
    indexOf: (token) => indices.get(token) ?? -1,
    indicesInGraph: (graph, tokens) =>
      graph.op('ai.onnx.ml.LabelEncoder', [tokens], {
        keys_strings: { strings: words.length > 0 ? words : [''] },
        values_int64s: { ints: words.length > 0 ? allRows(words.length) : [-1] },
        default_int64: -1,
      }),
  };
}

function emptyVocabulary(block: TokenBlock): Warning {
  const cause =
    block.ids.length === 0
      ? 'it has no tokens. Check the pattern and the stop words'
      : 'no word is within minDF and maxDF. Lower minDF or raise maxDF';
  return {
    code: 'empty_vocabulary',
    message: `Column ${quote(block.feature(0).name)} adds nothing to the model: ${cause}.`,
  };
}

export const countVectorizer = defineStage({
  type: 'CountVectorizer',
  description: 'Learns a vocabulary and counts its words, in columns named `column:word`.',
  params,
  takes: 'tokens',
  gives: 'numbers',
  differences: [
    '`sublinear` is an addition.',
    'Equally frequent words are in the order of their spelling.',
    'An empty vocabulary gives a warning and one column of zeros.',
  ],
  fit(input, options) {
    const warnings: Warning[] = [];
    const stage = fitEachBlock(input, 'tokens', (training) => {
      const words = chooseWords(training, options);
      if (words.length === 0) warnings.push(emptyVocabulary(training));
      return termCounter(wordIndex(words, training.feature(0)), options);
    });
    return { ...stage, warnings };
  },
});
