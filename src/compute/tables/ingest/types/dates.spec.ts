import { column, expectRefusal, read, seconds } from '../../../../../test/support/table-reading.js';
import { parseDateText } from '../../values/date-text.js';
import { numberReader } from '../../values/value-reader.js';

const days = (text) => text.split(' ').map(seconds);

describe('stamps', () => {
  it.each([
    ['2024/03/11 9:05:10 AM GMT+5:30', '03:35:10'],
    ['2024-03-11 09:05:10 UTC+2', '07:05:10'],
    ['2024-03-11 9:05 pm CET', '20:05:00'],
    ['March 11th, 2024 at 9 AM PST', '17:00:00'],
    ['Monday, the 11th of March 2024', '00:00:00'],
    ['Mon 2024-03-11 09:05', '09:05:00'],
    ['2024-03-11 (Mon)', '00:00:00'],
    ['Mon Mar 11 2024 09:05:10 GMT+0100 (Central European Standard Time)', '08:05:10'],
    ['Mon Mar 11 09:05:10 +0000 2024', '09:05:10'],
    ['20240311T090510Z', '09:05:10'],
    ['20240311T090510.000+0100', '08:05:10'],
    ['Mon Mar 11 09:05:10 2024', '09:05:10'],
    ['Mon Mar 11 09:05:10 EDT 2024', '13:05:10'],
    ['Mon, 11 Mar 2024 09:05:10 -0700 (PDT)', '16:05:10'],
    ['[11/Mar/2024:09:05:10 -0700]', '16:05:10'],
    ['2024-03-11 09:05:10 +0000 UTC', '09:05:10'],
    ['2024-03-11T09:05:10+01:00[Europe/Paris]', '08:05:10'],
    ['2024-03-11 9:05:10AMGMT', '09:05:10'],
  ])('reads %s', (text, time) => {
    expect(parseDateText(text).dmy).toBe(seconds(`2024-03-11T${time}Z`));
  });

  it.each([
    '2024-03-11 09:05 XYZ',
    '20240311T990510',
    '20240311T090510-A',
    '2024-03-11 09:05 GMT+25',
    '2024-03-11 9',
    'Monitor 2024-03-11',
    '2024-03-11 9 amps',
  ])('does not read %s', (text) => expect(parseDateText(text)).toBeUndefined());

  it('warns only of a zone with several meanings', async () => {
    expect((await read(column(['2024-03-11 09:05 PST']))).codes).toEqual([]);
    const file = column(['2024-03-11 09:05 IST']);
    expect((await read(file)).messages.time_zone_guessed).toMatch(/India.*offsets=ignore/);
    const { values, codes } = await read(file, { offsets: 'ignore' });
    expect([values[1], codes]).toEqual([[seconds('2024-03-11T09:05Z')], []]);
  });
});

describe('months and quarters', () => {
  it.each([
    ['2011-12', '2012-01', '2012-02'],
    ['12/2011', '1/2012', '02/2012'],
    ['Dec-11', 'Jan-12', 'Feb-12'],
    ['December 2011', '2012 Jan', '2012M02'],
  ])('reads %s', async (...cells) => {
    const { types, values, columns } = await read(column(cells));
    expect([types[1], values[1]]).toEqual(['date', days('2011-12 2012-01 2012-02')]);
    expect(['Q2 2012', '2012-04-01'].map(numberReader(columns[1]))).toEqual(days('2012-04 2012-04'));
  });

  it.each([
    [['2009-10', '2010-11', '2011-12']],
    [['2010-11', '2011-12', '2012-13', '2019-20']],
    [['1234-05', '1234-06', '4321-01']],
    [['2024-10', '2024-11', '2024-12', '2024-13']],
    [['2024-1', '2024-2', '2025-1']],
    [['Mar-11', 'Mar-12', 'Mar-13']],
    [['Mar-30', 'Mar-31', 'Apr-01']],
    [['Jan-05', 'Mar-17', 'Jul-04', 'Oct-22']],
  ])('leaves %j as they are', async (cells) => {
    const { values, codes } = await read(column(cells));
    expect([values[1], codes]).toEqual([cells, []]);
  });

  it('obeys types', async () => {
    expect((await read(column(['Mar-11']), { types: 'x:date' })).values[1]).toEqual(days('2011-03'));
    expect((await read(column(['2024-01']), { types: 'x:category' })).values[1]).toEqual(['2024-01']);
  });

  it('takes no month among days, in a prediction either', async () => {
    const { messages, columns } = await read(column(['2024-03-09', 'Mar-10', '2024-03-11', '2024-03-12']));
    expect(messages.stray_values).toMatch(/"Mar-10" in row 2/);
    expect(numberReader(columns[1])('Mar-13')).toBeUndefined();
  });
});

it('reads a run of firsts of the month in either order, and no other pattern', async () => {
  for (const cells of [
    ['01/01/2024', '01/02/2024', '01/03/2024'],
    ['1/1/2024', '2/1/2024', '3/1/2024'],
  ]) {
    const { values, codes } = await read(column(cells));
    expect([values[1], codes]).toEqual([days('2024-01 2024-02 2024-03'), ['date_order_guessed']]);
  }
  await expectRefusal('ambiguous_date', column(['01/02/2024', '01/03/2024', '01/09/2024']), {}, /dateFormat/);
});

describe('two-digit years', () => {
  it('are in the past for births, in predictions too', async () => {
    const { values, columns } = await read(column(['25/03/62', '14/07/01'], 'DateOfBirth'));
    expect(values[1]).toEqual(days('1962-03-25 2001-07-14'));
    expect(['13/01/66', '13/01/2066'].map(numberReader(columns[1]))).toEqual(days('1966-01-13 2066-01-13'));
  });

  it('are in the past for a monthly series that would reach the 2060s', async () => {
    expect((await read(column(['Jan-49', 'Dec-60']))).values[1]).toEqual(days('1949-01 1960-12'));
  });

  it('stay together around 1969, unless the name looks ahead', async () => {
    const cells = ['25/03/66', '14/07/71'];
    expect((await read(column(cells))).values[1]).toEqual(days('1966-03-25 1971-07-14'));
    expect((await read(column(cells, 'expiry'))).values[1]).toEqual(days('2066-03-25 1971-07-14'));
    expect((await read(column(['25/03/45', '14/07/99']))).values[1]).toEqual(days('2045-03-25 1999-07-14'));
  });
});
