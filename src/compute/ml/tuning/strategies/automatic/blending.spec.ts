import { Random } from '../../../data/random.js';
import { tempered } from '../../../pipeline/blend.js';
import { chooseWeights } from './blending.js';
import { fitTemperature } from './calibration.js';
import { placeMembers } from './member-forms.js';

const random = new Random(1);

describe('the weights', () => {
  const option = (noise) => ({
    outcomes: Float64Array.from({ length: 500 }, () => noise * random.normal()),
    size: 100,
  });
  const weigh = (options, rowWeights?) => chooseWeights({ loss: 'rmse', rowWeights }, options);

  test('average independent errors, and leave out a poor model', () => {
    expect(weigh([option(1), option(1), option(20)])).toEqual([expect.closeTo(0.5, 0.7), expect.closeTo(0.5, 0.7), 0]);
  });

  test('take the smaller model when the gain is noise', () => {
    const large = option(1);
    const small = { outcomes: large.outcomes.map((value) => value + 1e-3 * random.normal()), size: 5 };
    expect(weigh([large, small])).toEqual([0, 1]);
  });

  test('follow the rows that have weight', () => {
    const goodAt = (parity) => ({
      ...option(1),
      outcomes: option(1).outcomes.map((value, row) => (row % 2 === parity ? 0.01 : 9) * value),
    });
    const odd = Float64Array.from({ length: 500 }, (_, row) => 2 * (row % 2));
    expect(weigh([goodAt(0), goodAt(1)], odd)).toEqual([0, 1]);
  });
});

describe('the temperature', () => {
  const chances = Array.from({ length: 4000 }, () => random.next());
  const target = { values: Float64Array.from(chances, (chance) => Number(random.next() < chance)) };
  const calibrated = Float64Array.from(chances.flatMap((chance) => [1 - chance, chance]));

  test.each([0.6, 1.5])('undoes one of %d', (distortion) => {
    expect(distortion * fitTemperature(target, tempered(calibrated, 2, distortion))).toBeCloseTo(1, 0.7);
  });

  test('is left out for calibrated probabilities', () => {
    expect(fitTemperature(target, calibrated)).toBeUndefined();
  });

  test('stays bounded when no row is wrong', () => {
    const flawless = Float64Array.from([...target.values].flatMap((label) => (label ? [0.1, 0.9] : [0.9, 0.1])));
    expect(fitTemperature(target, flawless)).toBe(0.5);
  });
});

describe('the forms', () => {
  const part = (name) => [name, { bytes: 1, rowMicroseconds: 1 }];
  const formsOf = (name, rows = 100) => [
    { member: { foldModels: 3 }, rows: 80, seconds: 0, parts: [0, 1, 2].map((fold) => part(name + fold)) },
    { member: {}, rows, seconds: 10, parts: [part(name)] },
    { member: { foldModels: 1 }, rows: 80, seconds: 0, parts: [part(name + 0)] },
  ];
  const place = (members, bytes, seconds) =>
    placeMembers(members, { bytes, rowMicroseconds: 99, seconds }).map(
      (form) => form && (form.member.foldModels ?? 'refit'),
    );

  test.each([
    [6, 0, [3, 3]],
    [4, 99, [3, 'refit']],
    [2, 10, ['refit', 1]],
    [1, 99, ['refit', undefined]],
  ])('in %d bytes and %d s are %j', (bytes, seconds, forms) => {
    expect(place([formsOf('a'), formsOf('b')], bytes, seconds)).toEqual(forms);
  });

  test('count a shared part once', () => {
    expect(place([formsOf('a'), formsOf('a')], 3, 0)).toEqual([3, 3]);
  });

  test('leave out a member that has seen far fewer rows than the heaviest', () => {
    expect(place([formsOf('a', 1000).slice(1), formsOf('b', 1000)], 9, 10)).toEqual(['refit', undefined]);
  });
});
