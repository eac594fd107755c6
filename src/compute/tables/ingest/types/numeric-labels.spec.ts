import { column, range, read } from '../../../../../test/support/table-reading.js';

const repeated = (cells, times = 40) => range(times, () => cells).flat();
const counting = (first, count) => range(count, (at) => String(first + at));
/** Writes every value in two ways: as short as possible, and with two decimals. */
const inTwoFormats = (values) => repeated([...values.map(String), ...values.map((value) => value.toFixed(2))], 3);

it.each([
  ['one code among codes of its width', 'x', [...repeated([...counting(400, 60), '250.01', '250.1']), 'V57']],
  ['a code after the sampled rows', 'x', [...repeated(counting(400, 60), 700), 'E849']],
  ['codes with fractions', 'x', [...repeated(['428.0', '401.9', '250.01']), 'V57.1']],
  ['stock codes', 'x', [...counting(85_000, 300), '85123A']],
  ['short codes that recur', 'x', repeated([...counting(1, 60), 'X1'])],
  ['short codes under a telling name', 'branchCode', [...repeated(counting(1, 30)), 'B2']],
  ['an outline', 'x', repeated(range(12, (at) => `1.${at + 1}`))],
  ['a long outline', 'x', repeated(range(135, (at) => `${(at % 3) + 1}.${Math.floor(at / 3) + 1}`))],
  ['only twins', 'x', repeated(['1.1', '1.10', '1.100', '1.2', '1.20'])],
  ['releases', 'x', repeated(['2.7', '3.0', '3.1', '3.9', '3.10', '3.11'])],
  ['some twins', 'x', repeated(['4.5', '4.50', '2.1', '7.3'])],
  ['twins under a telling name', 'icd9', repeated(['250.0', '250.00', '250.1', '250.10', '250.01'])],
  ['leading zeros', 'x', repeated(['01', '1', '2'])],
])('keeps labels as written: %s', async (_, name, cells) => {
  const { values, codes } = await read(column(cells, name));
  expect([values[1], codes]).toEqual([cells, ['numbers_kept_as_written']]);
});

it.each([
  ['ages with a typing error', [...repeated(counting(18, 60)), 'A1']],
  ['measurements with an error code', [...repeated(range(200, (at) => (100 + at / 10).toFixed(1))), 'E01']],
  ['counts with a word', [...repeated(counting(400, 60)), 'unknown']],
  ['amounts with a suffix', [...repeated(counting(400, 60)), '120K']],
  ['signed numbers with a code', [...repeated(['-120', '130']), 'V57']],
  ['prices', inTwoFormats(range(500, (at) => (at + 100) / 100))],
  ['heights', inTwoFormats(range(50, (at) => (at + 150) / 100))],
  ['a narrow range', inTwoFormats(range(20, (at) => (at + 110) / 100))],
  ['halves', inTwoFormats([1.5, 2.5, 3.5])],
  ['rates', inTwoFormats([0.1, 0.15, 0.2, 0.25])],
  ['tenths with a slip', [...repeated(range(200, (at) => (10 + at / 10).toFixed(1))), '12.10', '12.20']],
  ['zeros and ones', repeated(['0', '1', '1.0', '0.0', '1.00'])],
])('keeps quantities as numbers: %s', async (_, cells) => {
  expect((await read(column(cells))).values[1]).toEqual(cells.map(Number));
});

it('obeys the types option, and takes typed JSON numbers by their value', async () => {
  const cells = repeated(['1.1', '1.10', '1.2']);
  expect((await read(column(cells), { types: 'x:number' })).types[1]).toBe('number');
  expect((await read(cells.map((cell) => `{"version": ${cell}}\n`).join(''))).types).toEqual(['number']);
});
