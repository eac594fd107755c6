import { numberReader, stringReader } from './value-reader.js';

const column = (type, reading = {}) => ({ type, reading: { nullValues: [], ...reading } });

it.each([
  ['number', {}, [3.5, '3.5', ' 3.5 ', '3,5', '35e-1'], 3.5],
  ['number', { decimal: ',', thousands: '.' }, [1234, '1.234', '1234,0', '1234.0'], 1234],
  ['number', { decimal: ',' }, ['1.234', '5%', 'abc', '0x10', true, {}, [1], undefined], undefined],
  ['integer', { nullValues: ['-200', 'oops'] }, [null, '', 'NA', 'n/a', 'inf', -200, '-200.0', 'oops'], NaN],
  ['boolean', {}, [true, 'TRUE', 1, 'yes'], 1],
  [
    'date',
    { dateOrder: 'dmy' },
    ['01/02/2020', '2020-02-01', '1 Feb 2020', '2020-02-01T10:00:00Z', 20200201],
    1580515200,
  ],
  ['date', {}, ['01/02/2020', '2020-02-30', 2020], undefined],
])('a %s column with %j reads %j as %s', (type, reading, raws, expected) => {
  expect(raws.map(numberReader(column(type, reading)))).toEqual(raws.map(() => expected));
});

it('reads categories as text', () => {
  const read = stringReader(column('category', { nullValues: ['NA'] }));
  expect([7, '7', ' a ', null, 'NA', {}, 2 ** 60].map(read)).toEqual(['7', '7', 'a', '', '', undefined, undefined]);
});
