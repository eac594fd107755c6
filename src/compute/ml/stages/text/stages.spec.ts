import { RE2JS } from 're2js';
import { z } from 'zod';
import { cellsOf } from '../../../../../test/support/frames.js';
import { blocksOf, fitStages, namesOf, stringRows, transformWithOnnx } from '../../../../../test/support/stages.js';
import { denseBlock } from '../../data/matrix.js';
import { ENGLISH_STOP_WORDS } from './english-stop-words.js';
import { nGram, regexRemover, regexTokenizer, stopWordsRemover, tokenizer, WORD_PATTERN } from './index.js';
import { countVectorizer, hashingTF, idf } from '../terms/index.js';
import { programScanner } from './patterns/program-scanner.js';

const inputOf = (texts) => blocksOf(texts.length, stringRows(texts.map((text) => [text])));
const outputOf = (texts, ...steps) => fitStages(inputOf(texts), steps).trainingOutput;
const near = (rows) => rows.map((row) => row.map((value) => expect.closeTo(value, 9)));

function tokensOf(text, ...steps) {
  const [{ ids, vocabulary }] = outputOf([text], ...steps).blocks;
  return Array.from(ids, (id) => vocabulary[id]);
}

describe('RegexRemover', () => {
  it.each([
    ['\\d', 'ab1c 2024', 'abc '],
    ['\\p{Punct}', "don't, «x»", 'dont «x»'],
    ['\\p{P}', "don't, «x»", 'dont x'],
    ['(?i)http\\S+|<[^>]*>', '<b>see</b> HTTP://a.b now', 'see  now'],
    ['\\u00e9|^a', 'aacafé', 'acaf'],
    ['a|ab', 'abc', 'c'],
  ])('removes %s and joins the rest', (pattern, text, rest) => {
    expect(outputOf([text], [regexRemover, { pattern }]).blocks[0].column(0).dictionary).toEqual([rest]);
  });

  it('gives texts that become equal one code', () => {
    const column = outputOf(['a1', '7', 'a2', null], [regexRemover, { pattern: '\\d' }]).blocks[0].column(0);
    expect(column).toEqual({ codes: Int32Array.of(0, 1, 0, 1), dictionary: ['a', ''] });
  });

  it.each(['[A-Z]', '[^a-z ]', '\\p{Lu}', 'http\\S+', 'Я'])('cannot apply %s to lower-cased text', (pattern) => {
    expect(regexRemover.lowercaseFault({ pattern })).toMatch(/tells "." from "."/);
  });

  it.each(['\\d+', '[^a-zA-Z ]', '\\W', '\\P{L}', '\\p{P}', '(?i)http\\S+', '@\\w+'])(
    'can apply %s to it',
    (pattern) => {
      expect(regexRemover.lowercaseFault({ pattern })).toBeUndefined();
    },
  );
});

describe('patterns', () => {
  it.each([
    ['a(?=b)', /Lookaround/],
    ['(?<!a)b', /Lookaround/],
    ['a(?i)b', /at the start/],
    ['(a)\\1', /Backreferences/],
    ['<.*?>', /Lazy/],
    ['a++', /possessive/],
    ['\\d*', /at least one character/],
    ['\\b', /at least one character/],
    ['', /at least one character/],
    ['[a-z&&[^b]]', /intersected/],
    ['[a', /unfinished/],
    ['(a', /missing closing/],
    ['\\ud83d\\ude00', /beyond U\+FFFF/],
    ['\\p{L}{100}', /too large/],
    [`(?i)${'[а-я]'.repeat(13)}`, /ranges beyond ASCII/],
  ])('refuse %s', (pattern, message) => {
    expect(regexTokenizer.params.safeParse({ pattern }).error.issues[0].message).toMatch(message);
  });

  it('do not backtrack', () => {
    expect(tokensOf(`${'a'.repeat(5000)}!`, [regexTokenizer, { pattern: '(a+)+$', gaps: false }])).toEqual([]);
  });

  it('stop when their time for one text is used up', () => {
    expect(() => programScanner(RE2JS.compile('a*b|a'), 0)('a'.repeat(100), () => {})).toThrow(/Put a bound/);
  });
});

