import { DistinctCounter } from './distinct-counter.js';

function count(distinct) {
  const counter = new DistinctCounter(1024);
  counter.addNumbers(Float64Array.from({ length: distinct * 2 }, (_, index) => (index % distinct) / 8));
  return counter.count;
}

it('is exact up to its limit', () => expect(count(1024)).toBe(1024));

// The tolerance is three standard errors of 1.2 / √1024.
it('estimates beyond it', () => expect(Math.abs(count(100_000) / 100_000 - 1)).toBeLessThan(0.11));
