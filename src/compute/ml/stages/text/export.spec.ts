import fc from 'fast-check';
import { cellsOf } from '../../../../../test/support/frames.js';
import { blocksOf, fitStages, stringRows, transformWithOnnx } from '../../../../../test/support/stages.js';
import { Graph } from '../../onnx/graph.js';
import { nGram, regexRemover, regexTokenizer, stopWordsRemover, tokenizer, WORD_PATTERN } from './index.js';
import { countVectorizer, hashingTF, idf } from '../terms/index.js';

const inputOf = (rows) => blocksOf(rows.length, stringRows(rows));

async function expectAgreement(stage, rows) {
  const expected = cellsOf(stage.transform(inputOf(rows))).flat();
  const actual = (await transformWithOnnx(stage, inputOf(rows))).flat();
  expect(actual).toHaveLength(expected.length);
  expect(expected.findIndex((value, at) => !(Math.abs(value - actual[at]) <= 1e-9 * Math.max(1, value)))).toBe(-1);
}

// U+10D4A and U+2EBF0 are letters only in recent versions of Unicode, and U+A7CB has a lower case only there.
const FRAGMENTS = [
  ...`a b ab abc the The THE don't 1 42 x_y <i> http://a.b/c __proto__ привет Мир مرحبا 中文 カー ไทย हिन्दी`.split(' '),
  ...`😀 👩‍👩‍👧 ❤️ İ i̇ ı ΟΔΟΣ οδος ſ \u212a é e\u0301 , . - \u{10d4a} \u{2ebf0} \ua7cb \u0264 \ufeff \u{10ffff}`.split(' '),
  ...[' ', ' ', ' ', ' ', '  ', '\n', '\t', '\v', '\r\n', '\u00a0', '\u3000', '\0', '\ud800', '\udc00'],
];
const PATTERNS = [
  ...String.raw`\s+ \W \W+ \d \w+ . \p{L}+ \PL \p{P} \p{Punct} [^\p{L}\s] \b\w\w+\b a|ab|abc ^\S+ \S+$ (?m)^. (?s).{2}`.split(
    ' ',
  ),
  ...String.raw`<[^>]*> (?i)the|σ|k|\x{264} https?://\S+ \pL+(?:'\pL+)? \B\w [a-c]|[b-z]+ \Q.b\E`.split(' '),
  WORD_PATTERN,
];

const text = fc.oneof(
  {
    weight: 6,
    arbitrary: fc.array(fc.constantFrom(...FRAGMENTS), { maxLength: 30, size: 'max' }).map((parts) => parts.join('')),
  },
  { weight: 1, arbitrary: fc.string({ unit: 'binary' }) },
  { weight: 1, arbitrary: fc.constant(null) },
);
const rows = fc.array(fc.tuple(text, text), { minLength: 1, maxLength: 8 });
const step = (definition, params) => fc.record(params).map((chosen) => [definition, chosen]);
const pattern = fc.constantFrom(...PATTERNS);
const counting = { binary: fc.boolean(), sublinear: fc.boolean() };
const tokenStep = fc.oneof(
  step(stopWordsRemover, {
    stopWords: fc.constantFrom(undefined, [], ['a b', '.']),
    extraStopWords: fc.subarray(['İ', 'ΟΔΟΣ', 'мир', '😀', 'k', '\u0264', '\ud800', '-']),
    caseSensitive: fc.boolean(),
  }),
  step(nGram, { n: fc.integer({ min: 1, max: 3 }), minN: fc.constantFrom(undefined, 1) }),
);
const chain = fc
  .tuple(
    fc.array(step(regexRemover, { pattern }), { maxLength: 2 }),
    fc.oneof(
      { weight: 1, arbitrary: step(tokenizer, {}) },
      {
        weight: 5,
        arbitrary: step(regexTokenizer, { pattern, gaps: fc.boolean(), minTokenLength: fc.constantFrom(1, 1, 2, 3) }),
      },
    ),
    fc.array(tokenStep, { maxLength: 3 }),
    fc.oneof(
      step(hashingTF, { numFeatures: fc.constantFrom(1, 7, 500), ...counting }),
      step(countVectorizer, {
        vocabSize: fc.constantFrom(3, 1000),
        minDF: fc.constantFrom(0, 1, 2),
        minTF: fc.constantFrom(0, 1, 1, 2, 0.2),
        ...counting,
      }),
    ),
    fc.array(step(idf, { minDocFreq: fc.constantFrom(0, 2) }), { maxLength: 1 }),
  )
  .map(([removers, cut, middle, counter, weights]) => [...removers, cut, ...middle, counter, ...weights]);

describe('text stages in ONNX Runtime', () => {
  it('agree with training for random chains, on many rows and on one', async () => {
    const agrees = fc.asyncProperty(chain, rows, rows, async (steps, training, unseen) => {
      const stage = fitStages(inputOf(training), steps);
      await expectAgreement(stage, [...training, ...unseen]);
      await expectAgreement(stage, [training[0]]);
    });
    await fc.assert(agrees, { seed: 4, numRuns: 50 });
  }, 60_000);

  const everyStage = [
    [regexRemover, { pattern: '\\d' }],
    [tokenizer],
    [stopWordsRemover],
    [nGram, { minN: 1 }],
    [hashingTF, { numFeatures: 64, sublinear: true }],
    [idf],
  ];

  it('answer when no row has a token', async () => {
    const stage = fitStages(inputOf([['cat'], ['dog']]), everyStage);
    expect(await transformWithOnnx(stage, inputOf([[null], [' 12 '], ['7']]))).toEqual(
      Array(3).fill(Array(64).fill(0)),
    );
  });

  it('agree on a very long text', async () => {
    const long = Array.from({ length: 30_000 }, (_, at) => `w${at}${'abcdefg'[at % 7]} the`).join(' ');
    await expectAgreement(fitStages(inputOf([[long], ['cat']]), everyStage), [[long], ['wa']]);
  });

  it('agree on a long list of stop words', async () => {
    const stopWords = Array.from({ length: 5000 }, (_, at) => `слово${at}`);
    const texts = [['СЛОВО0 слово4999 слово999 слово5000']];
    const stage = fitStages(inputOf(texts), [
      [regexTokenizer, { toLowercase: false }],
      [stopWordsRemover, { stopWords }],
      [hashingTF, { numFeatures: 1 }],
    ]);
    expect(await transformWithOnnx(stage, inputOf(texts))).toEqual([[1]]);
  });

  it('load the largest pattern that is allowed', async () => {
    const texts = [['абвгдежзийклм']];
    const stage = fitStages(inputOf(texts), [
      [regexTokenizer, { pattern: '\\p{L}{11}', gaps: false }],
      [countVectorizer],
    ]);
    expect(await transformWithOnnx(stage, inputOf(texts))).toEqual([[1]]);
  });

  it('hold only the IDF weights of the buckets in use', () => {
    const graph = new Graph();
    const stage = fitStages(inputOf([['a b'], ['b c']]), [[tokenizer], [hashingTF], [idf]]);
    stage.addToGraph(graph, [{ kind: 'strings', width: 1, values: graph.input('strings', 'string', 1) }]);
    expect(graph.encode().length).toBeLessThan(4000);
  });
});