describe('token stages', () => {
  it.each([
    [{}, ' a  b\tc\vd\u00a0e ', ['a', 'b', 'c', 'd\u00a0e']],
    [{ pattern: '\\W' }, "it's é x_1", ['it', 's', 'x_1']],
    [{ minTokenLength: 2 }, 'a 😀 😀😀 bc', ['😀😀', 'bc']],
    [{ pattern: '\\b\\w\\w+\\b', gaps: false }, 'a bc, def', ['bc', 'def']],
    [{}, 'a\ud800 b\0c d', ['a\ufffd', 'b']],
    [{}, null, []],
  ])('RegexTokenizer %j splits %j', (params, text, tokens) => {
    expect(tokensOf(text, [regexTokenizer, params])).toEqual(tokens);
  });

  it('WORD_PATTERN finds words in any script', () => {
    const tokens = tokensOf('Мир, مرحبا! abc中文カー हिन्दी ❤️ok b2b İ한국'.toLowerCase(), [
      regexTokenizer,
      { pattern: WORD_PATTERN, gaps: false },
    ]);
    expect(tokens.join(' ')).toBe('мир مرحبا abc 中 文 カ ー हिन्दी ❤ ok b2b i̇한국');
  });

  it.each([
    [{}, 'Cat ΟΔΟΣ'],
    [{ caseSensitive: true }, 'The Cat ΟΔΟΣ'],
    [{ extraStopWords: ['cat', 'οδος'] }, ''],
    [{ stopWords: ['CAT'] }, "The isn't the ΟΔΟΣ"],
  ])('StopWordsRemover %j leaves %j', (params, rest) => {
    const tokens = tokensOf(
      "The Cat isn't the ΟΔΟΣ",
      [regexTokenizer, { toLowercase: false }],
      [stopWordsRemover, params],
    );
    expect(tokens.join(' ')).toBe(rest);
  });

  it("has as many English stop words as Spark's list", () => {
    expect(new Set(ENGLISH_STOP_WORDS).size).toBe(181);
  });

  it.each([
    [{}, ['cat sat', 'sat mat']],
    [{ minN: 1 }, ['cat', 'sat', 'mat', 'cat sat', 'sat mat']],
    [{ n: 4 }, []],
  ])('NGram %j skips stop words', (params, grams) => {
    expect(tokensOf('the cat sat on the mat', [tokenizer], [stopWordsRemover], [nGram, params])).toEqual(grams);
  });
});

describe('HashingTF', () => {
  const indicesOf = (text, numFeatures) => [
    ...outputOf([text], [tokenizer], [hashingTF, { numFeatures }]).blocks[0].indices,
  ];

  it("has the indices in Spark's tests and documentation", () => {
    expect(indicesOf('a b c d', 100)).toEqual([67, 65, 68, 90]);
    expect(indicesOf('a b c', 10).sort()).toEqual([5, 7, 8]);
    expect(indicesOf('a b c', 5).sort()).toEqual([0, 2, 3]);
  });

  it("hashes longer words as scikit-learn's murmurhash3_32 does", () => {
    expect(indicesOf(`ab abc abcd spark héllo привет 中文 😀 ${'x'.repeat(400)}`, undefined)).toEqual([
      69191, 204392, 58828, 173558, 78331, 228641, 175232, 197907, 70308,
    ]);
  });

  it.each([
    [{}, 3],
    [{ binary: true }, 1],
    [{ sublinear: true }, 1 + Math.log(3)],
  ])('with %j counts colliding words together', (params, value) => {
    const output = outputOf(['a b b'], [tokenizer], [hashingTF, { numFeatures: 1, ...params }]);
    expect(cellsOf(output)).toEqual([[value]]);
    expect(namesOf(output)).toEqual(['t0#0 (b)']);
  });
});

