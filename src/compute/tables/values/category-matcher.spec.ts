import { CategoryMatcher } from './category-matcher.js';

test.each([
  ['Yes', 'yes'],
  ['STRASSE', 'Straße'],
  ['οδοσ', 'ΟΔΟΣ'],
  ['istanbul', 'İstanbul'],
  ['cafe\u0301', 'Café'],
  ['ＡＢＣ', 'abc'],
  ['New\u00a0York', 'New York'],
  ['new   york', 'New York'],
  ['New York', 'New\tYork'],
  ['\u200b plus\u2060', 'plus'],
  ['3', '3.0'],
  ['3.00', '3'],
  ['0.5', '.50'],
  ['-0', '0.0'],
  ['true', 'True'],
  ['2134', '02134'],
  ['2134.0', '02134'],
  ['44', '+44'],
])('%j means %j', (sent, known) => {
  expect(new CategoryMatcher(['other', '30', known]).match(sent)).toBe(known);
});

test.each([
  ['cafe', ['café']],
  ['newyork', ['new york']],
  ['30', ['3', '300', '3.0', '0.3']],
  ['-3', ['3']],
  ['100000', ['1E5']],
  ['A7', ['A07']],
  ['12345678901234567891', ['12345678901234567890']],
  ['.', ['0']],
  ['US', ['us', 'Us']],
  ['7', ['07', '007']],
  ['1.100', ['1.1', '1.10']],
])('%j is unseen among %j', (sent, known) => {
  expect(new CategoryMatcher(known).match(sent)).toBeUndefined();
});

test('the closest of several spellings wins', () => {
  const matcher = new CategoryMatcher(['Café', 'café', '7', '07']);
  expect(['café', 'Cafe\u0301', '07', '0\u200b7'].map((sent) => matcher.match(sent))).toEqual([
    'café',
    'Café',
    '07',
    '07',
  ]);
});

test('a value with nothing visible is missing', () => {
  expect(new CategoryMatcher(['a']).match('\u200b')).toBe('');
});
