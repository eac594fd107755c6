import { column, expectRefusal, range, read } from '../../../../../test/support/table-reading.js';
import { parseQuantity } from '../../values/number-text.js';
import { numberReader } from '../../values/value-reader.js';

it.each([
  [-85.25, ['$(85.25)', '$   (85.25)', '($85.25)', '(85,25 €)', '(85.25) EUR', '-R$ 85,25', 'R$ -85,25', 'CHF-85.25']],
  [-85.25, ['85,25- €', '85,25 €-', '−85,25 zł', '-kr. 85,25', '-85.25°C', '-US$85.25']],
  [0, ['$ -', '$-', '-   €', 'CHF -', '– kr']],
  [
    120,
    [
      'kr 120,-',
      'Fr. 120.-',
      '120,- Kč',
      'Rs.120',
      '120 km/h',
      '120m²',
      '120 mg/dL',
      '120 KG',
      '₩120',
      '$120 CAD',
      '120円',
    ],
  ],
  [1234567.5, ['₹12,34,567.50', "CHF 1'234'567.50", '1 234 567,50 Kč']],
])('reads %d from %j', (value, texts) => {
  const values = texts.map(parseQuantity).map((number) => (number?.['.'] ?? number?.[','])?.value);
  expect(values).toEqual(texts.map(() => value));
});

it('reads no amount from other text', () => {
  const texts = [
    '4K',
    '1st',
    '$1.2M',
    'R10.9',
    '12-A',
    'kg 12',
    '$5 €',
    '(5',
    '-(5)',
    '- kg',
    '9 pm',
    'INR001',
    '3 cats',
  ];
  expect(texts.filter((text) => parseQuantity(text))).toEqual([]);
});

it.each([
  [[' $1,200.00 ', ' $(85.25)', ' $-   '], [1200, -85.25, 0], '$'],
  [['12.5 kg', '3kg', '7'], [12.5, 3, 7], 'kg'],
  [['1 year', '2 years', '10 years'], [1, 2, 10], 'year'],
  [['€5', '6 EUR'], [5, 6], '€'],
  [['USD 10', 'USD 10', 'USD 20'], [10, 10, 20], 'USD'],
])('reads %j as numbers', async (cells, numbers, unit) => {
  const { values, columns, codes } = await read(column(cells));
  expect([values[1], columns[1].reading.unit, codes[0]]).toEqual([numbers, unit, 'unit_dropped']);
});

it.each([
  [['12A', '14A', '7A']],
  [['1980s', '1990s', '2000s']],
  [['CAD101', 'CAD102', 'CAD201']],
  [['TOP 10', 'TOP 20', 'TOP 50']],
  [['36 months', '60 months', '36 months']],
])('leaves the labels %j as they are', async (cells) => {
  const { values, codes } = await read(column(cells));
  expect([values[1], codes]).toEqual([cells, []]);
});

it('reads labels as numbers on request', async () => {
  const file = column(['36 months', '60 months', '36 months']);
  expect((await read(file, { types: 'x:integer' })).values[1]).toEqual([36, 60, 36]);
});

it.each([[['1.5 kg', '300 g']], [['$5', 'A$6']], [['5 EUR', '6 CHF']]])(
  'keeps the mixed units of %j',
  async (cells) => {
    const { values, messages } = await read(column(cells));
    expect([values[1], messages.numbers_kept_as_written]).toEqual([cells, expect.stringMatching(/mixed units/)]);
    await expectRefusal('wrong_type', column(cells), { types: 'x:number' }, /amounts in/);
  },
);

it('takes a rare word among bare numbers as a stray, in row order', async () => {
  const { values, messages, columns } = await read(column(['1.2m', 'oops', ...range(60, (row) => row * 1000)]));
  expect(values[1].slice(0, 3)).toEqual([NaN, NaN, 0]);
  expect(messages.stray_values).toMatch(/rows 1, 2 /);
  expect(numberReader(columns[1])('3.4m')).toBeUndefined();
});

describe('marks for missing values', () => {
  it.each([
    [['..', '...', ':', ': c', '…', '[x]', '4'], 'null_words_missing'],
    [['#DIV/0!', '#VALUE!', '#WERT!', '#¡REF!', '#NV', '#ЗНАЧ!', '4'], 'error_cells'],
    [['X', 'X', '*', '4.5'], 'stray_values'],
  ])('%j leave a column numeric', async (cells, code) => {
    const { values, codes, columns } = await read(column(cells));
    const expected = cells.map(Number);
    expect([values[1], codes, cells.map(numberReader(columns[1]))]).toEqual([expected, [code], expected]);
    expect((await read(column(cells), { types: 'x:category' })).values[1]).toEqual(cells);
  });

  it('are values among categories, and missing on their own', async () => {
    expect((await read(column(['1', 'X', '2', 'X']))).values[1]).toEqual(['1', 'X', '2', 'X']);
    const { values, codes } = await read(column(['a', '...', '#REF!']));
    expect([values[1], codes]).toEqual([['a', '...', '#REF!'], []]);
    expect((await read(column(['..', '#REF!']))).values[1]).toEqual(['', '']);
  });
});