describe('CountVectorizer and IDF', () => {
  const texts = ['the cat sat on the mat', 'the dog sat', 'cat and dog and cat', 'a bird'];
  const count = (params, ...more) => outputOf(texts, [tokenizer], [countVectorizer, params], ...more);

  it.each([
    [{}, 'cat the and dog sat a bird mat on'],
    [{ vocabSize: 3 }, 'cat the and'],
    [{ minDF: 2 }, 'cat the dog sat'],
    [{ minDF: 0.5 }, 'cat the dog sat'],
    [{ maxDF: 0.3 }, 'and a bird mat on'],
  ])('%j keeps %s', (params, words) => {
    expect(namesOf(count(params))).toEqual(words.split(' ').map((word) => `t0:${word}`));
  });

  it.each([
    [{}, '1201 0111 2010 0000'],
    [{ binary: true }, '1101 0111 1010 0000'],
    [{ minTF: 2 }, '0200 0000 2000 0000'],
    [{ minTF: 0.3 }, '0200 0111 2000 0000'],
  ])('%j counts %s', (params, digits) => {
    expect(
      cellsOf(count({ minDF: 2, ...params }))
        .map((row) => row.join(''))
        .join(' '),
    ).toBe(digits);
  });

  it("weighs as scikit-learn's TfidfTransformer does, less the 1 that it adds to each weight", () => {
    const [once, twice] = [0.5108256238, 0.8649029646];
    expect(cellsOf(count({ minDF: 2, sublinear: true }, [idf]))).toEqual(
      near([
        [once, twice, 0, once],
        [0, once, once, once],
        [twice, 0, once, 0],
        [0, 0, 0, 0],
      ]),
    );
  });

  it('weighs dense columns, and gives rare ones 0', async () => {
    const columns = [Float64Array.of(2, 1, 0), Float64Array.of(0, 3, -1)];
    const features = ['a', 'b'].map((name) => ({ name, source: name }));
    const input = blocksOf(
      3,
      denseBlock(features, (at) => columns[at]),
    );
    const stage = fitStages(input, [[idf, { minDocFreq: 2 }]]);
    const expected = near([2, 1, 0].map((value) => [value * Math.log(4 / 3), 0]));
    expect(cellsOf(stage.transform(input))).toEqual(expected);
    expect(await transformWithOnnx(stage, input)).toEqual(expected);
  });

  it.each([
    [texts, /Lower minDF/],
    [[null, ' '], /no tokens/],
  ])('warns of an empty vocabulary', (rows, message) => {
    const tokens = outputOf(rows, [tokenizer]);
    const stage = countVectorizer.fit(tokens, countVectorizer.params.parse({ minDF: 3 }), undefined);
    expect(stage.warnings).toEqual([{ code: 'empty_vocabulary', message: expect.stringMatching(message) }]);
    expect(cellsOf(stage.transform(tokens))).toEqual(rows.map(() => [0]));
  });
});

describe('parameters', () => {
  it.each([regexRemover, tokenizer, regexTokenizer, stopWordsRemover, nGram, hashingTF, countVectorizer, idf])(
    'of $type are described and survive JSON',
    ({ type, params }) => {
      const parsed = params.parse(type === 'RegexRemover' ? { pattern: '\\d' } : {});
      expect(params.parse(JSON.parse(JSON.stringify(parsed)))).toEqual(parsed);
      expect(
        Object.values(z.toJSONSchema(params, { io: 'input' }).properties).filter(({ description }) => !description),
      ).toEqual([]);
    },
  );

  it('must not contradict each other', () => {
    expect(() => nGram.params.parse({ n: 2, minN: 3 })).toThrow(/above n/);
    expect(() => countVectorizer.params.parse({ minDF: 5, maxDF: 2 })).toThrow(/below minDF/);
  });
});
