import { column, range, read, seconds } from '../../../../test/support/table-reading.js';
import { numberReader } from '../values/value-reader.js';
import { Findings } from './types/findings.js';
import { namesTime } from './types/suspicions.js';

it('gives the rows of stray words', async () => {
  expect((await read(column([1, 2, 'oops', 4]))).messages.stray_values).toMatch(/"oops" in row 3 \(line 4\)/);
});

describe('serial dates', () => {
  const file = column(['43831', '43832,75', ''], 'PickupTime');

  it('stay numbers, with a warning if both the name and the values suggest them', async () => {
    const table = await read(file);
    expect(table.values[1]).toEqual([43831, 43832.75, NaN]);
    expect(table.messages.serial_dates).toMatch(/types=PickupTime:date/);
    expect((await read(column([43831, 12], 'time'))).codes).toEqual([]);
    expect(['order_date', 'createdAt', 'salary', 'candidate'].filter(namesTime)).toEqual(['order_date', 'createdAt']);
  });

  it.each([
    ['date', '2020-01-02'],
    ['timestamp', '2020-01-02T18:00Z'],
  ])('are read as a %s on request, in predictions too', async (type, second) => {
    const { values, columns, codes } = await read(file, { types: `PickupTime:${type}` });
    expect([values[1], codes]).toEqual([[seconds('2020-01-01'), seconds(second), NaN], []]);
    const inputs = [43832.75, '43832.75', '2020-01-02 18:00', 2020];
    expect(inputs.map(numberReader(columns[1]))).toEqual([...range(3, () => seconds(second)), undefined]);
  });
});

describe('offsets from UTC', () => {
  const cells = ['2024-01-15T09:00:00+01:00', '15 Jul 2024 9:00 +0200'];

  it('are applied, with a warning only if they vary', async () => {
    const { values, messages, columns } = await read(column(cells));
    expect(values[1]).toEqual([seconds('2024-01-15T08:00Z'), seconds('2024-07-15T07:00Z')]);
    expect([messages.mixed_offsets, columns[1].reading.offsets]).toEqual([
      expect.stringMatching(/line 3.*offsets=ignore/),
      'mixed',
    ]);
    expect((await read(column([cells[0], cells[0], '2024-01-16']))).codes).toEqual([]);
  });

  it('are ignored on request, in predictions too', async () => {
    const { values, codes, columns } = await read(column(cells), { offsets: 'ignore' });
    expect([values[1], codes]).toEqual([[seconds('2024-01-15T09:00Z'), seconds('2024-07-15T09:00Z')], []]);
    expect(numberReader(columns[1])('2024-03-01T23:30:00-08:00')).toBe(seconds('2024-03-01T23:30Z'));
  });
});

it('warns once of categories that are spelled nearly alike, and keeps them', async () => {
  const table = await read('a,b,c,d\nYes,Caf\u00e9,>50K,1\nyes,Cafe\u0301,>50K.,2\n');
  expect(table.values[0]).toEqual(['Yes', 'yes']);
  expect(table.codes).toEqual(['similar_categories']);
  expect(table.messages.similar_categories).toMatch(/^Columns "a", "b", "c": .*"Yes" and "yes".*Unicode.*">50K\."/);
});

it('warns when long integers among fractions are rounded', async () => {
  const { messages } = await read('id,k\n9007199254740993,a\n9007199254740995.0,b\n');
  expect(messages.numbers_rounded).toMatch(/2 values .*"9007199254740993" on line 2.*types=id:category/);
  expect((await read(column(['9007199254740992', '0.1234567890123456789', '1e30']))).codes).toEqual([]);
  expect((await read(column(['9007199254740993', '1']))).codes).toEqual([]);
});

it('keeps warnings few and short with thousands of columns', () => {
  const findings = new Findings();
  for (let at = 0; at < 5000; at++) {
    findings.warn('unit_dropped', `c${at}`, 'one text');
    findings.warn('stray_values', `c${at}`, `text ${at}`);
  }
  const warnings = findings.conclude();
  expect(JSON.stringify(warnings).length).toBeLessThan(1500);
  expect(warnings.at(-1).message).toMatch(/"c19" and 4980 more/);
});
