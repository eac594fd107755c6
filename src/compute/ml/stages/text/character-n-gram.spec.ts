import { cellsOf } from '../../../../../test/support/frames.js';
import { blocksOf, fitStages, stringRows, transformWithOnnx } from '../../../../../test/support/stages.js';
import { hashingTF } from '../terms/index.js';
import { characterNGram } from './index.js';

const inputOf = (texts) => blocksOf(texts.length, stringRows(texts.map((text) => [text])));

test.each([
  ['a🔥c', { n: 3 }, [' a🔥', 'a🔥c', '🔥c ']],
  ['ab', { minN: 3, n: 5 }, [' ab', 'ab ', ' ab ']],
  ['abcdef', { n: 3, maxCharacters: 2 }, [' ab', 'ab ']],
  ['', { n: 1 }, []],
])('%p with %j has the runs %j', (text, params, runs) => {
  const [{ ids, vocabulary }] = fitStages(inputOf([text]), [[characterNGram, params]]).trainingOutput.blocks;
  expect(Array.from(ids, (id) => vocabulary[id])).toEqual(runs);
});

test.each([{}, { minN: 1, n: 3, maxCharacters: 5 }, { n: 8, maxCharacters: 1000 }])(
  'ONNX gives the same runs with %j',
  async (params) => {
    const texts = [
      '',
      ' ',
      'a',
      'two\nlines',
      '火事です🔥🔥',
      'cut\0here',
      'lone \ud800',
      'пожар and more '.repeat(80),
    ];
    const stage = fitStages(inputOf(texts), [
      [characterNGram, params],
      [hashingTF, { numFeatures: 101 }],
    ]);
    for (const input of [texts, [''], ['a']].map(inputOf)) {
      expect(await transformWithOnnx(stage, input)).toEqual(cellsOf(stage.transform(input)));
    }
  },
);
