import { mayQuoteCells } from './codes.js';
import { ERRORS } from './errors.js';
import { WARNINGS } from './warnings.js';

it.each([
  ['errors', ERRORS],
  ['warnings', WARNINGS],
])('lists each of the %s in one section', (_, sections) => {
  const codes = Object.values(sections).flatMap(Object.keys);
  expect(codes).toEqual([...new Set(codes)]);
});

it.each([
  ['time_limit', false],
  ['target_leakage', false],
  ['no_rows', false],
  ['ragged_row', true],
  ['stray_values', true],
  ['from_another_release', true],
  ['constructor', true],
])('tells whether %s may quote cells', (code, expected) => {
  expect(mayQuoteCells({ code, message: '' })).toBe(expected);
});
