import { column, range, read, seconds } from '../../../../test/support/table-reading.js';

describe('types', () => {
  const day = seconds('2020-01-25');
  it.each([
    [['1', '-2', 'NA', ' ', '?', 'N/A', 'null'], 'integer', [1, -2, NaN, NaN, NaN, NaN, NaN], []],
    [['1.234,5', '2.000', '3,5'], 'number', [1234.5, 2000, 3.5], ['number_format_guessed']],
    [['1,234.5', '2,000', '1 000', '12,34,567'], 'number', [1234.5, 2000, 1000, 1234567], []],
    [['$5', '($2.50)'], 'number', [5, -2.5], ['unit_dropped', 'negatives_guessed']],
    [['1e3', '-inf', 'NaN', '1e999'], 'number', [1000, NaN, NaN, NaN], ['infinite_values']],
    [['1', '2', 'oops', '4'], 'integer', [1, 2, NaN, 4], ['stray_values']],
    [['1', '2', 'a', 'b'], 'category', ['1', '2', 'a', 'b'], ['mixed_values']],
    [['007', '12'], 'category', ['007', '12'], ['numbers_kept_as_written']],
    [['TRUE', 'false', ''], 'boolean', [1, 0, NaN], []],
    [['Yes', 'no'], 'category', ['Yes', 'no'], []],
    [['Gd', 'NA', 'None'], 'category', ['Gd', '', 'None'], ['null_words_missing', 'null_words_kept']],
    [['US', 'NA', 'DE'], 'category', ['US', 'NA', 'DE'], ['null_words_kept']],
    [['it rained all day', 'the sun came out'], 'text', ['it rained all day', 'the sun came out'], []],
    [['25/01/2020', '2020-01-25', 'Jan 25, 2020', '25-JAN-2020'], 'date', [day, day, day, day], []],
    [['2020-01-25 23:59:58', '2020-01-25T00:00:01Z'], 'timestamp', [day + 86_398, day + 1], []],
    [
      ['1/25/2020 1:00 PM', '2020-01-25T01:00:00.5+01:00'],
      'timestamp',
      [day + 13 * 3600, day + 0.5],
      ['mixed_offsets'],
    ],
  ])('reads %j as %s', async (cells, type, values, codes) => {
    const table = await read(column(cells));
    expect([table.types[1], table.values[1], table.codes]).toEqual([type, values, codes]);
  });

  it('keeps 64-bit ids apart', async () => {
    const { columns } = await read(column(['9223372036854775807', '9223372036854775806', '']));
    expect(columns[1]).toMatchObject({ type: 'integer', distinct: 2, missing: 1 });
  });

  it('decides over the whole column and keeps the order of rows', async () => {
    const rows = range(20_000, (row) => `${row},${row},${row % 7},k${row % 3},\n`);
    const { types, values, columns } = await read(`id,a,b,c,\n${rows.join('')}20000,0.5,007,,late\n`);
    expect(types).toEqual(['integer', 'number', 'category', 'category', 'category']);
    expect(values[0]).toEqual(range(20_001, (row) => row));
    expect(values.map((cells) => cells.at(-1))).toEqual([20_000, 0.5, '007', '', 'late']);
    expect(columns.map(({ distinct }) => distinct)).toEqual([20_001, 20_001, 8, 3, 1]);
  });

  it('obeys the options', async () => {
    expect((await read(column(['1,234']), { decimal: ',' })).values[1]).toEqual([1.234]);
    expect((await read(column(['01/02/2020']), { dateFormat: 'DD/MM/YYYY' })).values[1]).toEqual([
      seconds('2020-02-01'),
    ]);
    expect((await read(column(['-200,0', '1,5']), { nullValues: '-200' })).values[1]).toEqual([NaN, 1.5]);
    expect((await read(column(['NA', 'Gd']), { nullValues: '' })).values[1]).toEqual(['NA', 'Gd']);
    expect((await read(column(['007']), { types: '*:text,x:integer' })).values).toEqual([['0'], [7]]);
    expect((await read(column(['2.0']), { types: 'x:integer' })).values[1]).toEqual([2]);
    const skipped = await read('a,b\n1,2\n3\n"4,5\n6,7\n', { onBadRow: 'skip' });
    expect(skipped.values[0]).toEqual([1, 6]);
    expect(skipped.warnings[0].message).toBe('Skipped 2 malformed rows: lines 3, 4.');
  });
});
