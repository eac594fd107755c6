import { cellsOf, frameOf } from '../../../test/support/frames.js';
import { featuresOf } from '../data/blocks.js';
import { Featurizer } from './featurizer.js';

const training = frameOf([
  { size: 1, colour: 'red' },
  { size: null, colour: 'blue' },
  { size: 5, colour: 'red' },
  { size: 3, colour: null },
]);
const later = frameOf([
  { size: null, colour: 'blue' },
  { size: 100, colour: 'green' },
]);

test('for trees, categories become ranks and gaps stay', () => {
  const { featurizer } = Featurizer.fit(training, training.schema, 'codes');
  expect(cellsOf(featurizer.transform(later))).toEqual([
    [NaN, 1],
    [100, NaN],
  ]);
});

test("for linear models, categories become indicators and gaps get the training rows' mean", () => {
  const { featurizer, features } = Featurizer.fit(training, training.schema, 'indicators');
  expect(features.blocks.flatMap(featuresOf).map(({ name }) => name)).toEqual([
    'size',
    'size is missing',
    'colour=red',
    'colour=blue',
  ]);
  expect(cellsOf(featurizer.transform(later))).toEqual([
    [3, 1, 0, 1],
    [100, 0, 0, 0],
  ]);
});

test('a category that only other rows of the dataset have is unseen', () => {
  const { featurizer } = Featurizer.fit(training.take(Int32Array.of(0, 2)), training.schema, 'codes');
  expect(cellsOf(featurizer.transform(training.take(Int32Array.of(1))))).toEqual([[NaN, NaN]]);
});
