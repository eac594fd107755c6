import { z } from 'zod';
import type { CodedStrings } from '../../data/blocks.js';
import type { Graph, Tensor } from '../../onnx/graph.js';
import { quote } from '../../../../shared/messages.js';
import { defineStage, fitEachBlock } from '../stage.js';
import { Pattern, PATTERN_DIFFERENCES, patternParam } from './patterns/pattern.js';
import { runtimeText } from './runtime-text.js';
import { blankColumn, cutTexts, sliceColumns } from './token-graph.js';

function removeMatches(text: string, pattern: Pattern): string {
  let rest = '';
  pattern.gaps(text, (start, end) => (rest += text.slice(start, end)));
  return rest;
}

function removeFromColumn({ codes, dictionary }: CodedStrings, pattern: Pattern): CodedStrings {
  const codeOfRest = new Map<string, number>();
  const newCodes = new Int32Array(dictionary.length).fill(-1);
  const recode = (code: number): number => {
    const rest = removeMatches(runtimeText(dictionary[code]), pattern);
    return (newCodes[code] = codeOfRest.get(rest) ?? codeOfRest.set(rest, codeOfRest.size).size - 1);
  };
  return {
    codes: codes.map((code) => (newCodes[code] < 0 ? recode(code) : newCodes[code])),
    dictionary: [...codeOfRest.keys()],
  };
}

/** Joins each row of `[N, L]` strings into one, by joining neighbors until one column is left. */
function joinRows(graph: Graph, pieces: Tensor): Tensor {
  const blank = blankColumn(graph, pieces);
  const hasSeveral = (rows: Tensor) => {
    const length = graph.op('Gather', [graph.op('Shape', [rows]), graph.int64s([1], [])]);
    return graph.op('Greater', [length, graph.int64s([1], [])]);
  };
  return graph.repeatWhile(pieces, 'string', hasSeveral, (rows) => {
    const padded = graph.concat([rows, blank]);
    return graph.op('StringConcat', [
      sliceColumns(graph, padded, 0, -1, 2),
      sliceColumns(graph, padded, 1, undefined, 2),
    ]);
  });
}

export const regexRemover = defineStage({
  type: 'RegexRemover',
  description: 'Removes every match of a pattern from a text and joins what is left.',
  params: z.strictObject({
    pattern: patternParam.describe('What to remove, such as `\\d+` for digits or `\\p{P}` for punctuation.'),
  }),
  takes: 'strings',
  gives: 'strings',
  lowercaseFault({ pattern }) {
    const cases = Pattern.of(pattern).distinguishedCases();
    if (!cases) return undefined;
    return (
      `The pattern tells ${quote(cases[0])} from ${quote(cases[1])}, but the text is lower-cased before it is applied. ` +
      'Start the pattern with (?i), or use RegexTokenizer with toLowercase false.'
    );
  },
  differences: [
    'Spark has no such stage: it stands for `regexp_replace(column, pattern, "")`.',
    'Before a tokenizer that lower-cases, it sees lower-case text, so its pattern must treat both cases alike.',
    ...PATTERN_DIFFERENCES,
  ],
  fit(input, params) {
    const pattern = Pattern.of(params.pattern);
    return fitEachBlock(input, 'strings', () => ({
      transform(block) {
        const columns = Array.from({ length: block.width }, (_, index) =>
          removeFromColumn(block.column(index), pattern),
        );
        return [
          {
            kind: 'strings',
            width: block.width,
            feature: (index) => block.feature(index),
            column: (index) => columns[index],
          },
        ];
      },
      addToGraph(graph, block) {
        const joined = joinRows(graph, cutTexts(graph, block.values, pattern, true));
        return [{ ...block, values: graph.op('Reshape', [joined, graph.int64s([-1, block.width])]) }];
      },
    }));
  },
});
