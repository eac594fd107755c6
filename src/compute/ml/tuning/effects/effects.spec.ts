import { frameOf } from '../../../../../test/support/frames.js';
import { prepare } from '../../../../../test/support/training.js';
import { Random } from '../../data/random.js';
import { findEffects } from './effects.js';

/** Screens 1,500 rows in which `effectOf` gives the target, apart from noise. */
function effectsOf(effectOf) {
  const random = new Random(1);
  const rows = Array.from({ length: 1500 }, (_, at) => {
    const row = { n: random.integer(60), other: random.integer(300), day: 86_400 * at, x: random.normal() };
    return { ...row, y: effectOf(row, at) + 20 * row.x + random.normal() };
  });
  const { rows: split, experiment } = prepare(frameOf(rows, { day: 'date' }), { target: 'y' });
  return findEffects(split.training, experiment, false);
}

const arbitrary = (code) => new Random(code).normal();

test.each([
  ['no effect', () => 0],
  ['a slope', ({ n }) => 3 * n],
  ['a curve', ({ n }) => (n - 30) ** 2],
  ['a trend', (_, at) => at],
])('%s needs no category and no cycle', (_, effectOf) => {
  expect(effectsOf(effectOf)).toEqual({ codes: [], cycles: [] });
});

test('codes are found behind a stronger feature, and stay quantities if their order matters', () => {
  expect(effectsOf(({ n, other }) => 2 * arbitrary(other) + arbitrary(n) + n).codes).toEqual(
    expect.arrayContaining([
      { name: 'other', isOrdered: false },
      { name: 'n', isOrdered: true },
    ]),
  );
});

test.each([
  ['dayofweek(day)', (at) => at % 7],
  ['yearly(day)', (at) => 3 * Math.cos(at / 58.13)],
])('the cycle %s is found alone', (cycle, effectAt) => {
  expect(effectsOf((_, at) => at / 10 + effectAt(at)).cycles).toEqual([cycle]);
});
