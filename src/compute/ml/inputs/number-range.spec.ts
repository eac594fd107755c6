import { Random } from '../data/random.js';
import { numberRange } from './number-range.js';

const DRAWS = {
  uniform: (random) => 10 + 110 * random.next(),
  normal: (random) => 50 + 10 * random.normal(),
  exponential: (random) => -Math.log(1 - random.next()),
  lognormal: (random) => Math.exp(6 + 1.5 * random.normal()),
  pareto: (random) => (1 - random.next()) ** (-1 / 1.2),
  cauchy: (random) => Math.tan(Math.PI * (random.next() - 0.5)),
  'mostly zero': (random) => (random.next() < 0.95 ? 0 : Math.exp(random.normal())),
  'small counts': (random) => Math.floor(-0.5 * Math.log(1 - random.next())),
};
const draw = (name, count, random) => Float64Array.from({ length: count }, () => DRAWS[name](random));

test.each(Object.keys(DRAWS))('under one in 10,000 fresh %s values is out of range', (name) => {
  const random = new Random(1);
  const fresh = draw(name, 5000, random);
  let outside = 0;
  for (let repeat = 0; repeat < 20; repeat++) {
    const { lower, upper } = numberRange(draw(name, 500, random));
    outside += fresh.filter((value) => value < lower || value > upper).length;
  }
  expect(outside).toBeLessThan(10);
});

test.each([
  ['uniform', -200, 400],
  ['normal', -200, 400],
  ['exponential', -99, 500],
  ['lognormal', -99_999, 1e8],
  ['small counts', -99, 99],
])('%s values have %d and %d out of range', (name, low, high) => {
  const { lower, upper } = numberRange(draw(name, 1000, new Random(1)));
  expect([low < lower, high > upper]).toEqual([true, true]);
});

test('the extremes are exact in a column that is longer than the sample', () => {
  const values = Float64Array.from({ length: 100_000 }, (_, at) => at % 50)
    .with(777, -3)
    .with(778, 61);
  expect(numberRange(values)).toMatchObject({ min: -3, max: 61 });
});

test.each([[[5]], [[0, 0, 0]], [[0, 1]], [[-1.7e308, 1.7e308, 1.7e308]]])('the bounds of %j are finite', (values) => {
  const { lower, min, max, upper } = numberRange(Float64Array.from(values));
  expect([lower < min, upper > max, Number.isFinite(lower), Number.isFinite(upper)]).not.toContain(false);
});
