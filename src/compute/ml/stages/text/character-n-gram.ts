import { z } from 'zod';
import { featuresOf, type CodedStrings, type TokenBlock } from '../../data/blocks.js';
import type { Feature } from '../../data/matrix.js';
import type { Graph, Tensor } from '../../onnx/graph.js';
import { defineStage, fitEachBlock } from '../stage.js';
import { runtimeText } from './runtime-text.js';
import { TokenBuilder } from './token-builder.js';
import {
  blankColumn,
  blankWhere,
  cutTexts,
  isBlank,
  sliceColumns,
  textConstant,
  tokenGraphBlock,
} from './token-graph.js';

const MAX_N = 8;
/** RE2 allows no longer repetition. */
const MAX_CHARACTERS = 1000;

const schema = z
  .strictObject({
    n: z.int().min(1).max(MAX_N).default(4).describe('The number of characters in a run.'),
    minN: z
      .int()
      .min(1)
      .max(MAX_N)
      .optional()
      .describe('Adds the shorter runs, down to this length. The default is `n`.'),
    maxCharacters: z
      .int()
      .min(1)
      .max(MAX_CHARACTERS)
      .default(500)
      .describe('Only this many characters of a text are read, which bounds the time for one row.'),
    toLowercase: z.boolean().default(true).describe('Whether the text is lower-cased first.'),
  })
  .refine(({ n, minN = n }) => minN <= n, { path: ['minN'], error: 'minN cannot be above n.' });
type Params = z.output<typeof schema>;

/** A row's runs are in order of length, and then of position. */
function runsOf(
  { codes, dictionary }: CodedStrings,
  feature: Feature,
  { n, minN = n, maxCharacters }: Params,
): TokenBlock {
  const builder = new TokenBuilder(feature, codes.length);
  // The offsets of a spaced text's code points, and of the end of the last.
  const starts = new Int32Array(maxCharacters + 3);
  for (const code of codes) {
    const cell = runtimeText(dictionary[code]);
    let [count, end] = [0, 0];
    for (; end < cell.length && count < maxCharacters; end += cell.codePointAt(end)! > 0xffff ? 2 : 1)
      starts[++count] = end + 1;
    const text = ` ${cell.slice(0, end)} `;
    if (count > 0) {
      starts[++count] = end + 1;
      starts[++count] = end + 2;
    }
    for (let length = minN; length <= n; length++) {
      for (let first = 0; first + length <= count; first++) builder.add(text, starts[first], starts[first + length]);
    }
    builder.endRow();
  }
  return builder.finish();
}

/** `texts` is `[N, 1]`. */
function runsInGraph(graph: Graph, texts: Tensor, { n, minN = n, maxCharacters }: Params): Tensor {
  // Texts are shortened first, because every row of a batch is padded to the longest.
  const start = sliceColumns(graph, cutTexts(graph, texts, { portable: `(?s).{1,${maxCharacters}}` }, false), 0, 1);
  const space = textConstant(graph, ' ');
  const spaced = graph.op('StringConcat', [graph.op('StringConcat', [space, start]), space]);
  // An empty separator makes the Tokenizer cut at every code point.
  const characters = cutTexts(graph, blankWhere(graph, isBlank(graph, start), spaced), { portable: '' }, true);
  const blank = blankColumn(graph, texts);
  const padded = graph.concat([characters, ...Array<Tensor>(n).fill(blank)]);
  const runs = minN === 1 ? [characters] : [];
  let joined = characters;
  for (let length = 2; length <= n; length++) {
    const last = sliceColumns(graph, padded, length - 1, length - 1 - n);
    joined = graph.op('StringConcat', [joined, last]);
    if (length >= minN) runs.push(blankWhere(graph, isBlank(graph, last), joined));
  }
  return graph.concat(runs);
}

export const characterNGram = defineStage({
  type: 'CharacterNGram',
  description:
    'Cuts a text, with a space added at each end, into overlapping runs of characters. They match across misspellings and word forms.',
  params: schema,
  takes: 'strings',
  gives: 'tokens',
  lowercases: ({ toLowercase }) => toLowercase,
  differences: ['Spark has no such stage.'],
  fit: (input, params) =>
    fitEachBlock(input, 'strings', () => ({
      transform: (block) => featuresOf(block).map((feature, index) => runsOf(block.column(index), feature, params)),
      addToGraph: (graph, { width, values }) =>
        Array.from({ length: width }, (_, index) =>
          tokenGraphBlock(runsInGraph(graph, width === 1 ? values : graph.columns(values, [index]), params)),
        ),
    })),
});
