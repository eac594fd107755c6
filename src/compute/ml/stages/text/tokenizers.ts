import { z } from 'zod';
import { featuresOf, type Blocks, type CodedStrings, type TokenBlock } from '../../data/blocks.js';
import type { Feature } from '../../data/matrix.js';
import type { Graph, Tensor } from '../../onnx/graph.js';
import { defineStage, fitEachBlock, type FittedStage } from '../stage.js';
import { Pattern, PATTERN_DIFFERENCES, patternParam } from './patterns/pattern.js';
import { runtimeText } from './runtime-text.js';
import { TokenBuilder } from './token-builder.js';
import { blankWhere, cutTexts, tokenGraphBlock } from './token-graph.js';

/** U+30FC lengthens a Japanese vowel and belongs to no one script. */
const UNSPACED = String.raw`\p{Han}\p{Hiragana}\p{Katakana}\x{30FC}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}`;
const VARIATION_SELECTORS = String.raw`\x{FE00}-\x{FE0F}`;

/**
 * For `gaps: false`: a character of a script without spaces, a symbol such as an emoji, or a word of other letters,
 * marks and digits. RE2 cannot subtract classes, so the second one lists what a word does not hold.
 */
export const WORD_PATTERN = String.raw`[${UNSPACED}\p{So}]|[^${UNSPACED}\p{P}\p{S}\p{Z}\p{C}${VARIATION_SELECTORS}]+`;

interface Cutting {
  pattern: Pattern;
  gaps: boolean;
  minTokenLength: number;
}

function hasCharacters(count: number, text: string, start: number, end: number): boolean {
  let at = start;
  for (let seen = 1; seen < count && at < end; seen++) at += text.codePointAt(at)! > 0xffff ? 2 : 1;
  return at < end;
}

function tokenizeColumn({ codes, dictionary }: CodedStrings, feature: Feature, cutting: Cutting): TokenBlock {
  const scan = cutting.gaps ? cutting.pattern.gaps : cutting.pattern.matches;
  const builder = new TokenBuilder(feature, codes.length);
  const firstRows = new Int32Array(dictionary.length).fill(-1);
  let text = '';
  const addToken = (start: number, end: number): void => {
    if (hasCharacters(cutting.minTokenLength, text, start, end)) builder.add(text, start, end);
  };
  for (let row = 0; row < codes.length; row++) {
    const code = codes[row];
    if (firstRows[code] < 0) {
      firstRows[code] = row;
      text = runtimeText(dictionary[code]);
      scan(text, addToken);
    } else {
      builder.repeatRow(firstRows[code]);
    }
    builder.endRow();
  }
  return builder.finish();
}

function tokenizeInGraph(graph: Graph, texts: Tensor, { pattern, gaps, minTokenLength }: Cutting): Tensor {
  const tokens = cutTexts(graph, texts, pattern, gaps);
  if (minTokenLength === 1) return tokens;
  // The Tokenizer's own mincharnum would search again inside a match that is too short.
  return blankWhere(graph, graph.op('RegexFullMatch', [tokens], { pattern: `(?s).{0,${minTokenLength - 1}}` }), tokens);
}

function fitTokenizer(input: Blocks, cutting: Cutting): FittedStage {
  return fitEachBlock(input, 'strings', () => ({
    transform: (block) =>
      featuresOf(block).map((feature, index) => tokenizeColumn(block.column(index), feature, cutting)),
    addToGraph: (graph, { width, values }) =>
      Array.from({ length: width }, (_, index) =>
        tokenGraphBlock(tokenizeInGraph(graph, width === 1 ? values : graph.columns(values, [index]), cutting)),
      ),
  }));
}

const TEXT_DIFFERENCES = [
  "The caller of the ONNX file lower-cases the text, as JavaScript's `toLowerCase` does. The prediction routes do so for you.",
  'A missing text has no tokens, a token is never empty, and a text ends at a NUL character.',
];

export const tokenizer = defineStage({
  type: 'Tokenizer',
  description: 'Lower-cases a text and splits it at white space.',
  params: z.strictObject({}),
  takes: 'strings',
  gives: 'tokens',
  lowercases: () => true,
  differences: TEXT_DIFFERENCES,
  fit: (input) => fitTokenizer(input, { pattern: Pattern.of('\\s+'), gaps: true, minTokenLength: 1 }),
});

export const regexTokenizer = defineStage({
  type: 'RegexTokenizer',
  description: 'Splits a text into tokens with a regular expression.',
  params: z.strictObject({
    pattern: patternParam
      .default('\\s+')
      .describe('Matches what lies between tokens, or the tokens if `gaps` is false.'),
    gaps: z.boolean().default(true).describe('Whether the pattern matches the gaps between tokens.'),
    minTokenLength: z.int().min(1).max(100).default(1).describe('Tokens of fewer characters are dropped.'),
    toLowercase: z.boolean().default(true).describe('Whether the text is lower-cased first.'),
  }),
  takes: 'strings',
  gives: 'tokens',
  lowercases: ({ toLowercase }) => toLowercase,
  differences: [
    ...TEXT_DIFFERENCES,
    ...PATTERN_DIFFERENCES,
    '`minTokenLength` is at least 1 and counts code points, not UTF-16 units.',
  ],
  fit: (input, params) => fitTokenizer(input, { ...params, pattern: Pattern.of(params.pattern) }),
});
