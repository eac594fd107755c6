import { z } from 'zod';
import { featuresOf, type CodedStrings } from '../../data/blocks.js';
import { denseBlock } from '../../data/matrix.js';
import type { Graph, Tensor } from '../../onnx/graph.js';
import { defineStage, fitEachBlock } from '../stage.js';
import { Pattern } from './patterns/pattern.js';
import { runtimeText } from './runtime-text.js';
import { blankColumn, cutTexts } from './token-graph.js';

// These patterns mean the same in JavaScript and in RE2.
const MINUTES = String.raw`\d\d?:[0-5]\d`;
const SECONDS = String.raw`${MINUTES}:[0-5]\d(?:[.,]\d+)?|\d\d\.[0-5]\d\.[0-5]\d`;
const HALF_DAY = `[ \u00a0\u202f]?[aApP]\\.?[mM]\\.?`;
/** An offset may only follow seconds, because 09:00-12:00 is a range. */
const OFFSET = String.raw` ?(?:Z|UTC|[+-]\d\d(?::?\d\d)?)`;
const TIME = String.raw`(?:\d\d?|${MINUTES}|${SECONDS})${HALF_DAY}|${MINUTES}|(?:${SECONDS})(?:${OFFSET})?`;
const WHOLE_TIME = new RegExp(`^(?:${TIME})$`);

const SECONDS_PER_HOUR = 3600;
/** The spellings of an hour, a minute or a second. */
const FIELDS = [...Array(100).keys()].flatMap((value) => (value < 10 ? [`${value}`, `0${value}`] : [`${value}`]));

export const isTimeOfDay = (text: string): boolean => WHOLE_TIME.test(text);

function hoursOf(text: string): number {
  if (!isTimeOfDay(text)) return NaN;
  const [hours, minutes = 0, seconds = 0] = (text.match(/\d+/g) ?? []).map(Number);
  const hour = /m/i.test(text) ? (hours % 12) + (/p/i.test(text) ? 12 : 0) : hours;
  return (hour * SECONDS_PER_HOUR + minutes * 60 + seconds) / SECONDS_PER_HOUR;
}

function readColumn({ codes, dictionary }: CodedStrings, wholeHours: boolean): Float64Array {
  const known = new Float64Array(dictionary.length).fill(-1);
  const values = new Float64Array(codes.length);
  for (let row = 0; row < codes.length; row++) {
    const code = codes[row];
    if (known[code] < 0) known[code] = hoursOf(runtimeText(dictionary[code]));
    values[row] = wholeHours ? Math.floor(known[code]) : known[code];
  }
  return values;
}

/** Adds `hoursOf` for `[N, 1]` strings. */
function addHours(graph: Graph, texts: Tensor): Tensor {
  const matches = (pattern: string): Tensor => graph.op('RegexFullMatch', [texts], { pattern });
  const times = (value: Tensor, factor: number): Tensor => graph.op('Mul', [value, graph.scalar(factor)]);
  // The blanks ensure three columns, and count as 0.
  const blank = blankColumn(graph, texts);
  const tokens = graph.concat([cutTexts(graph, texts, Pattern.of('\\d+'), false), blank, blank]);
  const fields = graph.op('ai.onnx.ml.LabelEncoder', [graph.columns(tokens, [0, 1, 2])], {
    keys_strings: { strings: FIELDS },
    values_int64s: { ints: FIELDS.map(Number) },
    default_int64: 0,
  });
  const numbers = graph.cast(fields, 'double');
  const [hours, minutes, seconds] = [0, 1, 2].map((at) => graph.columns(numbers, [at]));
  const afternoon = times(graph.cast(matches('.*[pP].*'), 'double'), 12);
  const ofHalfDay = graph.op('Add', [graph.op('Mod', [hours, graph.scalar(12)], { fmod: 1 }), afternoon]);
  const hour = graph.op('Where', [matches('.*[mM].*'), ofHalfDay, hours]);
  const total = graph.op('Add', [graph.op('Add', [times(hour, SECONDS_PER_HOUR), times(minutes, 60)]), seconds]);
  return graph.op('Where', [
    matches(TIME),
    graph.op('Div', [total, graph.scalar(SECONDS_PER_HOUR)]),
    graph.scalar(NaN),
  ]);
}

export const timeOfDay = defineStage({
  type: 'TimeOfDay',
  description: 'Reads a time such as `13:30`, `13:30:09` or `1:30 PM` as hours since midnight. Other text is missing.',
  params: z.strictObject({
    wholeHours: z.boolean().default(false).describe('Gives 13 and not 13.5, in a column named `hour(column)`.'),
  }),
  takes: 'strings',
  gives: 'numbers',
  differences: [
    'Spark has no such stage.',
    'A fraction of a second and an offset are ignored. Hours may run up to 99.',
  ],
  fit: (input, { wholeHours }) =>
    fitEachBlock(input, 'strings', () => ({
      transform(block) {
        const features = featuresOf(block).map(({ name, source }) => ({
          name: wholeHours ? `hour(${name})` : name,
          source,
        }));
        const columns = features.map((_, index) => readColumn(block.column(index), wholeHours));
        return [denseBlock(features, (index) => columns[index])];
      },
      addToGraph(graph, { width, values }) {
        const hours = graph.concat(
          Array.from({ length: width }, (_, index) => addHours(graph, graph.columns(values, [index]))),
        );
        return [{ kind: 'dense', width, values: wholeHours ? graph.op('Floor', [hours]) : hours }];
      },
    })),
});
