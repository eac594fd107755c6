import { writeFileSync } from 'node:fs';
import { fixture, ods, STYLES, xlsx } from '../../../../../../test/support/table-formats.js';
import {
  expectRefusal,
  folder,
  range,
  read,
  seconds,
  sourcePath,
} from '../../../../../../test/support/table-reading.js';
import { customStyle } from './cell-format.js';
import { openOds, openXls, openXlsx } from './open-workbook.js';

const styled = (style, value) => [`s="${STYLES[style]}"`, `<v>${value}</v>`];
const shared = (index) => ['t="s"', `<v>${index}</v>`];

it('reads strings, numbers, booleans and saved formula results', async () => {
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

const grid = (rows, ...names) => [names, ...range(rows, (row) => names.map((_, at) => row * row + at))];

async function unitsOf(open, content) {
  writeFileSync(sourcePath, content);
  return (await open(sourcePath, { folder, options: {} })).ownUnits;
}

describe('sheets', () => {
  const book = xlsx(grid(30, 'variable', 'meaning'), {
    name: 'Data dictionary',
    otherSheets: [
      'Empty',
      { name: 'Lookup', rows: grid(50, 'k', 'v'), state: 'veryHidden' },
      { name: 'Preface', rows: range(20, () => ['A line of prose.']) },
      { name: '2', rows: grid(2, 'p', 'q') },
      { name: 'Sales', rows: grid(4, 'a', 'b') },
      { name: 'Copy', rows: grid(4, 'c', 'd') },
    ],
  });

  it('reads the first of the largest visible tables', async () => {
    const table = await read(book);
    expect(table).toMatchObject({ names: ['a', 'b'], dialect: { sheet: 'Sales' }, codes: ['other_sheets'] });
    expect(table.messages.other_sheets).toMatch(/"Sales" was read.*3 "Lookup" \(hidden\)/);
  });

  it.each([
    ['lookup', 'Lookup'],
    ['7', 'Copy'],
    ['2', '2'],
  ])('obeys sheet=%s', async (sheet, name) => {
    expect(await read(book, { sheet })).toMatchObject({ dialect: { sheet: name }, codes: [] });
  });

  it('lists the sheets for a wrong one, and refuses the option for text', async () => {
    await expectRefusal('bad_option', book, { sheet: '8' }, /no sheet "8".*6 "Sales"/);
    await expectRefusal('bad_option', 'a,b\n1,2', { sheet: '1' }, /only to workbooks/);
  });
});

describe('merged cells', () => {
  const rows = [['region', 'n', 'note'], ['north', 1, 'wide'], [null, 5], [], ['south', 2], [null, 9], [null, 4]];
  const book = xlsx(rows, { merges: ['A5:A6', 'A2:A4', 'C2:D2'] });

  it('fills the rows that a merge spans, but no other gap and no blank row', async () => {
    const table = await read(book);
    expect(table.values[0]).toEqual(['north', 'north', 'south', 'south', '']);
    expect(table.values[2]).toEqual(['wide', '', '', '', '']);
    expect(table.messages.merged_cells).toMatch(/A2:A4, A5:A6\. Pass mergedCells=ignore/);
  });

  it('leaves the gaps on request', async () => {
    const table = await read(book, { mergedCells: 'ignore' });
    expect(table.values[0]).toEqual(['north', '', 'south', '', '']);
    expect(table.codes).not.toContain('merged_cells');
  });
});

it("reports the unit that most of a column's numbers are shown in", async () => {
  const row = (last) => [null, styled('percent', 0.12), styled('euros', 5), last];
  const book = xlsx([[null, 'a', 'b', 'c'], row(1), row(2), row(styled('percent', 1))]);
  expect(await unitsOf(openXlsx, book)).toEqual(['%', '€', undefined]);
});

describe('.xls', () => {
  const book = fixture('sales.xls');

  it('reads values, formats and merges as from .xlsx', async () => {
    expect(await read(book)).toMatchObject({
      values: [
        ['Zürich', 'Zürich'],
        [0.25, 0.5],
        [seconds('2020-01-01'), seconds('2020-01-02')],
        ['01:00:00', '02:00:00'],
        ['00501', '00502'],
      ],
      dialect: { format: 'xls', sheet: 'Sales' },
    });
    expect((await unitsOf(openXls, book))[1]).toBe('%');
  });

  it('refuses a password, an older version and a cut file', async () => {
    const changed = (at, bytes) => Buffer.concat([book.subarray(0, at), bytes, book.subarray(at + bytes.length)]);
    await expectRefusal('unsupported_format', changed(512 + 20, Buffer.of(0x2f, 0)), {}, /has a password/);
    const name = book.indexOf(Buffer.from('Workbook', 'utf16le'));
    await expectRefusal(
      'unsupported_format',
      changed(name, Buffer.from('EncryptedPackage\0', 'utf16le')),
      {},
      /has a password/,
    );
    await expectRefusal('unsupported_format', changed(512 + 5, Buffer.of(5)), {}, /Excel 97 or later/);
    await expectRefusal('corrupt_file', book.subarray(0, 3000), {}, /cut short/);
  });
});

describe('.ods', () => {
  const cell = (attributes, content = '') => `<table:table-cell ${attributes}>${content}</table:table-cell>`;
  const text = (content) => cell('office:value-type="string"', `<text:p>${content}</text:p>`);
  const row = (cells, count = 1) =>
    `<table:table-row table:number-rows-repeated="${count}">${cells.join('')}</table:table-row>`;
  const sheet = (rows, attributes = 'table:name="Data"') => `<table:table ${attributes}>${rows.join('')}</table:table>`;
  const shares = cell('office:value-type="percentage" office:value="0.12" table:number-columns-repeated="2"');
  const empty = cell('table:number-columns-repeated="16000"');

  it('expands repeats, and skips comments and hidden sheets', async () => {
    const cells = [
      cell(
        '',
        '<office:annotation><text:p>no</text:p></office:annotation><text:p>a<text:s text:c="2"/>b</text:p><text:p>c</text:p>',
      ),
      shares,
      cell('office:value-type="date" office:date-value="2020-01-31"'),
      cell('office:value-type="time" office:time-value="PT13H05M00S"'),
      cell('office:value-type="string" calcext:value-type="error"', '<text:p>#DIV/0!</text:p>'),
      empty,
    ];
    const book = ods(
      sheet([row([shares], 99)], 'table:name="Lookup" table:style-name="unseen"') +
        sheet([row([...'abcdef'].map(text)), row(cells, 2), row([empty], 1_048_000)]),
    );
    const table = await read(book);
    expect(table).toMatchObject({ rowCount: 2, dialect: { format: 'ods', sheet: 'Data' } });
    expect(table.values.map(([, second]) => second)).toEqual([
      'a  b\nc',
      0.12,
      0.12,
      seconds('2020-01-31'),
      '13:05:00',
      '',
    ]);
    expect(table.messages.error_cells).toMatch(/F2, F3/);
    expect((await unitsOf(openOds, book)).slice(0, 3)).toEqual([undefined, '%', '%']);
  });

  it('reads the merged index that pandas writes', async () => {
    expect((await read(fixture('sales.ods'))).values[0]).toEqual(['north', 'north']);
  });

  it.each([
    ['unsupported_format', ods('', '<manifest:encryption-data/>'), /has a password/],
    ['unsupported_format', ods(''), /without sheets/],
    ['corrupt_file', ods(sheet([row([shares], 1e12)])), /out of place/],
  ])('refuses with %s (%#)', (code, content, message) => expectRefusal(code, content, {}, message));
});

describe('a larger sheet with a column of descriptions', () => {
  const otherSheets = [
    {
      name: 'Sheet2',
      rows: [
        ['v1', 'V2'],
        [1, 2],
        [3, 4],
      ],
    },
  ];
  const chosen = async (variable, query?) => {
    const rows = [['Variable', 'Description'], ...range(20, (row) => [variable(row), 'An answer'])];
    return (await read(xlsx(rows, { name: 'Sheet1', otherSheets }), query)).dialect.sheet;
  };

  it("is passed over if it lists the next sheet's columns", async () => {
    expect(await chosen((row) => `v${row}`)).toBe('Sheet2');
    expect(await chosen((row) => `v${row}`, { sheet: '1' })).toBe('Sheet1');
  });

  it('is the data if it lists other things, or repeats them', async () => {
    expect(await chosen((row) => `item${row}`)).toBe('Sheet1');
    expect(await chosen((row) => `v${1 + (row % 2)}`)).toBe('Sheet1');
  });
});

it("reads LibreOffice's converted booleans, and formulas whose result is empty", async () => {
  const cell = (attributes, text) => `<table:table-cell ${attributes}><text:p>${text}</text:p></table:table-cell>`;
  const word = (text) => cell('office:value-type="string"', text);
  const flag = (name, value) =>
    cell(`table:formula="of:=${name}()" office:value-type="float" office:value="${value}"`, name);
  const rows = [
    word('ok') + word('note'),
    flag('TRUE', 1) + word('a'),
    flag('FALSE', 0) + cell('table:formula="of:=T(1)"', ''),
  ];
  const table = await read(
    ods(`<table:table>${rows.map((row) => `<table:table-row>${row}</table:table-row>`).join('')}</table:table>`),
  );
  expect(table).toMatchObject({
    types: ['boolean', 'category'],
    values: [
      [1, 0],
      ['a', ''],
    ],
  });
  expect(table.messages).toEqual({});
});

it('reads a workbook with bytes after the end of its archive', async () => {
  const table = await read(
    Buffer.concat([
      xlsx([
        ['a', 'b'],
        [1, 2],
      ]),
      Buffer.from('\r\n'),
    ]),
  );
  expect(table.values).toEqual([[1], [2]]);
});

it.each([
  ['0.0 "kg"', 'kg'],
  ['"CHF"\\ #,##0.00;-"CHF"\\ #,##0.00', 'CHF'],
  ['0\\ \\l\\b', 'lb'],
  ['0.0,,"m"', undefined],
  ['0"%"', undefined],
  ['"No. "0', undefined],
])('takes the unit of the number format %s', (code, unit) => {
  expect(customStyle(code).unit).toBe(unit);
});

it('takes the unit that an OpenDocument cell shows', async () => {
  const row = (attributes, text) =>
    `<table:table-row><table:table-cell ${attributes}><text:p>${text}</text:p></table:table-cell></table:table-row>`;
  const rows =
    row('office:value-type="string"', 'weight') + row('office:value-type="float" office:value="1.5"', '1,5 kg');
  expect((await read(ods(`<table:table>${rows}</table:table>`))).columns[0].reading.unit).toBe('kg');
});
