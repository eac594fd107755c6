import fc from 'fast-check';
import { sortDoubles } from './sort-doubles.js';

it.each([
  ['any magnitude', fc.double({ noNaN: true, noDefaultInfinity: true })],
  ['a narrow range', fc.double({ noNaN: true, min: 1, max: 2 })],
  ['a long tail', fc.integer({ min: 0, max: 3000 }).map((value) => 1.1 ** value)],
  ['many ties', fc.integer({ min: -2, max: 2 })],
])('sorts values with %s as the built-in sort does', (_, value) => {
  const property = fc.property(fc.array(value, { maxLength: 1000, size: 'max' }), (list) => {
    const values = Float64Array.from(list, (each) => each + 0);
    expect(sortDoubles(values.slice(), new Float64Array(list.length)).join()).toBe(values.sort().join());
  });
  fc.assert(property, { seed: 1, numRuns: 25 });
});
