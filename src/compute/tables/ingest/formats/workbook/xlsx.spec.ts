import { STYLES, xlsx } from '../../../../../../test/support/table-formats.js';
import { expectRefusal, read, seconds } from '../../../../../../test/support/table-reading.js';

const styled = (style, value) => [`s="${STYLES[style]}"`, `<v>${value}</v>`];
const shared = (index) => ['t="s"', `<v>${index}</v>`];

it('reads strings, numbers, booleans and saved formula results from the first sheet', async () => {
  const rows = [
    [shared(0), 'size', 'ok', 'zip'],
    [shared(1), ['', '<f>1+0.234</f><v>1.2339999999999999857</v>'], true, styled('postalCode', 501)],
    [['t="str"', '<f>A1</f><v>a &amp; "b"_x000A_c\\</v>'], styled('days', 3), false, 90210],
    ['Bo', ['t="e"', '<f>1/0</f><v>#DIV/0!</v>'], ['', '<f>C2</f>']],
  ];
  const strings = ['<t>name</t>', '<r><t>Zo</t></r><r><t>ë</t></r><rPh><t>guide</t></rPh>'];
  const table = await read(xlsx(rows, { shared: strings, otherSheets: ['Notes'] }), { decimal: ',' });
  expect(table).toMatchObject({
    names: ['name', 'size', 'ok', 'zip'],
    values: [
      ['Zoë', 'a & "b"\nc\\', 'Bo'],
      [1.234, 3, NaN],
      [1, 0, NaN],
      ['00501', '90210', ''],
    ],
    dialect: { format: 'xlsx', compression: null, encoding: null, delimiter: null, header: true },
  });
  expect(table.messages.other_sheets).toMatch(/"Data".*"Notes"/);
  expect(table.messages.error_cells).toMatch(/cell B4/);
  expect(table.messages.uncalculated_cells).toMatch(/cell C4/);
});

it.each([
  [false, 43831],
  [true, 42369],
])('reads dates by their format (1904 system: %s)', async (date1904, serial) => {
  const cells = [styled('date', serial), styled('timestamp', serial + 13 / 24), styled('time', 0.5), serial];
  const table = await read(xlsx([['a', 'b', 'c', 'd'], cells], { date1904 }), { types: 'd:date' });
  const day = seconds('2020-01-01');
  expect(table.types).toEqual(['date', 'timestamp', 'category', 'date']);
  expect(table.values.flat()).toEqual([day, day + 13 * 3600, '12:00:00', day]);
});

it('finds a sparse table below a title and beside empty columns', async () => {
  const rows = [[null, 'Sales\nreport'], [], [null, 'a', 'b', 'c'], [null, 1], [], [null, null, null, 3]];
  const expected = {
    names: ['a', 'b', 'c'],
    values: [
      [1, NaN],
      ['', ''],
      [NaN, 3],
    ],
    dialect: { skipRows: 2 },
  };
  const table = await read(xlsx(rows));
  expect(table).toMatchObject({ ...expected, codes: ['title_skipped', 'blank_rows_skipped'] });
  expect(table.messages.blank_rows_skipped).toMatch(/line 5/);
  expect(await read(xlsx(rows), { skipRows: '2', header: 'true' })).toMatchObject(expected);
});

it.each([
  ['empty_file', xlsx([], { otherSheets: ['Real'] }), {}, /"Data" is empty.*"Real"/],
  ['corrupt_file', xlsx([['a'], [['', '<v>1']]]), {}, /workbook is damaged/],
  ['corrupt_file', xlsx([['a'], [shared(7)]]), {}, /cell A2/],
  ['bad_option', xlsx([['a'], [1]]), { delimiter: ';' }, /delimiter option does not apply/],
])('refuses with %s (%#)', async (code, content, query, message) => {
  await expectRefusal(code, content, query, message);
});
